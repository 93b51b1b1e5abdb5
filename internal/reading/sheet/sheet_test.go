package sheet

import (
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
	"github.com/jldsynth/jldsynth/system"
)

const (
	cleanTasks  = "name,period,wcet\nCaméra,10,0.5\nbrake,1000,1.25\n"
	cleanChains = "name,tasks,budget\nstop,Caméra brake,2000.5\n"
	cleanSystem = "[{Caméra 10 ms 500 us 0 0  false} {brake 1 s 1.25 ms 0 0  false}] [{stop [0 1] 2.0005 s age}] []"
)

// outcome returns the tasks and chains that two tables hold, or their problems.
func outcome(tasks, chains string, unit system.Unit) string {
	d, err := Read([]reading.File{{Path: "tasks.csv", Text: []byte(tasks)}, {Path: "chains.csv", Text: []byte(chains)}}, unit)
	if err == nil {
		err = d.Problems.Err()
	}
	if err != nil {
		return err.Error()
	}
	return readingtest.Brief(d.System)
}

func TestTasksAsPeopleSaveThem(t *testing.T) {
	for name, tasks := range map[string]string{
		"clean":            cleanTasks,
		"Windows":          "name,period,wcet\r\nCam\xe9ra,10,0.5\r\nbrake,1000,1.25\r\n\x1a",
		"old Mac":          strings.ReplaceAll(cleanTasks, "\n", "\r"),
		"decimal commas":   "sep=;\nname;period;wcet\nCaméra;10;0,5\nbrake;1 000;1,25",
		"quoted commas":    "name,period,wcet\nCaméra,10,\"0,5\"\nbrake,1000,\"1,25\"",
		"thousands":        "name\tperiod\twcet\nCaméra\t10\t0.5\nbrake\t1,000\t1.250",
		"title and gaps":   "Tasks, draft 3,,\n\n, Task Name , PERIOD,Wcet,Notes\n,,,\n,Caméra,10,0.5,\"two\nlines, with, commas, and, more\"\n# off\n\n,brake,1000,1.25,,,\n",
		"units in cells":   "name,period,wcet,offset\nCaméra,10 ms,500µs,0\nbrake,1s,1.25ms,n/a\n",
		"units in headers": "name,Period [s],wcet_us\nCaméra,0.01,500\nbrake,1,1250\n",
		"units and total":  "name,period,wcet\n,[s],µs\nCaméra,0.01,500\nbrake,1,1250\nTotal,,1750\n",
		"column of units":  "name,period,wcet,Time unit\nCaméra,10000,500,µs\nbrake,1,1.25ms,s\n",
		"units by title":   "name,period,wcet,WCET unit,Period unit\nCaméra,10,500,us,ms\nbrake,1,1.25,ms,sec\n",
		"units by place":   "name,period,unit,wcet,unit\nCaméra,10,ms,500,us\nbrake,1,s,1.25,ms\n",
		"no unit of time":  "name,period,wcet,unit\nCaméra,10,0.5,sensors\nbrake,1000,1.25,chassis\n",
		"wide brackets":    "name,period（ms）,wcet,J,B\nCaméra,10,0.5,0,\nbrake,1000,1.25,,0\n",
		"header repeated":  "name,period,wcet\nCaméra,10,0.5\nname,period,wcet\nbrake,1000,1.25\n",
	} {
		if got := outcome(tasks, "name,tasks,budget\nstop,Caméra brake,2000500us", "ms"); got != cleanSystem {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestChainsAsPeopleSaveThem(t *testing.T) {
	for name, chains := range map[string]string{
		"arrows":          "Chain,Tasks,Budget,Kind\nstop,Caméra -> brake,2000.5,Age",
		"quoted list":     "name, tasks, budget\nstop, \"Caméra, brake\", 2000.5",
		"numbered":        "name,task 1,task 2,task 3,budget\nstop,Caméra,brake,,2000.5",
		"TORO":            "chain_name;e2e_deadline;members\nstop;2000.5;Caméra;brake",
		"ignored column":  "name,tasks,budget,unit\nstop,Caméra brake,2000.5,chassis",
		"separate accent": "name,tasks,budget\nstop,Came\u0301ra;brake,2000.5",
	} {
		if got := outcome(cleanTasks, chains, ""); got != cleanSystem {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestLogicalExecutionTime(t *testing.T) {
	got := outcome("task_name;period;offset;priority;wcet;resource;bcrt;wcrt;let\nx;10;2;n/a;1;unknown;n/a;n/a;5\ny;10;0;1;1;unknown;0;3;n/a;n/a", "name,tasks", "us")
	if want := "[{x 10 us 1 us 5 us 2 us  true} {y 10 us 1 us 0 0  false priority 1}] [] []"; got != want {
		t.Errorf("got %s", got)
	}
}

// Each of these could be read in a way that makes a wrong system valid.
func TestNothingIsGuessed(t *testing.T) {
	for _, c := range []struct{ tasks, chains, want string }{
		{"name,period,wcet,dedline\na,10,1,2", "", `tasks.csv: line 1: unknown column "dedline": did you mean "deadline"?`},
		{"name,period,wcet,deadline (ticks)\na,10,1,2", "", `did you mean "deadline"?`},
		{"name,period,wcet,Period\na,10,1,2", "", "both give the period"},
		{"name,period,wcet\na,10,1,5", "", `line 2: task "a": "5" in column 4 has no title`},
		{"name,period,wcet\na,10,1us", "", "line 2: a time here has no unit, while others have one"},
		{"name;period;wcet\na;1.000;1", "", `"1.000" is ambiguous`},
		{"name,period,wcet\na,\"1,000\",1", "", `"1,000" is ambiguous`},
		{"name,period,wcet\na,10,n/a", "", "--wcet 'a=TIME'"},
		{"name,period,wcet,deadline\na,10,1,0", "", "deadline is zero"},
		{"name,period,wcet,core\na,10,1,A\nb,10,1,", "", `line 3: task "b": it has no core`},
		{"name,period,wcet,core\na,10,1,A|B", "", "several cores"},
		{"name,period,wcet,Min. inter-arrival\na,10,1,2", "", "the least distance between a task's arrivals"},
		{"name,period,wcet,jitter\na,10,1,yes", "", `jitter: "yes" is not a time`},
		{"name,period,wcet,type\na,10,1,Event", "", "--period 'a=TIME'"},
		{"name,period,wcet,type\na,10,1,non-periodic", "", "--period 'a=TIME'"},
		{"name,period,wcet,preemptive\na,10,1,cooperative", "", "expected yes or no"},
		{"name,period,wcet,blocking (ticks)\na,10,1,3", "", `did you mean "blocking"?`},
		{"name,period,wcet,core\na,10,1,#REF!", "", `core: "#REF!" has no value`},
		{"name,period,wcet,deadline,let\na,10,1,5,8", "", "--deadline 'a=8 ms'"},
		{cleanTasks, "name,tasks,from\nc,brake,relase", `did you mean "release"?`},
		{cleanTasks, "name,tasks,weight\nc,brake,high", `"high" is not a number`},
		{"name,period,wcet,note\na,10,1,\"open\nb,10,9\n", "", "line 2: a quoted cell runs over"},
		{"name,period,wcet,scale\na,10,1,us", "", `column "scale" holds units, but of which times is not clear`},
		{"name,period,wcet,unit\na,10,1,us\nb,10,1,ticks", "", `line 3: task "b": period:`},
		{cleanTasks, "name,tasks,budget,unit\nc,brake,5,us", "tasks.csv: line 2: a time here has no unit"},
		{"a,10,1\n", "", "found no header"},
		{"name,wcet\na,1", "", `no column "period"`},
		{cleanTasks, "name,tasks,limit\nc,brake,5", `no column "budget"`},
		{cleanTasks, "chain,task,budget\nstop,Caméra,30\n,brake,", `line 3: chain "c2": it has no name, and may be the rest of "stop"`},
		{cleanTasks, "name,tasks,budget\nc,brake,0", "budget is zero"},
		{cleanTasks, "name,tasks,budget\nc,brake,Caméra,5", `chains.csv: line 2: chain "c": "5" in column 4`},
		{cleanTasks, "name,tasks,kind\nc,break,reactoin", `did you mean "reaction"?`},
		{cleanTasks, "name,tasks\nc,Camera", `unknown task "Camera": did you mean "Caméra"?`},
	} {
		if c.chains == "" {
			c.chains = "name,tasks"
		}
		if got := outcome(c.tasks, c.chains, ""); !strings.Contains(got, c.want) {
			t.Errorf("%q, %q:\ngot  %s\nwant %s", c.tasks, c.chains, got, c.want)
		}
	}
}

// FuzzRead checks that Windows line ends never change what is read.
func FuzzRead(f *testing.F) {
	f.Add(cleanTasks, cleanChains)
	f.Add("x\nname;period (ms);let;core\n\"a\";1.000,5;1'000 us;A", "chain_name;e2e_deadline;members\nc;n/a;a;a->a")
	f.Fuzz(func(t *testing.T, tasks, chains string) {
		tasks = strings.ReplaceAll(tasks, "\r", "")
		if unix, windows := outcome(tasks, chains, ""), outcome(strings.ReplaceAll(tasks, "\n", "\r\n"), chains, ""); unix != windows {
			t.Errorf("%s\nbut\n%s", unix, windows)
		}
	})
}
