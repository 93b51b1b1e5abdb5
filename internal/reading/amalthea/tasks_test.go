package amalthea

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
)

func statistic(class string) string {
	return `<statistic><statistic xsi:type="am:` + class + `/></statistic>`
}

func TestWCET(t *testing.T) {
	deviation := func(class string, parts ...string) string {
		return item("Ticks", in(`default xsi:type="am:DiscreteValue`+class, parts...))
	}
	extended := func(key string) string {
		return item("Ticks", `<default xsi:type="am:DiscreteValueConstant" value="1"/>`, key+`<value xsi:type="am:DiscreteValueConstant" value="9"/></extended>`)
	}
	library := runnable("leaf", ticks(5)) + runnable("twice", call("leaf"), call("leaf")) + runnable("empty") + runnable("loop", call("loop")) +
		in("swModel", `<labels name="big"><size value="1" unit="kB"/></labels>`)
	for name, c := range map[string]struct{ items, want string }{
		"nested calls":      {ticks(1) + item("Group", call("twice")), "11 us"},
		"longest branch":    {item("Switch", in("entries", ticks(3)), in("entries", call("leaf")), in("defaultEntry", ticks(2), ticks(2))), "5 us"},
		"default branch":    {item("ModeSwitch", in("entries", ticks(3)), in("defaultEntry", ticks(4))), "4 us"},
		"counter":           {call("leaf", `<counter prescaler="4"/>`), "5 us"},
		"upper bound":       {deviation(`Statistics" lowerBound="1" upperBound="8" average="2.0"`), "8 us"},
		"histogram":         {deviation(`Histogram"`, `<entries upperBound="7"/><entries upperBound="3"/>`), "7 us"},
		"own definition":    {extended(`<extended key="small?type=ProcessingUnitDefinition">`), "9 us"},
		"in another file":   {extended(`<extended><key href="amlt:/#small?type=ProcessingUnitDefinition"/>`), "9 us"},
		"other definition":  {extended(`<extended key="big?type=ProcessingUnitDefinition">`), "1 us"},
		"slowest feature":   {item("ExecutionNeed", `<needs key="ops"><value xsi:type="am:DiscreteValueConstant" value="6"/></needs>`), "12 us"},
		"no feature":        {item("ExecutionNeed", `<needs key="flops"/>`), `core "cpu" has no feature`},
		"no upper bound":    {deviation(`GaussDistribution" mean="5.0"`), "no upper bound"},
		"negative":          {ticks(9) + ticks(-5), `"-5" ticks`},
		"overflow":          {ticks(1<<62) + ticks(1<<62) + ticks(1<<62), "9223372036.854775807 s"},
		"nothing":           {"", "it has no ticks"},
		"empty runnable":    {call("leaf") + call("empty"), `runnable "empty" has no ticks; give it, any waiting included, with --wcet 'a=TIME' (the ticks that it has take 5 us)`},
		"missing runnable":  {ticks(1) + call("gone"), `"gone?type=Runnable" that it calls is not defined`},
		"recursion":         {call("loop"), "calls itself"},
		"loop":              {item("WhileLoop", ticks(1)), "loop with no bound"},
		"waiting":           {ticks(1) + item("WaitEvent"), "waits for another process"},
		"semaphore":         {ticks(1) + item("SemaphoreAccess"), "semaphore"},
		"migration":         {ticks(1) + item("EnforcedMigration"), "migrates to another scheduler"},
		"server":            {ticks(1) + item(`SynchronousServerCall serverRunnable="leaf?type=Runnable"`), "take 6 us"},
		"only a mean":       {deviation(`GaussDistribution" lowerBound="3" mean="5.0"`), "take 5 us"},
		"bounds swapped":    {deviation(`Statistics" upperBound="0" average="50.0"`), "under their lower bound or their average"},
		"doubtful core":     {extended(`<extended key="gone?type=ProcessingUnitDefinition">`), "9 us"},
		"most calls":        {call("twice", statistic(`MinAvgMaxStatistic" min="1" avg="2" max="3"`)), "30 us"},
		"calls rounded up":  {call("leaf", statistic(`SingleValueStatistic" value="2.5"`)), "15 us"},
		"only an average":   {call("leaf", statistic(`MinAvgMaxStatistic" avg="8.0"`)), "no maximum"},
		"chunks":            {ticks(1) + access("read", "big", "", `<transmissionPolicy chunkProcessingTicks="7"><chunkSize value="300" unit="B"/></transmissionPolicy>`), "29 us"},
		"chunks of no size": {ticks(1) + access("read", "x", "", `<transmissionPolicy chunkProcessingTicks="7"/>`), "in chunks"},
		"blocking receive":  {ticks(1) + item(`ChannelReceive data="q?type=Channel" dataMustBeNew="true"`), "wait for new elements"},
		"polling receive":   {ticks(1) + item(`ChannelReceive data="q?type=Channel" receiveOperation="FIFO_Take" lowerBound="0"`), "1 us"},
		"own semaphore":     {lock("request") + ticks(1) + lock("release"), "1 us"},
		"signal semaphore":  {lock("request") + ticks(1), "may block on semaphore"},
	} {
		d := mustRead(t, task("a", c.items), library)
		expect(t, name, d, d.Tasks[0].WCET, c.want)
	}
}

func TestThePlatformAddsToAWCET(t *testing.T) {
	constant := func(tag string, n int) string {
		return fmt.Sprintf(`<%s xsi:type="am:DiscreteValueConstant" value="%d"/>`, tag, n)
	}
	core := func(attrs string, parts ...string) string {
		return in("hwModel", `<definitions xsi:type="am:MemoryDefinition" name="dram">`+constant("accessLatency", 600)+`</definitions>`, in(`structures name="board"`,
			in(`modules xsi:type="am:ProcessingUnit" name="own" frequencyDomain="slow?type=FrequencyDomain"`, in("accessElements "+attrs, parts...)),
			`<modules xsi:type="am:Memory" name="ram" frequencyDomain="fast?type=FrequencyDomain" definition="dram?type=MemoryDefinition"/>`,
			`<modules xsi:type="am:Memory" name="near"/>`, in(`connections name="bus"`, constant("readLatency", 1))))
	}
	reader := strings.Replace(task("a", ticks(1), access("read", "x", "", `<statistic><value xsi:type="am:SingleValueStatistic" value="2"/></statistic>`)), "cpu?", "own?", 1) +
		in("swModel", `<labels name="x"><size value="5" unit="B"/></labels>`)
	overheads := in("osModel", `<operatingSystems overhead="o?type=OsOverhead"/>`, in(`osOverheads name="o"`,
		in("apiOverhead", in("apiTerminateTask", constant("default", 10)), in("apiSetEvent", constant("default", 100)), in("apiWaitEvent", constant("default", 1000)))))
	elsewhere := in("osModel", in("operatingSystems", `<taskSchedulers name="far"/>`)) + in("mappingModel",
		`<schedulerAllocation scheduler="far?type=TaskScheduler" responsibility="turbo?type=ProcessingUnit"/><runnableAllocation entity="r?type=Runnable" scheduler="far?type=TaskScheduler"/>`)
	for want, model := range map[string]string{
		"7 us":                      reader + core("", constant("readLatency", 3), constant("writeLatency", 50)),
		"11 us":                     reader + core(`destination="ram?type=Memory"`, constant("readLatency", 3)),
		"81 us":                     reader + core("", `<dataRate value="1" unit="MbitPerSecond"/>`),
		"1 us":                      reader + core(`destination="ram?type=Memory"`) + in("mappingModel", `<memoryMapping abstractElement="x?type=Label" memory="near?type=Memory"/>`),
		"wait for other cores":      reader + core("", `<accessPath pathElements="board/bus?type=HwConnection"/>`),
		"211 us":                    task("a", ticks(1), item("SetEvent"), item("SetEvent")) + overheads,
		"takes time of its own":     ranked("a", 1, ticks(1)) + kernel("OSEK", in(`computationItems xsi:type="am:Ticks"`, constant("default", 1))),
		"allocated to another core": task("a", call("r")) + runnable("r", ticks(1)) + elsewhere,
	} {
		d := mustRead(t, model)
		expect(t, want, d, d.Tasks[0].WCET, want)
	}
}

func TestMoveRoundsUpAtTheNewFrequency(t *testing.T) {
	d := mustRead(t, task("a", ticks(100)))
	d.Move(&d.Tasks[0], "turbo")
	expect(t, "move", d, d.Tasks[0].WCET, "334 ns")
	d.Move(&d.Tasks[0], "tubro")
	expect(t, "slip", d, nil, `did you mean "turbo"`)
}

func TestArrivals(t *testing.T) {
	const period = `<recurrence value="4" unit="ms"/>`
	bounds := func(tag string, lower, upper int) string {
		return fmt.Sprintf(`<%s xsi:type="am:TimeBoundaries"><lowerBound value="%d" unit="ms"/><upperBound value="%d" unit="ms"/></%[1]s>`, tag, lower, upper)
	}
	for name, c := range map[string]struct{ class, parts, want string }{
		"offset":       {"Periodic", period + `<offset value="2000" unit="ps"/>`, "4 ms at 2 ns"},
		"zero jitter":  {"Periodic", period + `<jitter xsi:type="am:TimeConstant"><value unit="ms"/></jitter>`, "4 ms at 0"},
		"late jitter":  {"Periodic", period + bounds("jitter", 1, 2), "4 ms at 1 ms + 1 ms"},
		"early jitter": {"Periodic", period + bounds("jitter", -1, 1), "4 ms at 3 ms + 2 ms"},
		"any jitter":   {"Periodic", period + `<jitter xsi:type="am:TimeGaussDistribution"/>`, "jitter with no lower and upper bound"},
		"held back":    {"Periodic", period + `<minDistance value="5" unit="ms"/>`, "least distance is over"},
		"no unit":      {"Periodic", `<recurrence value="4"/>`, "has no unit"},
		"constant":     {"RelativePeriodic", `<nextOccurrence xsi:type="am:TimeConstant"><value value="3" unit="s"/></nextOccurrence>`, "3 s at 0"},
		"sporadic":     {"RelativePeriodic", bounds("nextOccurrence", 2, 7), "2 ms at 0 to 7 ms"},
		"no distance":  {"RelativePeriodic", `<nextOccurrence xsi:type="am:TimeBoundaries"/>`, "no least distance"},
		"curve":        {"ArrivalCurve", `<entries numberOfOccurrences="2"><lowerTimeBorder value="2" unit="ms"/></entries>`, "2 ms at 0 to 0"},
		"rate":         {"VariableRate", `<step value="1" unit="s"/><occurrencesPerStep xsi:type="am:ContinuousValueBoundaries" lowerBound="30" upperBound="150"/>`, "6.666666 ms at 0 to 33.333334 ms"},
		"one a period": {"PeriodicSynthetic", period + `<occurrenceTimes value="1" unit="ms"/>`, "4 ms at 1 ms"},
		"two a period": {"PeriodicSynthetic", period + strings.Repeat(`<occurrenceTimes value="1" unit="ms"/>`, 2), "2 times in each"},
		"burst":        {"PeriodicBurst", period, "--period 'a=TIME'"},
		"triggered":    {"InterProcess", "", "it is triggered"},
	} {
		d := mustRead(t, stimulated(task("a", ticks(1)), c.class, c.parts))
		a := d.Tasks[0]
		got := fmt.Sprint(a.Period, " at ", a.Offset)
		if a.Jitter > 0 {
			got += fmt.Sprint(" + ", a.Jitter)
		}
		if a.Sporadic {
			got += fmt.Sprint(" to ", a.MaxPeriod)
		}
		expect(t, name, d, got, c.want)
	}
}

func TestCore(t *testing.T) {
	schedulers := in("osModel", in("operatingSystems", `<taskSchedulers name="one"/><taskSchedulers name="two"/>`,
		`<taskSchedulers name="child"><parentAssociation parent="one?type=TaskScheduler"/></taskSchedulers>`)) +
		in("mappingModel", `<schedulerAllocation scheduler="one?type=TaskScheduler" responsibility="turbo?type=ProcessingUnit"/>`,
			`<schedulerAllocation scheduler="two?type=TaskScheduler" responsibility="turbo?type=ProcessingUnit cpu?type=ProcessingUnit"/>`)
	for allocation, want := range map[string]string{
		`scheduler="child?type=TaskScheduler"`:                                                              "turbo",
		`scheduler="two?type=TaskScheduler" affinity="cpu?type=ProcessingUnit"`:                             "cpu",
		`scheduler="two?type=TaskScheduler"`:                                                                `several cores ("cpu", "turbo")`,
		`scheduler="child?type=TaskScheduler" affinity="cpu?type=ProcessingUnit turbo?type=ProcessingUnit"`: "turbo",
		`scheduler="one?type=TaskScheduler" affinity="cpu?type=ProcessingUnit"`:                             "none of the cores",
		`affinity="gpu?type=ProcessingUnit"`:                                                                `runs on the GPU "gpu"`,
		`affinity="cpu?type=ProcessingUnit far?type=ProcessingUnit"`:                                        "pass their folder",
		"": "allocated to no core",
	} {
		d := mustRead(t, strings.Replace(task("a", ticks(1)), `affinity="cpu?type=ProcessingUnit"`, allocation, 1), schedulers)
		expect(t, allocation, d, d.Tasks[0].Core, want)
	}
}

func TestCoresOfOneNameStayApart(t *testing.T) {
	d := mustRead(t, strings.Replace(task("a", ticks(1)), "cpu?type=ProcessingUnit", "_1", 1), strings.Replace(task("b", ticks(1)), "cpu?type=ProcessingUnit", "_2", 1),
		in("hwModel", in("structures", `<modules xsi:type="am:ProcessingUnit" xmi:id="_1" name="c" frequencyDomain="slow?type=FrequencyDomain"/>`,
			`<modules xsi:type="am:ProcessingUnit" xmi:id="_2" name="c" frequencyDomain="slow?type=FrequencyDomain"/>`)))
	expect(t, "namesakes", d, d.Tasks[0].Core+" "+d.Tasks[1].Core, "c c#2")
}

func TestDeadline(t *testing.T) {
	requirement := func(kind string, ms int) string {
		return in("constraintsModel", in(`requirements xsi:type="am:ProcessRequirement" name="r" process="a?type=Task"`,
			fmt.Sprintf(`<limit metric="ResponseTime" limitType="%sLimit"><limitValue value="%d" unit="ms"/></limit>`, kind, ms)))
	}
	for want, requirements := range map[string]string{
		"3 ms":               requirement("Upper", 5) + requirement("Upper", 3) + requirement("Upper", 4) + requirement("Lower", 1),
		"10 ms":              requirement("Upper", 25),
		"--deadline 'a=2ms'": strings.Replace(requirement("Upper", 2), "ResponseTime", "StartDelay", 1),
		"--deadline 'a=7ms'": strings.Replace(requirement("Upper", -3), "ResponseTime", "Lateness", 1),
		"0":                  strings.Replace(requirement("Upper", 10), "ResponseTime", "GrossExecutionTime", 1),
		"deadline of zero":   requirement("Upper", 0),
	} {
		d := mustRead(t, task("a", ticks(1)), requirements)
		expect(t, want, d, d.Tasks[0].Deadline, want)
	}
}

// An older model in two files, with an ISR, a call graph and encoded names.
func TestOlderVersionAcrossFiles(t *testing.T) {
	d, err := Read([]reading.File{
		file("0.9.7", `<swModel><isrs xmi:id="R%C3%A4der+links?type=ISR" name="Räder links">
			<stimuli xsi:type="am:PeriodicStimulus" href="amlt:/#every?type=PeriodicStimulus"/>
			<callGraph><graphEntries xsi:type="am:CallSequence"><calls xsi:type="am:TaskRunnableCall" runnable="_x1"/></graphEntries></callGraph></isrs>
			<runnables xmi:id="_x1" name="r"><runnableItems xsi:type="am:Ticks"><default xsi:type="am:DiscreteValueConstant" value="7"/></runnableItems></runnables></swModel>`),
		file("0.9.7", platform, in("osModel", in("operatingSystems", `<interruptControllers name="nvic"/>`)), `<mappingModel>
			<schedulerAllocation scheduler="nvic?type=InterruptController" responsibility="cpu?type=ProcessingUnit"/>
			<isrAllocation controller="nvic?type=InterruptController"><isr href="sw.amxmi#R%C3%A4der%20links?type=ISR"/></isrAllocation></mappingModel>`),
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "ISR", d, fmt.Sprintln(d.Tasks[0].Name, d.Tasks[0].Period, d.Tasks[0].WCET, d.Tasks[0].Core), "Räder links 10 ms 7 us cpu\n")
}

func TestRefusedFiles(t *testing.T) {
	for want, f := range map[string]reading.File{
		"model migration":       file("0.8.3"),
		"line 2: not valid XML": file("3.0.0", "<swModel>", "</hwModel>"),
		"not an AMALTHEA model": {Text: []byte("<AUTOSAR/>")},
		"limit of 100 levels":   file("3.0.0", strings.Repeat("<a>", 1000)),
		"more XML tags":         file("3.0.0", strings.Repeat("<a/>", maxTags)),
	} {
		if _, err := Read([]reading.File{f}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCallsThatDoubleAreCutOff(t *testing.T) {
	parts := []string{task("a", call("r0")), runnable("r30", ticks(1))}
	for i := range 30 {
		parts = append(parts, runnable(fmt.Sprint("r", i), strings.Repeat(call(fmt.Sprint("r", i+1)), 2)))
	}
	expect(t, "doubling", mustRead(t, parts...), nil, "unfold past the limit")
}
