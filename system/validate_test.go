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
		"the system has no tasks":              func(s *System) { s.Tasks = nil },
		`unknown time unit "min"`:              func(s *System) { s.Unit = "min" },
		"task 2: it has no name":               func(s *System) { s.Tasks[1].Name = "" },
		"deadline 11 ns is over its period":    func(s *System) { s.Tasks[0].Deadline = 11 },
		"wcet 11 ns is over its deadline":      func(s *System) { s.Tasks[0].WCET = 11 },
		"offset 1000000.000000001 s is over":   func(s *System) { s.Tasks[0].Offset = arith.MaxTime + 1 },
		"chain 1: it has no tasks":             func(s *System) { s.Chains = []Chain{{}} },
		"chain 1: no task has index 2":         func(s *System) { s.Chains = []Chain{{Tasks: []int{2}}} },
		"budget -1 ns is negative":             func(s *System) { s.Chains = []Chain{{Tasks: []int{0}, Budget: -1}} },
		"unknown kind 2":                       func(s *System) { s.Chains = []Chain{{Tasks: []int{0}, Kind: 2}} },
		`chain "c": duplicate name`:            func(s *System) { s.Chains = []Chain{{Name: "c", Tasks: []int{0}}, {Name: "c", Tasks: []int{1}}} },
		"JLD 1: no task has index -1":          func(s *System) { s.JLDs = []JLD{{0, -1, 1, 1, 20}} },
		"succ_job 20000000000000001 is over":   func(s *System) { s.JLDs = []JLD{{0, 1, 1, 2e16 + 1, 20}} },
		"hyperperiod 0 is no common multiple":  func(s *System) { s.JLDs = []JLD{{0, 1, 1, 1, 0}} },
		"JLD 1: with its hyperperiod of 1 s":   func(s *System) { s.JLDs = []JLD{{0, 1, 1, 1, Second}} },
		"over the limit of 10000000 precedenc": func(s *System) { s.JLDs = append(slices.Repeat([]JLD{{0, 1, 1, 1, 20}}, 4), JLD{0, 1, 1, 1, 6e7}) },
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

func TestJobLimitIsExact(t *testing.T) {
	if err := withPeriods(1, arith.MaxJobs-1).Validate(); err != nil {
		t.Error(err)
	}
	if err := withPeriods(1, arith.MaxJobs).Validate(); err == nil {
		t.Error("one job over the limit passed")
	}
}

func TestBlownUpHyperperiod(t *testing.T) {
	const us = Microsecond
	for want, s := range map[string]*System{
		`task "t2": the hyperperiod of 33333 s holds 34366333 jobs, over the limit of 10000000, and period 33333 us is a cause: ` +
			`nearby periods that would do are 33000 us, 34000 us, 35000 us, 30000 us`: withPeriods(Millisecond, 33_333*us, Second),
		`task "t1": the hyperperiod overflows the limit of 100000000 s, and period 999999.937 us is a cause`: withPeriods(999_999_937, 999_999_929, 999_999_893),
	} {
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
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
