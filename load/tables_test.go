package load

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
	"github.com/jldsynth/jldsynth/system"
)

type names = []string

var fixed = Options{Scheduler: "fixed-priority"}

// A sample is a folder of files, and what reading a path in it gives: a part of its
// system and assumptions, or of its error.
type sample struct {
	files names
	path  string
	opts  Options
	want  string
}

func (c sample) outcome(t *testing.T) string {
	t.Helper()
	s, err := System(filepath.Join(readingtest.Folder(t, c.files...), c.path), c.opts)
	if err != nil {
		return "error: " + err.Error()
	}
	return brief(s) + "\n" + strings.Join(s.Assumptions, "\n") + "\n"
}

// checkSamples takes " ... " in a sample's want for any text.
func checkSamples(t *testing.T, samples map[string]sample) {
	t.Helper()
	for name, c := range samples {
		got := c.outcome(t)
		rest, found := got, strings.HasPrefix(got, "error: ") == strings.HasPrefix(c.want, "error: ")
		for part := range strings.SplitSeq(c.want, " ... ") {
			if found {
				_, rest, found = strings.Cut(rest, part)
			}
		}
		if !found {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
}

func tasksOf(table string) names { return names{"tasks.csv", table} }

const twoTasks, oneChain = "name,period,wcet\na,10,1\nb,10,1\n", "chain,tasks,budget\nx,a b,12\n"

func TestSchedulingInTables(t *testing.T) {
	toro := names{
		"tasks.csv", "task_name;period;offset;priority;wcet;resource\na;5;0;0;1;core_1\nb;10;0;2;1;core_1\nc;10;0;1;1;Core 2",
		"resources.csv", "Name;Scheduler\ncore_1;SPPScheduler\ncore_2;spnpscheduler\nbus;tdma",
	}
	const head = "name,period,wcet,"
	checkSamples(t, map[string]sample{
		"TORO":            {toro, "", fixed, "core_1 false priority 3} ... core_1 false priority 1} ... Core 2 false priority 2 non-preemptive}] ... as in TORO ... schedulers (\"tdma\")"},
		"TORO under EDF":  {toro, "", Options{}, "Core 2 false priority 2}] [] []\n ... --scheduler fixed-priority analyses it as it is\n ... never blocked, unlike in the model: \"c\""},
		"a moved task":    {toro, "", Options{Scheduler: "fixed-priority", Cores: names{"a=core2"}}, "{a 5 ms 1 ms 0 0 Core 2 false priority 3 non-preemptive}"},
		"an unknown core": {toro, "", Options{Scheduler: "fixed-priority", Cores: names{"a=new"}}, "error:  ... may or may not preempt"},
		"OSEK":            {tasksOf(head + "prio,preemption\na,10,1,0,FULL\nb,10,1,7.00,NON"), "", fixed, "priority 0} ... priority 7 non-preemptive}] ... the largest priority is the most urgent"},
		"a stated order":  {tasksOf(head + "Priority (1 = highest)\na,10,1,1\nb,10,1,2"), "", fixed, "priority 2} ... priority 1}]"},
		"words under EDF": {tasksOf(head + "priority\na,10,1,high"), "", Options{}, "false}] ... no whole number"},
		"no priority":     {tasksOf(head + "priority\na,10,1,1\nb,10,1,"), "", fixed, `error:  ... task "b": it has no priority ... --priorities rate-monotonic`},
		"delays":          {tasksOf("name,period (ms),wcet (ms),priority,jitter (us),blocking\na,10,1,1,5,2ms\nb,10,1,2,no,-"), "", fixed, "priority 1 jitter 5 us blocking 2 ms} ... priority 2}]"},
		"blocking in EDF": {tasksOf(head + "blocking\na,10,1,2"), "", Options{}, "error:  ... use --scheduler fixed-priority"},
		"sporadic":        {tasksOf(head + "type,max period\na,10,1,Sporadic,\nb,10,1,,30\nc,10,1,time-triggered,10"), "", Options{}, "false sporadic} ... sporadic max_period 30 ms} ... false}]"},
		"interrupts": {tasksOf(head + "type,priority\na,1,0.1,task,5\ni,10,1,ISR,1\nj,20,1,periodic interrupt,2"), "", fixed,
			"priority 5} ... priority 6 sporadic} ... priority 7}] ... above every task: \"i\", \"j\""},
		"interrupts by rule": {tasksOf(head + "interrupt\na,1,0.1,\ni,10,1,x"), "", Options{Scheduler: "fixed-priority", Priorities: "rate-monotonic"}, "priority 2} ... priority 3 sporadic}]"},
		"chains": {names{"tasks.csv", twoTasks, "chains.csv", "name;tasks;budget;kind;from;weight\nx;a b;9;Reduced reaction;release;0,5\ny;a;9;;;"}, "", Options{},
			"[{x [0 1] 9 ms reduced-reaction from release weight 0.5} {y [0] 9 ms age}]"},
		"from and to": {names{"tasks.csv", twoTasks, "chains.csv", "name,from,to,tasks,budget\nx,a,b,a b,9"}, "", Options{}, `ignored: "from", "to"`},
		"windows":     {names{"tasks.csv", twoTasks, "windows.csv", "task,job,release,deadline,hyperperiod\nb,2,12,,20\na,1,0,5,10"}, "", Options{}, "[{1 2 12 ms 0 20 ms} {0 1 0 5 ms 10 ms}]"},
	})

	var file bytes.Buffer
	if err := mustLoad(t, readingtest.Folder(t, toro...), Options{}).Write(&file, nil); err != nil {
		t.Fatal(err)
	}
	checkSamples(t, map[string]sample{"converted for EDF": {names{"s.json", file.String()}, "s.json", fixed, "error:  ... pass the flag with the original model"}})
}

func TestTotalsAndDigits(t *testing.T) {
	const rows = "name,period,wcet\na,10,1\nb,20,2\n"
	checkSamples(t, map[string]sample{
		"sums":            {tasksOf(rows + "Total,30,3"), "", Options{}, "{b 20 ms 2 ms 0 0  false}] ... \"Total\" in line 4 is a total"},
		"above the tasks": {tasksOf("name,period,wcet\nGrand total:,30,3\na,10,1\nb,20,2"), "", Options{}, "[{a 10 ms"},
		"of each part":    {tasksOf(rows + "Total core 1,30,3\nc,5,1\nd,5,1\nSubtotal,10,2\n,40,5"), "", Options{}, "{b 20 ms 2 ms 0 0  false} {c 5 ms 1 ms 0 0  false} {d 5 ms 1 ms 0 0  false}]"},
		"a task":          {tasksOf(rows + "sum,10,3"), "", Options{}, "{sum 10 ms 3 ms ... is a task"},
		"a lost period":   {tasksOf(rows + "sum filter,,1"), "", Options{}, `error:  ... task "sum filter": period is zero or missing`},
		"digits": {tasksOf("name,period,wcet,deadline\na,33.3333333333333,0.30000000000000004,16.6666667"), "", Options{},
			"{a 33.333333 ms 300.001 us 16.666666 ms ... rounded to the nanosecond"},
	})
}

func TestFilesOfOneSystem(t *testing.T) {
	exported := names{"Timing - tasks.csv", twoTasks, "Timing - chains.csv", oneChain}
	two := append(names{"Other_Tasks (2).csv", twoTasks, "Other_Chains (2).csv", "name,tasks\ny,b"}, exported...)
	var model bytes.Buffer
	if err := amalthea.Write(&model, &system.System{Tasks: []system.Task{{Name: "a", Period: 9, WCET: 2, Core: "c"}}}); err != nil {
		t.Fatal(err)
	}
	zipped := readingtest.Zip(t, "m.amxmi", model.String())
	const chain, task = "[{x [0 1] 12 ms age}]", "[{a 9 ns 2 ns "
	checkSamples(t, map[string]sample{
		"a prefix":              {exported, "", Options{}, chain},
		"tasks named as titles": {names{"a tasks.csv", "name,T,C\nb,9,1\nc,9,1\nd,9,1", "a chains.csv", "name,tasks\nx,b,c,d"}, "", Options{}, "[{x [0 1 2] 0 age}]"},
		"one of its tables":     {exported, "Timing - tasks.csv", Options{}, chain},
		"two prefixes":          {two, "", Options{}, "error:  ... the tasks of several systems"},
		"one of two":            {two, "Other_Tasks (2).csv", Options{}, "[{y [1] 0 age}]"},
		"the plain name":        {append(tasksOf(twoTasks+"c,5,1"), exported...), "", Options{}, "{c 5 ms"},
		"zipped":                {names{"m.amxmi", zipped}, "", Options{}, task},
		"zipped, by its bytes":  {names{"m.bin", zipped}, "m.bin", Options{}, task},
		"a zipped folder":       {names{"m.zip", readingtest.Zip(t, "m/m.amxmi", "\uFEFF"+model.String(), "m/notes.txt", "", "__MACOSX/m/._m.amxmi", "\x00")}, "m.zip", Options{}, task},
		"zipped twice":          {names{"m.zip", readingtest.Zip(t, "m.amxmi", zipped)}, "m.zip", Options{}, "error:  ... an archive in an archive"},
		"too large, unpacked":   {names{"m.amxmi", readingtest.Zip(t, "m.amxmi", strings.Repeat(" ", 65<<20))}, "", Options{}, "error:  ... unpacked, it is over the size limit of 64 MiB"},
		"zipped tables":         {names{"m.zip", readingtest.Zip(t, exported...)}, "m.zip", Options{}, "error:  ... unpack it, and pass the folder"},
		"another workbook":      {names{"b.ods", readingtest.Zip(t, "content.xml", "")}, "b.ods", Options{}, "error:  ... save it as a plain .xlsx file"},
		"text named a workbook": {names{"b.xlsx", twoTasks}, "", Options{}, "error:  ... rename it to .csv"},
		"YAML's truth values": {names{"s.yaml", "scheduler: fixed-priority\ntasks: [{name: a, period: 2s, wcet: 1s, priority: 0, preemptive: no, sporadic: True}]"}, "s.yaml", Options{},
			"priority 0 non-preemptive sporadic}]"},
	})
}

func TestBudgetsThatAreLeftOutStayMarked(t *testing.T) {
	whole := names{"tasks.csv", twoTasks, "chains.csv", oneChain}
	var model bytes.Buffer
	if err := amalthea.Write(&model, &system.System{Tasks: []system.Task{{Name: "a", Period: 9, WCET: 2}}}); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]sample{
		"nothing":           {whole, "", Options{}, ""},
		"another system":    {append(names{"b_tasks.csv", twoTasks, "b_chains.csv", oneChain, "results.csv", "a,b\n1,2"}, whole...), "", Options{}, ""},
		"by its header":     {append(tasksOf(twoTasks), "Sheet2.csv", oneChain), "tasks.csv", Options{}, `"Sheet2.csv", which may hold chains`},
		"by its name":       {append(tasksOf(twoTasks), "chains.xlsx", ""), "", Options{}, `"chains.xlsx", which may hold chains`},
		"beside a model":    {names{"m.amxmi", model.String(), "c.amxmi", "<timingConstraints/>"}, "m.amxmi", Options{}, `the constraints of "c.amxmi"`},
		"in the same table": {tasksOf("name,period,wcet,E2E latency\na,10,1,5"), "", Options{}, `the column "E2E latency" of the tasks`},
		"a second budget":   {append(tasksOf(twoTasks), "chains.csv", "tasks,budget,max reaction\na,9,9"), "", Options{}, `the column "max reaction" of the chains`},
		"excluded":          {whole, "", Options{Exclude: names{"x"}}, `the budget of 12 ms of chain "x"`},
		"removed":           {whole, "", Options{Budgets: names{"x=none"}}, `the budget of 12 ms of chain "x"`},
	} {
		var file bytes.Buffer
		if err := mustLoad(t, filepath.Join(readingtest.Folder(t, c.files...), c.path), c.opts).Write(&file, nil); err != nil {
			t.Fatal(err)
		}
		got := reading.Unchecked(mustLoad(t, "-", Options{Stdin: &file}))
		if len(got) != min(len(c.want), 1) || !strings.Contains(fmt.Sprint(got), c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTrustMotion(t *testing.T) {
	const path = "../internal/reading/adas/testdata/small.json"
	listed := func(s *system.System, text string) bool {
		return slices.ContainsFunc(s.Assumptions, func(a string) bool { return strings.Contains(a, text) })
	}
	s := mustLoad(t, path, Options{})
	if s.Name != "small" || s.Scheduler != system.FixedPriority || !listed(s, "--scheduler edf") || !listed(s, "--kind reduced-reaction") {
		t.Errorf("got %+v", s)
	}
	s = mustLoad(t, path, Options{Scheduler: "edf", Kinds: names{"reduced-reaction"}, From: names{"log=release"}})
	if want := "[{lane [0 1 1 2] 60 ms reduced-reaction weight 0.75} {log [2 1] 40 ms reduced-reaction from release weight 0}] []"; !strings.HasSuffix(brief(s), want) {
		t.Errorf("got %s", brief(s))
	}
	instances, _ := filepath.Glob("../../shared/suites/adas/instance-*-0000.json") // They may be absent.
	for i, path := range instances {
		if s := mustLoad(t, path, Options{}); len(s.Tasks) != 100*(i+1) || len(s.Chains) != 38*(i+1) {
			t.Errorf("%s: got %d tasks and %d chains", path, len(s.Tasks), len(s.Chains))
		}
	}
}
