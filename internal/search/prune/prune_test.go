package prune_test

import (
	"testing"

	"github.com/jldsynth/jldsynth/internal/search/prune"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// In a chain of three tasks at 10, 10 and 40, the slow job's age falls by 10 for each
// newer job that it reads.
func fastToSlow(t *testing.T, own []system.JLD, ps ...jobs.Precedence) (*state.State, []system.Time) {
	t.Helper()
	s := &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 10, WCET: 1}, {Name: "b", Period: 10, WCET: 1}, {Name: "c", Period: 40, WCET: 1}},
		Chains: []system.Chain{{Name: "abc", Tasks: []int{0, 1, 2}, Budget: 40}},
		JLDs:   own,
	}
	st := state.Load(s, ps)
	if st.Len() != len(ps) || !st.WithinBudgets() {
		t.Fatalf("the fixture has %d precedences and latency %d", st.Len(), st.Latency(0))
	}
	return st, []system.Time{40}
}

func TestTradeReplacesTwoPrecedencesThatDropMustKeep(t *testing.T) {
	st, limits := fastToSlow(t, nil, jobs.Precedence{Pred: 0, Succ: 1}, jobs.Precedence{Pred: 1, Succ: 2},
		jobs.Precedence{Pred: 0, Succ: 1, PredIndex: 2, SuccIndex: 2})
	if prune.Drop(t.Context(), st, limits); st.Len() != 2 {
		t.Fatalf("Drop left %v, want the two on the path", st.Added())
	}
	if prune.Trade(t.Context(), st, limits); st.Len() != 1 || !st.WithinBudgets() || !st.Schedulable() {
		t.Errorf("Trade left %v with latency %d", st.Added(), st.Latency(0))
	}
}

func TestOwnJLDsStayEvenWhenSpare(t *testing.T) {
	own := []system.JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: 10}}
	st, limits := fastToSlow(t, own, jobs.Precedence{Pred: 1, Succ: 2, PredIndex: 3})
	prune.Trade(t.Context(), st, limits)
	prune.Drop(t.Context(), st, limits)
	if got := st.Oldest(0, 1, 1); got != 1 || st.Len() != 1 {
		t.Errorf("job 2 of b reads job %d of a, with %v added", got+1, st.Added())
	}
}
