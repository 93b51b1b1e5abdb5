package jobs_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

func layout() *jobs.Layout {
	return jobs.NewLayout(&system.System{Tasks: []system.Task{
		{Name: "a", Period: 10, WCET: 1, Offset: 25}, {Name: "b", Period: 20, WCET: 1}, {Name: "c", Period: 240, WCET: 1},
	}})
}

func TestFoldTakesTheShortestHyperperiod(t *testing.T) {
	l := layout()
	for _, h := range []system.Time{20, 40, 60, 80, 120, 240} {
		want := system.JLD{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 2, Hyperperiod: h}
		if got := l.Fold(slices.Collect(l.Expand(want))); !slices.Equal(got, []system.JLD{want}) {
			t.Errorf("%v folds into %v", want, got)
		}
	}
}

func TestFoldKeepsExactlyThePrecedences(t *testing.T) {
	l := layout()
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var ps, again []jobs.Precedence
		for range rng.IntN(8) {
			pred := rng.IntN(2)
			h := []system.Time{20, 40, 60, 80, 120, 240}[rng.IntN(6)]
			ps = slices.AppendSeq(ps, l.Expand(system.JLD{Pred: pred, Succ: 1 - pred, PredJob: 1 + rng.Int64N(4), SuccJob: 1 + rng.Int64N(4), Hyperperiod: h}))
		}
		for _, j := range l.Fold(ps) {
			if j.PredJob < 1 || j.SuccJob < 1 {
				t.Fatalf("seed %d: %v has a job number below 1", seed, j)
			}
			again = slices.AppendSeq(again, l.Expand(j))
		}
		slices.SortFunc(ps, jobs.Compare)
		slices.SortFunc(again, jobs.Compare)
		if ps = slices.Compact(ps); !slices.Equal(ps, again) {
			t.Fatalf("seed %d: %v came back as %v", seed, ps, again)
		}
	}
}
