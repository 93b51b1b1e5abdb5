package amalthea

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
)

func TestWCET(t *testing.T) {
	deviation := func(class string, parts ...string) string {
		return item("Ticks", in(`default xsi:type="am:DiscreteValue`+class, parts...))
	}
	extended := func(key string) string {
		return item("Ticks", `<default xsi:type="am:DiscreteValueConstant" value="1"/>`, key+`<value xsi:type="am:DiscreteValueConstant" value="9"/></extended>`)
	}
	library := runnable("leaf", ticks(5)) + runnable("twice", call("leaf"), call("leaf")) + runnable("empty") + runnable("loop", call("loop"))
	for name, c := range map[string]struct{ items, want string }{
		"nested calls":     {ticks(1) + item("Group", call("twice")), "11 us"},
		"longest branch":   {item("Switch", in("entries", ticks(3)), in("entries", call("leaf")), in("defaultEntry", ticks(2), ticks(2))), "5 us"},
		"default branch":   {item("ProbabilitySwitch", in("entries", ticks(3)), in("defaultEntry", ticks(4))), "4 us"},
		"counter":          {call("leaf", `<counter prescaler="4"/>`), "5 us"},
		"upper bound":      {deviation(`Statistics" lowerBound="1" upperBound="8" average="2.0"`), "8 us"},
		"histogram":        {deviation(`Histogram"`, `<entries upperBound="7"/><entries upperBound="3"/>`), "7 us"},
		"own definition":   {extended(`<extended key="small?type=ProcessingUnitDefinition">`), "9 us"},
		"in another file":  {extended(`<extended><key href="amlt:/#small?type=ProcessingUnitDefinition"/>`), "9 us"},
		"other definition": {extended(`<extended key="big?type=ProcessingUnitDefinition">`), "1 us"},
		"slowest feature":  {item("ExecutionNeed", `<needs key="ops"><value xsi:type="am:DiscreteValueConstant" value="6"/></needs>`), "12 us"},
		"no feature":       {item("ExecutionNeed", `<needs key="flops"/>`), `core "cpu" has no feature`},
		"no upper bound":   {deviation(`GaussDistribution" mean="5.0"`), "no upper bound"},
		"negative":         {ticks(9) + ticks(-5), `"-5" ticks`},
		"overflow":         {ticks(1<<62) + ticks(1<<62) + ticks(1<<62), "9223372036.854775807 s"},
		"nothing":          {"", "it has no ticks"},
		"empty runnable":   {call("leaf") + call("empty"), `runnable "empty" has no ticks; give it, any waiting included, with --wcet 'a=TIME' (the ticks that it has take 5 us)`},
		"missing runnable": {ticks(1) + call("gone"), `"gone?type=Runnable" that it calls is not defined`},
		"recursion":        {call("loop"), "calls itself"},
		"loop":             {item("WhileLoop", ticks(1)), "loop with no bound"},
		"waiting":          {ticks(1) + item("WaitEvent"), "waits for another process"},
		"semaphore":        {ticks(1) + item("SemaphoreAccess"), "semaphore"},
		"unknown item":     {ticks(1) + item("EnforcedMigration"), "EnforcedMigration, which cannot be modelled"},
	} {
		d := mustRead(t, task("a", c.items), library)
		expect(t, name, d, d.Tasks[0].WCET, c.want)
	}
}

func TestWhatMayChangeAWCETIsListed(t *testing.T) {
	allocate := func(core string) string {
		return runnable("r", ticks(1)) + task("a", call("r")) + in("osModel", in("operatingSystems", `<taskSchedulers name="k"/>`)) + in("mappingModel",
			`<schedulerAllocation scheduler="k?type=TaskScheduler" responsibility="`+core+`?type=ProcessingUnit"/>`,
			`<runnableAllocation entity="r?type=Runnable" scheduler="k?type=TaskScheduler"/>`)
	}
	ticksFor := func(definition string) string {
		return task("a", item("Ticks", `<default xsi:type="am:DiscreteValueConstant" value="1"/>`, `<extended key="`+definition+`?type=ProcessingUnitDefinition"/>`))
	}
	for want, c := range map[string]struct{ listed, plain string }{
		`allocated to another: "r"`:  {allocate("turbo"), allocate("cpu")},
		`definition is missing: "a"`: {ticksFor("gone"), ticksFor("big")},
	} {
		listed, plain := fmt.Sprint(mustRead(t, c.listed).Assumptions), fmt.Sprint(mustRead(t, c.plain).Assumptions)
		if !strings.Contains(listed, want) || strings.Contains(plain, want) {
			t.Errorf("want %q in the first only:\n%s\n%s", want, listed, plain)
		}
	}
}

func TestMoveRoundsUpAtTheNewFrequency(t *testing.T) {
	d := mustRead(t, task("a", ticks(100)))
	d.Move(&d.Tasks[0], "turbo")
	expect(t, "move", d, d.Tasks[0].WCET, "334 ns")
	d.Move(&d.Tasks[0], "tubro")
	expect(t, "slip", d, nil, `did you mean "turbo"`)
}

func TestActivation(t *testing.T) {
	const period = `<recurrence value="4" unit="ms"/>`
	for name, c := range map[string]struct{ class, parts, want string }{
		"offset":      {"Periodic", period + `<offset value="2000" unit="ps"/>`, "4 ms 2 ns"},
		"zero jitter": {"Periodic", period + `<jitter xsi:type="am:TimeConstant"><value unit="ms"/></jitter>`, "4 ms 0"},
		"jitter":      {"Periodic", period + `<jitter xsi:type="am:TimeGaussDistribution"/>`, "has jitter"},
		"no unit":     {"Periodic", `<recurrence value="4"/>`, "has no unit"},
		"constant":    {"RelativePeriodic", `<nextOccurrence xsi:type="am:TimeConstant"><value value="3" unit="s"/></nextOccurrence>`, "3 s 0"},
		"sporadic":    {"RelativePeriodic", `<nextOccurrence xsi:type="am:TimeBoundaries"/>`, "sporadic"},
		"burst":       {"PeriodicBurst", period, "--period 'a=TIME'"},
		"triggered":   {"InterProcess", "", "it is triggered"},
	} {
		d := mustRead(t, strings.Replace(task("a", ticks(1)), "every?type=Periodic", "s?type="+c.class, 1),
			in("stimuliModel", in(`stimuli xsi:type="am:`+c.class+`Stimulus" name="s"`, c.parts)))
		expect(t, name, d, fmt.Sprint(d.Tasks[0].Period, d.Tasks[0].Offset), c.want)
	}
}

func TestCore(t *testing.T) {
	schedulers := in("osModel", in("operatingSystems", `<taskSchedulers name="one"/><taskSchedulers name="two"/>`,
		`<taskSchedulers name="child"><parentAssociation parent="one?type=TaskScheduler"/></taskSchedulers>`)) +
		in("mappingModel", `<schedulerAllocation scheduler="one?type=TaskScheduler" responsibility="turbo?type=ProcessingUnit"/>`,
			`<schedulerAllocation scheduler="two?type=TaskScheduler" responsibility="turbo?type=ProcessingUnit cpu?type=ProcessingUnit"/>`)
	for allocation, want := range map[string]string{
		`scheduler="child?type=TaskScheduler"`:                                  "turbo",
		`scheduler="two?type=TaskScheduler" affinity="cpu?type=ProcessingUnit"`: "cpu",
		`scheduler="two?type=TaskScheduler"`:                                    `several cores ("cpu", "turbo")`,
		`affinity="gpu?type=ProcessingUnit"`:                                    `runs on the GPU "gpu"`,
		`affinity="cpu?type=ProcessingUnit far?type=ProcessingUnit"`:            "pass their folder",
		"": "allocated to no core",
	} {
		d := mustRead(t, strings.Replace(task("a", ticks(1)), `affinity="cpu?type=ProcessingUnit"`, allocation, 1), schedulers)
		expect(t, allocation, d, d.Tasks[0].Core, want)
	}
}

func TestDeadline(t *testing.T) {
	requirement := func(kind string, ms int) string {
		return in("constraintsModel", in(`requirements xsi:type="am:ProcessRequirement" name="r" process="a?type=Task"`,
			fmt.Sprintf(`<limit metric="ResponseTime" limitType="%sLimit"><limitValue value="%d" unit="ms"/></limit>`, kind, ms)))
	}
	for want, requirements := range map[string]string{
		"3 ms":             requirement("Upper", 5) + requirement("Upper", 3) + requirement("Upper", 4) + requirement("Lower", 1),
		"10 ms":            requirement("Upper", 25),
		"deadline of zero": requirement("Upper", 0),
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
	})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "ISR", d, d.Tasks, "[{Räder links 10 ms 7 us 0 0 cpu false}]")
}

func TestRefusedFiles(t *testing.T) {
	for want, f := range map[string]reading.File{
		"model migration":       file("0.8.3"),
		"line 2: not valid XML": file("3.0.0", "<swModel>", "</hwModel>"),
		"not an AMALTHEA model": {Text: []byte("<AUTOSAR/>")},
		"limit of 100 levels":   file("3.0.0", strings.Repeat("<a>", 1000)),
		"more XML tags":         file("3.0.0", strings.Repeat("<a/>", maxTags)),
	} {
		if _, err := Read([]reading.File{f}); err == nil || !strings.Contains(err.Error(), want) {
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
