package verify_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/audit"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// The greatest time and hyperperiod that a system may have.
const (
	maxTime        system.Time = 1e15
	maxHyperperiod system.Time = 1e17
)

// two returns tasks a and b of period 10, with a chain from a to b.
func two(a, b system.Task, jlds ...system.JLD) *system.System {
	a.Name, a.Period, b.Name, b.Period = "a", 10, "b", 10
	return &system.System{Tasks: []system.Task{a, b}, Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}}}, JLDs: jlds}
}

func order(pred int, predJob int64, succ int, succJob int64) system.JLD {
	return system.JLD{Pred: pred, Succ: succ, PredJob: predJob, SuccJob: succJob, Hyperperiod: 10}
}

func TestCasesWorkedByHand(t *testing.T) {
	type task = system.Task
	ab := order(0, 1, 1, 1)
	for name, c := range map[string]struct {
		s      *system.System
		age    system.Time
		reason string
	}{
		"data leaves the hyperperiod":    {two(task{WCET: 1}, task{WCET: 1}), 20, ""},
		"a JLD passes data on at once":   {two(task{WCET: 1}, task{WCET: 1}, ab), 10, ""},
		"a deadline at the release":      {two(task{WCET: 1, Deadline: 4}, task{WCET: 1, Offset: 4}), 14, ""},
		"a deadline just after it":       {two(task{WCET: 1, Deadline: 5}, task{WCET: 1, Offset: 4}), 24, ""},
		"two jobs fill the period":       {two(task{WCET: 4}, task{WCET: 6}, ab), 10, ""},
		"they pass it by one":            {two(task{WCET: 5}, task{WCET: 6, Core: "x"}, ab), 0, "too late to run"},
		"a load just over 1":             {two(task{WCET: 5}, task{WCET: 6, Offset: 5}), 25, "11 ns of work must run in the 10 ns"},
		"a cycle":                        {two(task{WCET: 1}, task{WCET: 1}, ab, order(1, 1, 0, 1)), 0, "cycle"},
		"a cycle of long jobs":           {two(task{WCET: 5}, task{WCET: 5}, ab, order(1, 1, 0, 1)), 0, "cycle"},
		"a job before itself":            {two(task{WCET: 1}, task{WCET: 1}, order(0, 1, 0, 1)), 0, "cycle"},
		"a job before the next":          {two(task{WCET: 1}, task{WCET: 1}, order(0, 1, 0, 2)), 20, ""},
		"released at the other deadline": {two(task{WCET: 1}, task{WCET: 1}, order(0, 2, 1, 1)), 0, "not released before"},
		"far job numbers, implied":       {two(task{WCET: 1}, task{WCET: 1}, order(0, 1, 1, 1e16)), 20, ""},
		"far job numbers, impossible":    {two(task{WCET: 1}, task{WCET: 1}, order(0, 1e16, 1, 1)), 0, "not released before"},
		"far job numbers, together":      {two(task{WCET: 1}, task{WCET: 1}, order(0, 1e16, 1, 1e16)), 10, ""},
		"a full ring":                    {two(task{WCET: 5}, task{WCET: 5, Offset: 5}, ab, order(1, 1, 0, 2)), 15, ""},
		"a ring that never settles":      {two(task{WCET: 5}, task{WCET: 6, Offset: 5, Core: "x"}, ab, order(1, 1, 0, 2)), 0, "not enforceable"},
	} {
		t.Run(name, func(t *testing.T) {
			got := audited(t, c.s, 1)
			if got.Valid != (c.reason == "") || !strings.Contains(got.Reason, c.reason) || got.Enforceable && got.Chains[0].Latency != c.age {
				t.Errorf("got %+v, want age %v and reason %q", got, c.age, c.reason)
			}
		})
	}
}

// An overload that counts jobs from before a task's offset never happens.
func TestOverloadComesAfterTheOffsets(t *testing.T) {
	s := two(system.Task{WCET: 3, Deadline: 4}, system.Task{WCET: 2, Deadline: 4, Offset: 30})
	if got, want := *check(t, s).Overload, (verify.Overload{Start: 30, End: 34, Demand: 5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSplitWindowsDoNotOverlap(t *testing.T) {
	for name, b := range map[string]system.Task{"cores": {WCET: 3, Core: "x"}, "LET": {WCET: 3, LET: true}} {
		table, err := verify.Schedule(two(system.Task{WCET: 2}, b, order(0, 1, 1, 1)))
		if err != nil || table[0].Deadline > table[1].Release {
			t.Errorf("%s: got %v, %v", name, table, err)
		}
	}
}

// Each core fits its windows, but a can hand over only at 5, when b's core is taken.
func TestWindowsThatFitMayHaveNoSplitTimes(t *testing.T) {
	s := two(system.Task{WCET: 2}, system.Task{WCET: 3, Core: "x"}, order(0, 1, 1, 1))
	s.Tasks = append(s.Tasks,
		system.Task{Name: "early", Period: 10, WCET: 3, Deadline: 3},
		system.Task{Name: "late", Period: 10, WCET: 3, Deadline: 3, Offset: 7, Core: "x"})
	if got := audited(t, s, 1); got.Schedulable || got.Overload != nil || !strings.Contains(got.Reason, "no split times") {
		t.Errorf("got %+v", got)
	}
	if _, err := verify.Schedule(s); !errors.Is(err, verify.ErrNotValid) {
		t.Errorf("Schedule: %v", err)
	}
}

func TestBadSystemsAreErrors(t *testing.T) {
	for _, s := range []*system.System{nil, {}, two(system.Task{WCET: 11}, system.Task{WCET: 1}), two(system.Task{WCET: 1}, system.Task{WCET: 1}, order(0, 1, 2, 1))} {
		_, checkErr := verify.Check(s)
		if _, err := verify.Schedule(s); checkErr == nil || err == nil || errors.Is(err, verify.ErrNotValid) {
			t.Errorf("%+v: Check says %v, and Schedule %v", s, checkErr, err)
		}
	}
}

func TestCheckLeavesTheSystemAlone(t *testing.T) {
	for seed := range uint64(100) {
		s := oracle.Random(seed, dense)
		if check(t, s); !reflect.DeepEqual(s, oracle.Random(seed, dense)) {
			t.Fatalf("seed %d", seed)
		}
	}
}

// stretched returns s with its times as large as the limits allow.
func stretched(s *system.System) (*system.System, system.Time) {
	factor := maxHyperperiod / s.Hyperperiod()
	for _, task := range s.Tasks {
		factor = min(factor, maxTime/max(task.Period, task.Offset))
	}
	return oracle.Scale(s, factor), factor
}

func TestTimesAtTheLimit(t *testing.T) {
	for seed := range uint64(200) {
		s := oracle.Crowd(oracle.Random(seed, dense), 6, seed)
		// An implied JLD makes the hyperperiod long too.
		s = s.WithJLDs([]system.JLD{{PredJob: 1, SuccJob: 2, Hyperperiod: s.Hyperperiod() * system.Time(1+seed%2*99)}})
		huge, factor := stretched(s)
		want, got := check(t, s), check(t, huge)
		if got.Enforceable != want.Enforceable || (got.Overload == nil) != (want.Overload == nil) {
			t.Fatalf("got %+v, want the verdict of %+v\n%s", got, want, audit.File(huge))
		}
		for i, c := range got.Chains {
			if c.Latency != want.Chains[i].Latency*factor {
				t.Fatalf("chain %d has latency %v\n%s", i+1, c.Latency, audit.File(huge))
			}
		}
		if seed%2 == 0 {
			audited(t, huge, seed)
		}
	}
}

func TestLongestChainOfLongestPeriods(t *testing.T) {
	s := &system.System{Chains: []system.Chain{{Name: "c", Kind: system.Reaction}}}
	for i := range 1000 {
		// Each task's deadline just misses the next task's release.
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: maxTime, WCET: 1, Offset: maxTime - system.Time(i)})
		s.Chains[0].Tasks = append(s.Chains[0].Tasks, i)
	}
	if got, want := check(t, s).Chains[0].Latency, 2000*maxTime-999; got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

// Followed from one job to a later copy of it, these precedences cross 101 of the
// longest hyperperiods: more time than an int64 holds.
func TestLongSpiralIsNoCycle(t *testing.T) {
	const n = 202
	s := &system.System{JLDs: []system.JLD{{PredJob: 1, SuccJob: 2, Hyperperiod: maxHyperperiod}}}
	for i := range n {
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: maxTime, WCET: 1, Offset: system.Time(i%2) * maxTime / 2})
		s.JLDs = append(s.JLDs, system.JLD{Pred: i, Succ: (i + 1) % n, PredJob: 1, SuccJob: int64(1 + i%2), Hyperperiod: maxTime})
	}
	if got := check(t, s); !got.Valid {
		t.Error(got.Reason)
	}
}

func TestLoadBeyondAnInt64(t *testing.T) {
	s := &system.System{JLDs: []system.JLD{{PredJob: 1, SuccJob: 2, Hyperperiod: maxHyperperiod}}}
	for i := range 10_000 {
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: maxTime, WCET: maxTime})
	}
	if o := check(t, s).Overload; o == nil || o.Demand <= o.End-o.Start {
		t.Errorf("got %+v", o)
	}
}
