package kerneltable

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// tightECU is tight for the whole task model.
func tightECU(seed uint64, scheduler system.Scheduler) *system.System {
	return withLatenciesAsBudgets(oracle.RandomECU(seed, oracle.Small, scheduler))
}

// readBack holds the OIL and the ARXML of a table to its JSON and its system, and
// returns the CPU of the OIL.
func readBack(t *testing.T, table *Table) *node {
	t.Helper()
	oil, tick := readOIL(string(written(table.WriteOIL)))
	checking.NoError(t, compare(table, oil, tick))
	arxml, tick := readARXML(string(written(table.WriteARXML)))
	checking.NoError(t, compare(table, arxml, tick))
	return oil
}

var literal = regexp.MustCompile(`".*"`)

func compare(table *Table, cpu *node, tick system.Time) error {
	s, tasks := table.System, cpu.all("TASK")
	rows, hyperperiod := readJSON(table)
	activations, counters := play(cpu, int64(hyperperiod/tick))
	owner := map[string]string{} // the core of each object
	for _, application := range cpu.all("APPLICATION") {
		for _, object := range application.children {
			owner[object.value] = application.text("CORE")
		}
	}
	if len(tasks) != len(s.Tasks) {
		return fmt.Errorf("%s has %d tasks", s.Name, len(tasks))
	}
	for i, task := range s.Tasks {
		var want []int64
		for _, r := range rows {
			if r.Task == i && r.Release%tick == 0 {
				want = append(want, int64(r.Release%hyperperiod/tick))
			} else if r.Task == i {
				return fmt.Errorf("%s: %v is off the tick", s.Name, r.Release)
			}
		}
		slices.Sort(want)
		n := tasks[i]
		if got := slices.Sorted(slices.Values(activations[n.value])); !slices.Equal(got, want) {
			return fmt.Errorf("%s: %s is activated at %v, want %v", s.Name, n.value, got, want)
		}
		if must(strconv.Unquote(literal.FindString(n.comment))) != task.Name || (n.text("SCHEDULE") == "NON") != task.NonPreemptive ||
			len(want) > 0 && owner[counters[n.value]] != owner[n.value] {
			return fmt.Errorf("%s: %s has the wrong comment, preemption or counter", s.Name, n.value)
		}
		for k, other := range s.Tasks[:i] {
			if cmp.Compare(n.number("PRIORITY"), tasks[k].number("PRIORITY")) != cmp.Compare(task.Priority, other.Priority) ||
				(owner[n.value] == owner[tasks[k].value]) != (task.Core == other.Core) || strings.EqualFold(n.value, tasks[k].value) {
				return fmt.Errorf("%s: the priorities, cores or names of %s and %s are wrong", s.Name, n.value, tasks[k].value)
			}
		}
	}
	return nil
}

// play returns the ticks of a round at which each task is activated, and by which
// counter. It panics on what AUTOSAR forbids.
func play(cpu *node, round int64) (activations map[string][]int64, counters map[string]string) {
	activations, counters = map[string][]int64{}, map[string]string{}
	activate := func(by, action *node, first, cycle int64) {
		counter := cpu.all("COUNTER")[slices.IndexFunc(cpu.all("COUNTER"), func(c *node) bool { return c.value == by.text("COUNTER") })]
		if first < 1 || max(first, cycle) > counter.number("MAXALLOWEDVALUE") || round%cycle != 0 {
			panic(by.value + " does not fit its counter")
		}
		task := action.text("TASK")
		for at := first - 1; at < first-1+round; at += cycle {
			activations[task], counters[task] = append(activations[task], at%round), counter.value
		}
	}
	for _, alarm := range cpu.all("ALARM") {
		activate(alarm, alarm.all("ACTION")[0], alarm.number("AUTOSTART/ALARMTIME"), alarm.number("AUTOSTART/CYCLETIME"))
	}
	for _, table := range cpu.all("SCHEDULETABLE") {
		previous := int64(-1)
		for _, point := range table.all("EXPIRY_POINT") {
			offset := point.number("OFFSET")
			if offset <= previous || offset >= table.number("LENGTH") || len(point.all("ACTION")) == 0 {
				panic(point.value + " is out of order, or empty")
			}
			for _, action := range point.all("ACTION") {
				activate(table, action, table.number("AUTOSTART/OFFSET")+offset, table.number("LENGTH"))
			}
			previous = offset
		}
		if previous < 0 || table.text("PERIODIC") != "TRUE" {
			panic(table.value + " is empty, or does not repeat")
		}
	}
	return activations, counters
}

func TestOILAndARXMLHoldTheTable(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(120) {
		s := tightECU(seed, system.FixedPriority)
		if s == nil {
			continue
		}
		table := must(New(s, Windows))
		table.Alarms = seed%2 == 0
		for _, object := range readBack(t, table).children {
			seen[object.kind]++
		}
	}
	if seen["ALARM"] < 20 || seen["SCHEDULETABLE"] < 20 || seen["APPLICATION"] < 20 {
		t.Errorf("the systems had only %v", seen)
	}
}

// ranked gives the tasks of s these priorities, in turn.
func ranked(s *system.System, priorities ...int) *system.System {
	s.Scheduler = system.FixedPriority
	for i := range s.Tasks {
		s.Tasks[i].SetPriority(priorities[i%len(priorities)])
	}
	return s
}

func values(nodes []*node) string {
	var texts []string
	for _, n := range nodes {
		texts = append(texts, n.value)
	}
	return strings.Join(texts, " ")
}

func TestPrioritiesChangeOnlyIfTheyMust(t *testing.T) {
	for want, priorities := range map[string][]int{
		"0 2147483647 0 7": {0, math.MaxInt32, 0, 7},
		"1 3 1 2":          {-5, 9, -5, 0},
		"3 2 1 2":          {math.MaxInt, 1, math.MinInt, 1},
	} {
		cpu := readBack(t, must(New(ranked(named("a", "b", "c", "d"), priorities...), Windows)))
		if got := values(cpu.all("TASK/PRIORITY")); got != want {
			t.Errorf("%v became %s, want %s", priorities, got, want)
		}
	}
}

func TestAJobThatEndsAtTheNextReleaseNeedsASecondActivation(t *testing.T) {
	s := ranked(&system.System{Tasks: []system.Task{
		{Name: "early", Period: 10, WCET: 4}, {Name: "last", Period: 10, WCET: 6},
		{Name: "early irq", Period: 10, WCET: 4, Sporadic: true, Core: "b"}, {Name: "last irq", Period: 10, WCET: 6, Sporadic: true, Core: "b"},
	}}, 2, 1)
	if got := values(readBack(t, must(New(s, Windows))).all("TASK/ACTIVATION")); got != "1 2 1 2" {
		t.Errorf("got %s", got)
	}
}

func TestAnOffsetBeyondTheTableWrapsButAnAlarmWaits(t *testing.T) {
	table := must(New(ranked(&system.System{Tasks: []system.Task{{Name: "a", Period: 10, WCET: 1, Offset: 700_003}}}, 1), Windows))
	if got := readBack(t, table).text("SCHEDULETABLE/EXPIRY_POINT/OFFSET"); got != "3" || !strings.Contains(table.Remarks(true)[1], "before its offset") {
		t.Errorf("the offset is %s, with %q", got, table.Remarks(true))
	}
	table.Alarms = true
	if got := readBack(t, table).text("ALARM/AUTOSTART/ALARMTIME"); got != "700004" || len(table.Remarks(true)) != 1 {
		t.Errorf("the alarm is at %s, with %q", got, table.Remarks(true))
	}
}

// The remark on LET promises this.
func TestLETTasksKeepTheBudgetsWithoutCopying(t *testing.T) {
	for seed := range uint64(200) {
		s := tightECU(seed, system.FixedPriority)
		if s == nil || slices.Contains(s.FreeRunning(), true) {
			continue
		}
		rows := must(verify.Schedule(s))
		for i := range s.Tasks {
			s.Tasks[i].LET = false
		}
		if _, err := oracle.Play(s, rows, oracle.Extreme, seed); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestNamesBecomeIdentifiers(t *testing.T) {
	long := strings.Repeat("x", 300)
	for _, c := range [][2][]string{
		{{"a b", "a_b", "a-b", "a_b_2"}, {"a_b_3", "a_b", "a_b_4", "a_b_2"}},
		{{"Ab", "ab", "AB"}, {"Ab", "ab_2", "AB_3"}},
		{{"int", "TASK", "10ms", "制動", "jld_os", "_x__y_", "OSDEFAULTAPPMODE"}, {"Task_int", "Task_TASK", "Task_10ms", "Task", "Task_jld_os", "x_y", "Task_OSDEFAULTAPPMODE"}},
		{{"a_id", "a"}, {"a_id_2", "a"}},
		{{long, long + "y"}, {long[:100], long[:100] + "_2"}},
	} {
		if got := identifiers(c[0]); !slices.Equal(got, c[1]) {
			t.Errorf("%q became %q, want %q", c[0], got, c[1])
		}
	}
	legal := regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9])*$`)
	for _, task := range readBack(t, awkward(system.FixedPriority)).all("TASK") {
		if !legal.MatchString(task.value) {
			t.Errorf("%q is no identifier", task.value)
		}
	}
}

func TestRefusesWhatNoKernelCouldRun(t *testing.T) {
	if err := must(New(named("a"), Windows)).WriteOIL(io.Discard); !errors.Is(err, ErrNeedsPriorities) {
		t.Errorf("under EDF: %v", err)
	}
	s := ranked(&system.System{Tasks: []system.Task{{Name: "a", Period: 5 * system.Second, WCET: 1, Offset: 1}}}, 1)
	checking.ErrorHas(t, must(New(s, Windows)).WriteARXML(io.Discard), "spans 5000000000 ticks of 1 ns")
}

func TestTickHoldsWhatTheKernelActsOn(t *testing.T) {
	s := ranked(&system.System{Tasks: []system.Task{{Name: "a", Period: 40, WCET: 1, Deadline: 30}},
		Windows: []system.Window{{Job: 1, Release: 8, Hyperperiod: 40}}}, 1)
	table := must(New(s, Windows))
	if table.tick != 8 {
		t.Errorf("the tick is %v", table.tick)
	}
	checking.ErrorHas(t, table.SetTick(5), `the release of job 1 of "a", 8 ns, is off the grid`)
	checking.ErrorHas(t, table.SetTick(3), `period 40 ns is off the grid`)
	checking.NoError(t, table.SetTick(4))
	readBack(t, table)
	s.Scheduler = system.EDF
	checking.ErrorHas(t, must(New(s, Windows)).SetTick(4), `the deadline of job 1 of "a", 30 ns, is off the grid`)
}
