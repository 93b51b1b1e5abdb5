package load

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var ecu = names{"s.yaml", `
time_unit: ms
scheduler: fixed-priority
tasks:
  - {name: irq, period: 5, wcet: 1, priority: 9, sporadic: true, max_period: 7, core: A}
  - {name: a, period: 10, wcet: 2, deadline: 8, offset: 1, priority: 2, jitter: 1, blocking: 1, core: A}
  - {name: b, period: 20, wcet: 3, deadline: 15, priority: 1, preemptive: false, communication: let, core: B}
  - {name: c, period: 20, wcet: 3, priority: 1, communication: let, core: B}
chains:
  - {name: x, tasks: [a, b], budget: 40, kind: reaction, from: release, weight: 3}
jlds:
  - {pred: a, succ: b, pred_job: 1, succ_job: 1, hyperperiod: 20}
windows:
  - {task: a, job: 2, release: 12, hyperperiod: 20}
  - {task: b, job: 1, release: 4, hyperperiod: 20}
`}

func withFlags(opts Options, want string) sample { return sample{ecu, "s.yaml", opts, want} }

func TestFlagsListWhatTheyReplace(t *testing.T) {
	checkSamples(t, map[string]sample{
		"wcet":          withFlags(Options{WCETs: names{"a=1"}}, `--wcet sets 1 ms for "a", in place of 2 ms`),
		"period":        withFlags(Options{Periods: names{"a=20"}}, `{a 20 ms 2 ms 8 ms 1 ms A false priority 2 jitter 1 ms ... --period sets 20 ms for "a", in place of 10 ms`),
		"a LET with it": withFlags(Options{Periods: names{"b=10"}}, `the LET of "b" is shortened to its new period of 10 ms, from 15 ms`),
		"deadline":      withFlags(Options{Deadlines: names{"a=10"}}, `--deadline sets 10 ms for "a", in place of 8 ms`),
		"a whole LET":   withFlags(Options{Deadlines: names{"*=4"}}, `--deadline sets 4 ms for "c", in place of a LET of 20 ms`),
		"offset":        withFlags(Options{Offsets: names{"a=0"}}, `--offset sets 0 for "a", in place of 1 ms`),
		"core":          withFlags(Options{Cores: names{"a=C"}}, `"C" is a core that no task of the input is on ... --core sets C for "a", in place of A`),
		"communication": withFlags(Options{Communication: names{"implicit"}}, `--communication sets implicit for "b", "c", in place of let`),
		"jitter":        withFlags(Options{Jitters: names{"a=0"}}, `--jitter sets 0 for "a", in place of 1 ms`),
		"blocking":      withFlags(Options{Blockings: names{"a=500us"}}, `blocking 500 us} ... --blocking sets 500 us for "a", in place of 1 ms`),
		"preemptive":    withFlags(Options{Preemptive: names{"b=yes"}}, `true priority 1} {c ... --preemptive sets yes for "b", in place of no`),
		"sporadic":      withFlags(Options{Sporadic: names{"irq=no"}}, `priority 9} ... --sporadic sets no for "irq", in place of yes`),
		"max period":    withFlags(Options{MaxPeriods: names{"irq=6"}}, `max_period 6 ms} ... --max-period sets 6 ms for "irq", in place of 7 ms`),
		"priorities": withFlags(Options{Priorities: "rate-monotonic", Periods: names{"c=4"}, TaskPriorities: names{"b=7"}},
			`priority 3 sporadic ... priority 7 non-preemptive} ... priority 4}] ... in place of the input's ... --priority sets 7 for "b", in place of 1`),
		"a task left out": withFlags(Options{Exclude: names{"irq"}}, "the load that it puts on its core, 20%"),
		"budget": withFlags(Options{Budgets: names{"x=50:age:read"}},
			"a budget of 50 ms on its age, in place of a budget of 40 ms on its reaction from the release"),
		"a budget alone": withFlags(Options{Budgets: names{"x=30"}}, "{x [1 2] 30 ms reaction from release weight 3}"),
		"kind":           withFlags(Options{Kinds: names{"age"}}, `--kind takes the age from the release, in place of the reaction from the release, for "x"`),
		"from":           withFlags(Options{From: names{"x=read"}}, `--from takes the reaction, in place of the reaction from the release, for "x"`),
		"weight":         withFlags(Options{Weights: names{"x=0"}}, "weight 0}] ... a weight of 0, in place of 3"),
		"bad values": withFlags(Options{Scheduler: "fifo", Priorities: "random", TaskPriorities: names{"a=high"}, Jitters: names{"a=-1"}, Weights: names{"x=NaN"}, Kinds: names{"release"}},
			`error:  ... give a positive time ... "high" is not a whole number ... unknown kind "release" ... from 0 up ... unknown scheduler "fifo" ... unknown rule`),
	})
}

func TestFlagsRespectWhatIsProven(t *testing.T) {
	table := tasksOf("name,period,bcet,wcet\na,10,8,\nb,10,,5\nc,100,,")
	checkSamples(t, map[string]sample{
		"for all":   {table, "", Options{WCETs: names{"*=1"}}, `error:  ... task "a": --wcet '*=1' does not apply, since the input proves a wcet of at least 8 ms, and so a load of at least 130%`},
		"by name":   {table, "", Options{WCETs: names{"*=1", "a=1"}}, `--wcet sets 1 ms for "a", although the input proves a wcet of at least 8 ms`},
		"within it": {table, "", Options{WCETs: names{"*=8"}}, "--wcet sets 8 ms for \"a\", \"c\"\n"},
		"a period":  {tasksOf("name,period,wcet,type\na,10,1,event"), "", Options{Periods: names{"*=20"}}, "error:  ... proves a period of at most 10 ms"},
	})
}

func TestFlagsKeepTheTable(t *testing.T) {
	const jld, windows = "[{1 2 1 1 20 ms}]", " [{1 2 12 ms 0 20 ms} {2 1 4 ms 0 20 ms}]"
	checkSamples(t, map[string]sample{
		"another field":       withFlags(Options{WCETs: names{"a=1"}, Deadlines: names{"a=9"}}, jld+windows),
		"a task before them":  withFlags(Options{Exclude: names{"irq"}}, "[{0 1 1 1 20 ms}] [{0 2 12 ms 0 20 ms} {1 1 4 ms 0 20 ms}]"),
		"one of their tasks":  withFlags(Options{Exclude: names{"a,x"}}, "[] [] [{1 1 4 ms 0 20 ms}]"),
		"a period that fits":  withFlags(Options{Periods: names{"a=5"}}, jld+` [{2 1 4 ms 0 20 ms}] ... the windows of "a" are dropped`),
		"one that does not":   withFlags(Options{Periods: names{"a=15"}}, `}] [] [{2 1 4 ms 0 20 ms}] ... the JLDs of "a"`),
		"an offset":           withFlags(Options{Offsets: names{"b=5"}}, jld+" [{1 2 12 ms 0 20 ms}]"),
		"a shorter deadline":  withFlags(Options{Deadlines: names{"b=3"}}, jld+" [{1 2 12 ms 0 20 ms}]"),
		"a task without jobs": withFlags(Options{Sporadic: names{"a=yes"}, MaxPeriods: names{"*=30"}}, "}] [] [{2 1 4 ms 0 20 ms}]"),
	})
}

func TestSpellingsAreOneCore(t *testing.T) {
	table := tasksOf("name,period,wcet,core\na,10,6,Core 0\nb,10,6,core_00\nc,10,1,1")
	json := names{"s.json", `{"tasks": [{"name": "a", "period": 10, "wcet": 6, "core": 1}, {"name": "b", "period": 10, "wcet": 6, "core": "1.0"}]}`}
	var apart bytes.Buffer
	if err := mustLoad(t, readingtest.Folder(t, table...), Options{DistinctCores: true}).Write(&apart, nil); err != nil {
		t.Fatal(err)
	}
	stored := names{"s.json", apart.String()}
	checkSamples(t, map[string]sample{
		"in a table":      {table, "", Options{}, `Core 0 false} ... Core 0 false} ... "Core 0" and "core_00" are one core`},
		"in JSON":         {json, "s.json", Options{}, `1 false} {b 10 us 6 us 0 0 1 false}] ... --distinct-cores keeps them apart`},
		"in a flag":       {table, "", Options{Cores: names{"c=CORE0"}}, `{c 10 ms 1 ms 0 0 Core 0 false}`},
		"in two flags":    {table, "", Options{Cores: names{"a=dsp 1", "c=DSP1"}}, `{c 10 ms 1 ms 0 0 dsp 1 false}`},
		"asked apart":     {json, "s.json", Options{DistinctCores: true}, "1.0 false}]"},
		"stored apart":    {stored, "s.json", Options{}, "core_00 false}"},
		"either of these": {stored, "s.json", Options{Cores: names{"c=core0"}}, `error:  ... may be any of the cores "Core 0", "core_00"`},
	})
}

var firstFlag = regexp.MustCompile(`--([a-z-]+) (?:'([^']*)'|(fixed-priority|rate-monotonic))`)

// follow gives each error the first flag that it names, until the system is read. values
// takes the place of the words in capitals, by flag.
func follow(t *testing.T, folder string, values map[string]string) (*system.System, error) {
	var o Options
	for range 10 {
		s, err := System(folder, o)
		hint := firstFlag.FindStringSubmatch(fmt.Sprint(err))
		if hint == nil {
			return s, err
		}
		list := map[string]*names{
			"wcet": &o.WCETs, "period": &o.Periods, "deadline": &o.Deadlines, "offset": &o.Offsets, "jitter": &o.Jitters, "max-period": &o.MaxPeriods,
			"core": &o.Cores, "budget": &o.Budgets, "weight": &o.Weights, "exclude": &o.Exclude,
		}[hint[1]]
		switch value := values[hint[1]]; hint[1] {
		case "scheduler":
			o.Scheduler = hint[3]
		case "priorities":
			o.Priorities = hint[3]
		default:
			*list = append(*list, strings.NewReplacer("TIME", value, "CORE", value, "NUMBER", value).Replace(hint[2]))
		}
	}
	t.Fatalf("the hints go round in a circle: %+v", o)
	return nil, nil
}

// Each chain goes from a to b. The right latency is that of the model with the given values.
func TestHintsLeadOn(t *testing.T) {
	type values = map[string]string
	const head, b = "name,period,wcet", "\nb,10,1"
	for name, c := range map[string]struct {
		tasks  string
		values values
		want   string
	}{
		"no WCET":               {head + "\na,10," + b, values{"wcet": "9.5"}, "overloaded"},
		"no period":             {head + "\na,,1" + b, values{"period": "20"}, "40 ms"},
		"no core":               {head + ",core\na,10,9.5," + b + ",A", values{"core": "a"}, "overloaded"},
		"two cores":             {head + ",core\na,10,1,A|B" + b + ",A", values{"core": "B"}, "20 ms"},
		"a long deadline":       {head + ",deadline\na,10,1,15" + b, values{"deadline": "10"}, "20 ms"},
		"a short deadline":      {head + ",deadline\na,10,3,2" + b, values{"deadline": "3"}, "20 ms"},
		"a deadline in the LET": {head + ",deadline,let,offset\na,10,1,2,8,5" + b, nil, "25 ms"},
		"a negative offset":     {head + ",offset\na,10,1,-5" + b, values{"offset": "5"}, "25 ms"},
		"a negative jitter":     {head + ",jitter\na,10,1,-2" + b, values{"jitter": "9.5"}, "overloaded"},
		"triggered":             {head + ",type\na,10,1,event" + b, values{"period": "5", "max-period": "30"}, "45 ms"},
		"blocking":              {head + ",blocking\na,10,1,9.5" + b, nil, "overloaded"},
		"a WCET over a period":  {head + ",deadline\na,10,13,10" + b, nil, "a load of 130%"},
		"a LET over a period":   {head + ",let\na,10,1,15" + b, nil, "write it as two LET tasks"},
	} {
		s, err := follow(t, readingtest.Folder(t, "tasks.csv", c.tasks, "chains.csv", "name,tasks,budget\nx,a b,1000"), c.values)
		got := fmt.Sprint(err)
		if err == nil {
			got = latency(t, s)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

// latency returns that of the first chain, or says that the system is overloaded.
func latency(t *testing.T, s *system.System) string {
	t.Helper()
	result, err := verify.Check(s)
	if err != nil {
		t.Fatal(err)
	} else if result.Responses == nil {
		return "overloaded"
	}
	return result.Chains[0].Unconstrained.String()
}

func TestAdviceOnALongLETKeepsTheLatency(t *testing.T) {
	const tasks, chains = "task_name;period;offset;wcet;resource;let\nsend;10;0;1;A;10\nuse;10;0;1;C;10\n", "chain_name;e2e_deadline;members\nlink;35;send;bus;"
	_, err := System(readingtest.Folder(t, "tasks.csv", tasks+"bus;10;0;1;B;15", "chains.csv", chains+"use"), Options{})
	m := regexp.MustCompile(`with a LET of (\d+) ms, .* an offset of (\d+) ms and a LET of (\d+) ms$`).FindStringSubmatch(fmt.Sprint(err))
	if m == nil {
		t.Fatalf("no advice in %v", err)
	}
	rows := fmt.Sprintf("bus;10;0;1;B;%s\nwait;10;%s;0,001;D;%s", m[1], m[2], m[3])
	if got := latency(t, mustLoad(t, readingtest.Folder(t, "tasks.csv", tasks+rows, "chains.csv", chains+"wait;use"), Options{})); got != "40 ms" {
		t.Errorf("got %s, want 40 ms", got)
	}
}
