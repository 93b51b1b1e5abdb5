package system

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// withPeriods returns a system with a task for each period.
func withPeriods(periods ...Time) *System {
	s := &System{}
	for i, p := range periods {
		s.Tasks = append(s.Tasks, Task{Name: fmt.Sprint("t", i+1), Period: p, WCET: 1})
	}
	return s
}

func TestValidate(t *testing.T) {
	for want, change := range map[string]func(*System){
		"the system has no tasks":               func(s *System) { s.Tasks = nil },
		`unknown time unit "min"`:               func(s *System) { s.Unit = "min" },
		"task 2: it has no name":                func(s *System) { s.Tasks[1].Name = "" },
		"deadline 11 ns is over its period":     func(s *System) { s.Tasks[0].Deadline = 11 },
		"wcet 11 ns is over its deadline":       func(s *System) { s.Tasks[0].WCET = 11 },
		"offset 1000000.000000001 s is over":    func(s *System) { s.Tasks[0].Offset = arith.MaxTime + 1 },
		"chain 1: it has no tasks":              func(s *System) { s.Chains = []Chain{{}} },
		"chain 1: no task has index 2":          func(s *System) { s.Chains = []Chain{{Tasks: []int{2}}} },
		"budget -1 ns is negative":              func(s *System) { s.Chains = []Chain{{Tasks: []int{0}, Budget: -1}} },
		"unknown kind 3":                        func(s *System) { s.Chains = []Chain{{Tasks: []int{0}, Kind: 3}} },
		`chain "c": duplicate name`:             func(s *System) { s.Chains = []Chain{{Name: "c", Tasks: []int{0}}, {Name: "c", Tasks: []int{1}}} },
		"JLD 1: no task has index -1":           func(s *System) { s.JLDs = []JLD{{0, -1, 1, 1, 20}} },
		"succ_job 20000000000000001 is over":    func(s *System) { s.JLDs = []JLD{{0, 1, 1, 2e16 + 1, 20}} },
		"hyperperiod 0 is no common multiple":   func(s *System) { s.JLDs = []JLD{{0, 1, 1, 1, 0}} },
		"JLD 1: with its hyperperiod of 1 s":    func(s *System) { s.JLDs = []JLD{{0, 1, 1, 1, Second}} },
		"over the limit of 10000000 precedenc":  func(s *System) { s.JLDs = append(slices.Repeat([]JLD{{0, 1, 1, 1, 20}}, 4), JLD{0, 1, 1, 1, 6e7}) },
		"jitter -1 ns is negative":              func(s *System) { s.Tasks[0].Jitter = -1 },
		"max_period is for a sporadic task":     func(s *System) { s.Tasks[0].MaxPeriod = 10 },
		"max_period 9 ns is under its period":   func(s *System) { s.Tasks[0].Sporadic, s.Tasks[0].MaxPeriod = true, 9 },
		"may wait for it without end":           func(s *System) { s.Tasks[0].Sporadic, s.Chains = true, []Chain{{Tasks: []int{0, 1}}} },
		"sporadic, so it has no job to name":    func(s *System) { s.Tasks[0].Sporadic, s.JLDs = true, []JLD{{0, 1, 1, 1, 20}} },
		"no task has a priority":                func(s *System) { s.Scheduler = FixedPriority },
		`task "t2": it has no priority`:         func(s *System) { s.Scheduler = FixedPriority; s.Tasks[0].SetPriority(0) },
		"non-preemptive task is analysed only":  func(s *System) { s.Tasks[0].NonPreemptive = true },
		"blocking is analysed only":             func(s *System) { s.Tasks[0].Blocking = 1 },
		"weight -1 is not between":              func(s *System) { s.Chains = []Chain{{Tasks: []int{0}, Weight: new(-1.0)}} },
		"release 9 ns lies outside job 2":       func(s *System) { s.Windows = []Window{{0, 2, 9, 0, 20}} },
		"deadline 21 ns lies outside job 2":     func(s *System) { s.Windows = []Window{{0, 2, 0, 21, 20}} },
		"hyperperiod 15 ns is no multiple":      func(s *System) { s.Windows = []Window{{0, 1, 1, 0, 15}} },
		"window 1: with its hyperperiod of 1 s": func(s *System) { s.Windows = []Window{{0, 1, 1, 0, Second}} },
	} {
		s := withPeriods(10, 20)
		change(s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := (*System)(nil).Validate(); err == nil {
		t.Error("a nil system passed")
	}
}

func TestAwkwardPeriodsRunFree(t *testing.T) {
	for _, c := range []struct {
		s           *System
		free        []bool
		hyperperiod Time
	}{
		{withPeriods(1, arith.MaxJobs-1), []bool{false, false}, arith.MaxJobs - 1},
		{withPeriods(1, arith.MaxJobs), []bool{true, false}, arith.MaxJobs},
		{withPeriods(Millisecond, 33_333*Microsecond, Second), []bool{false, true, false}, Second},
		{withPeriods(999_999_937, 999_999_929, 999_999_893), []bool{true, true, false}, 999_999_893},
	} {
		if err := c.s.Validate(); err != nil || !slices.Equal(c.s.FreeRunning(), c.free) || c.s.Hyperperiod() != c.hyperperiod {
			t.Errorf("%v: got %v in %v, and the error %v", c.s.Tasks, c.s.FreeRunning(), c.s.Hyperperiod(), err)
		}
	}
}

func TestAssignPriorities(t *testing.T) {
	for rule, want := range map[string][]int{"rate-monotonic": {2, 3, 1}, "deadline-monotonic": {1, 2, 3}} {
		s := withPeriods(20, 10, 20)
		s.Tasks[2].Deadline = 5
		if err := s.AssignPriorities(rule); err != nil {
			t.Fatal(err)
		}
		if got := []int{s.Tasks[0].Priority, s.Tasks[1].Priority, s.Tasks[2].Priority}; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", rule, got, want)
		}
	}
}

func BenchmarkValidate(b *testing.B) {
	s := withPeriods(slices.Repeat([]Time{Millisecond}, 40)...)
	b.ReportAllocs()
	for b.Loop() {
		if err := s.Validate(); err != nil {
			b.Fatal(err)
		}
	}
}
