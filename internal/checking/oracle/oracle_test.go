package oracle

import (
	"reflect"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/system"
)

// pair is two 10 ns tasks and a chain through them.
func pair(budget system.Time, jlds ...system.JLD) *system.System {
	return &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 10, WCET: 2}, {Name: "b", Period: 10, WCET: 3}},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: budget}},
		JLDs:   jlds,
	}
}

var aThenB = system.JLD{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: 10}

// Algorithm 2 as printed gives 10 here.
func TestPathsLeaveTheHyperperiod(t *testing.T) {
	s := pair(0)
	w, _ := Tighten(s)
	if dp, all := w.ForwardDP(s.Chains[0]), w.AllPaths(s.Chains[0]); dp != 20 || all != 20 {
		t.Errorf("the DP gives %d and enumeration %d, want 20", dp, all)
	}
}

func TestSolve(t *testing.T) {
	if jlds, answer := Solve(pair(10), 100); answer != Yes || !reflect.DeepEqual(jlds, []system.JLD{aThenB}) {
		t.Errorf("budget 10: %v, %v", answer, jlds)
	}
	if _, answer := Solve(pair(9), 100); answer != No {
		t.Errorf("budget 9: %v", answer)
	}
	if _, answer := Solve(pair(9), 1); answer != Unknown {
		t.Errorf("one step: %v", answer)
	}
	if least, answer := LeastLatency(pair(1), 0, 100); least != 10 || answer != Yes {
		t.Errorf("least latency %d, %v", least, answer)
	}
}

func TestPlayNoticesEachFault(t *testing.T) {
	across, let := pair(0, aThenB), pair(0, aThenB)
	across.Tasks[1].Core, let.Tasks[0].LET = "other", true
	ordered := []Row{{0, 1, 0, 7}, {1, 1, 2, 10}}
	for _, c := range []struct {
		s     *system.System
		table []Row
		want  string
	}{
		{pair(10, aThenB), ordered, ""},
		{across, []Row{{0, 1, 0, 4}, {1, 1, 4, 10}}, ""},
		{across, []Row{{0, 1, 0, 7}, {1, 1, 1, 10}}, "before job 1 of"},
		{let, ordered, "before job 1 of"},
		{pair(0), []Row{{0, 1, 0, 4}, {1, 1, 0, 4}}, "after its deadline"},
		{pair(9), []Row{{0, 1, 0, 10}, {1, 1, 0, 9}}, "over its budget"},
		{pair(0), ordered[:1], "0 rows for 1 jobs"},
		{pair(0), []Row{{0, 1, 0, 11}, {1, 1, 0, 10}}, "does not fit"},
	} {
		_, err := Play(c.s, c.table, AtWCET, 1)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.table, err, c.want)
		}
	}
}

// Under LET, what is played does not depend on execution times, so the player
// must see exactly the latency that the DP allows.
func TestPlayReachesTheBoundUnderLET(t *testing.T) {
	for seed := range uint64(300) {
		s := Random(seed, Shape{Tasks: 5, Jobs: 30, Chains: 2, Length: 5})
		var table []Row
		w, _ := Tighten(s)
		for task := range s.Tasks {
			s.Tasks[task].LET, s.Tasks[task].Core = true, s.Tasks[task].Name
			for i := range w.count(task) {
				table = append(table, Row{task, i + 1, w.r[task][i], w.d[task][i]})
			}
		}
		for i := range s.Chains {
			s.Chains[i].Budget = 0
		}
		got, err := Play(s, table, Uniform, seed)
		if want := Check(s).Latencies; err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: played %v, %v; want %v", seed, got, err, want)
		}
	}
}

// A generator that lost a feature would weaken every test that uses it.
func TestRandomCoversEveryFeature(t *testing.T) {
	seen := map[string]int{}
	count := func(feature string, on bool) {
		if seen[feature] += 0; on {
			seen[feature]++
		}
	}
	for seed := range uint64(1000) {
		s := Random(seed, Tiny)
		if err := s.Validate(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		v := Check(s)
		_, answer := Solve(s, 2000)
		count("unenforceable", !v.Enforceable)
		count("overloaded", v.Enforceable && !v.Schedulable)
		count("split", v.NeedsSplit)
		count("solvable with JLDs", !v.Holds() && answer == Yes)
		count("infeasible by its budgets", v.Schedulable && answer == No)
		task, chain := s.Tasks[0], s.Chains[0]
		count("late offset", task.Offset > task.Period)
		count("short deadline", task.RelativeDeadline() < task.Period)
		count("cores", len(cores(s)) > 1)
		count("LET", task.LET)
		count("task twice in a row", len(chain.Tasks) > 1 && chain.Tasks[0] == chain.Tasks[1])
		count("reaction", chain.Kind == system.Reaction)
		count("no budget", chain.Budget == 0)
		count("JLD longer than the periods' hyperperiod", s.Hyperperiod() > (&system.System{Tasks: s.Tasks}).Hyperperiod())
		count("high job number", len(s.JLDs) > 0 && system.Time(s.JLDs[0].SuccJob)*s.Tasks[s.JLDs[0].Succ].Period > s.Hyperperiod())
	}
	t.Log(seen)
	for feature, n := range seen {
		if n < 20 {
			t.Errorf("only %d of 1000 systems: %s", n, feature)
		}
	}
}
