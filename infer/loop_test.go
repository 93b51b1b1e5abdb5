package infer

import (
	"context"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

func TestTemperatureLadder(t *testing.T) {
	for retry, want := range [][]float64{
		{0.01, 0.1, 0.3, 0.5, 0.8, 1, 1.5, 2, 3, 5, 5},
		{0.5, 0.8, 1, 1.5, 2, 3, 5, 5},
		{1.5, 2, 3, 5, 5},
		{1.5, 2},
	} {
		for attempt, theta := range want {
			if got := temperature(attempt, retry); got != theta {
				t.Errorf("attempt %d of retry %d is at %v, want %v", attempt, retry, got, theta)
			}
		}
	}
}

// sameRate returns tasks with a period of 10 and a WCET of 1, and the chains.
func sameRate(chains ...system.Chain) *system.System {
	s := &system.System{Chains: chains}
	for _, name := range []string{"a", "b", "c"} {
		s.Tasks = append(s.Tasks, system.Task{Name: name, Period: 10, WCET: 1})
	}
	return s
}

func before(pred, succ int) system.JLD {
	return system.JLD{Pred: pred, Succ: succ, PredJob: 1, SuccJob: 1, Hyperperiod: 10}
}

// runLoop runs Algorithm 1 with K=3 and S=2 on a scripted generator.
func runLoop(t *testing.T, s *system.System, script func(chain, attempt, retry int) []system.JLD) *Result {
	t.Helper()
	loop := generateAndVerify(func(*state.State, Options) generator {
		return generator{draw: func(_ context.Context, chain, attempt, retry int) []system.JLD {
			return script(chain, attempt, retry)
		}}
	})
	r, err := Synthesize(t.Context(), s, Options{Proposer: method{propose: loop}, Attempts: 3, Retries: 2})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestLoopRetriesWhenCandidatesCollide(t *testing.T) {
	s := sameRate(
		system.Chain{Name: "down", Tasks: []int{0, 1, 2}, Budget: 20},
		system.Chain{Name: "up", Tasks: []int{1, 0}, Budget: 10},
		system.Chain{Name: "free", Tasks: []int{2, 0}},
	)
	r := runLoop(t, s, func(chain, attempt, retry int) []system.JLD {
		if chain == 1 {
			return []system.JLD{before(1, 0)}
		}
		if attempt == 0 {
			return nil
		}
		return []system.JLD{before(retry, retry+1)}
	})
	accepted := func(attempts int) ChainResult { return ChainResult{attempts, 1, 1, true, true} }
	if want := []ChainResult{accepted(4), accepted(2), {0, 0, 0, true, true}}; r.Status != Valid || !slices.Equal(r.Chains, want) {
		t.Errorf("%s with %+v, want valid with %+v", r.Status, r.Chains, want)
	}
}

func TestBestEffortIsRescuedByTheUnion(t *testing.T) {
	s := sameRate(
		system.Chain{Name: "long", Tasks: []int{0, 1, 2}, Budget: 10},
		system.Chain{Name: "short", Tasks: []int{1, 2}, Budget: 10},
	)
	r := runLoop(t, s, func(chain, attempt, _ int) []system.JLD {
		if chain == 1 {
			return []system.JLD{before(1, 2)}
		}
		return [][]system.JLD{{before(0, 1), before(1, 0)}, {before(0, 1)}, nil}[attempt]
	})
	if want := (ChainResult{3, 1, 1, true, true}); r.Status != Valid || r.Chains[0] != want {
		t.Errorf("%s with %+v, want valid with %+v", r.Status, r.Chains[0], want)
	}
}

func TestUnsolvedKeepsTheCandidatesThatFitAndReportsAll(t *testing.T) {
	s := sameRate(
		system.Chain{Name: "down", Tasks: []int{0, 1}, Budget: 10},
		system.Chain{Name: "up", Tasks: []int{1, 0}, Budget: 10},
		system.Chain{Name: "on", Tasks: []int{1, 2}, Budget: 10},
	)
	r := runLoop(t, s, func(chain, _, _ int) []system.JLD {
		return []system.JLD{before(s.Chains[chain].Tasks[0], s.Chains[chain].Tasks[1])}
	})
	if want := []system.JLD{before(0, 1), before(1, 2)}; r.Status != Unsolved || !slices.Equal(r.System.JLDs, want) {
		t.Errorf("%s with %v, want unsolved with %v", r.Status, r.System.JLDs, want)
	}
	if !r.Chains[1].WithinBudget || r.Check.Chains[1].WithinBudget {
		t.Errorf("the chain left out has %+v, and the verdict %+v", r.Chains[1], r.Check.Chains[1])
	}
}
