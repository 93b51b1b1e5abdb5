package fixedsearch_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// BenchmarkSearches counts the systems of 40 that each search solves in 100 ms, on one
// thread. The rivals are plain versions, kept only for this comparison.
func BenchmarkSearches(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	searches := []struct {
		name  string
		solve func(context.Context, *system.System) bool
	}{{"precedences", byPrecedences}, {"releases", byReleases}, {"steps", inSteps}, {"paths", byPaths}}
	for _, name := range []string{"fixed-tight", "fixed-cores"} {
		systems := suite(b, name, 40)
		for _, search := range searches {
			b.Run(name+"/"+search.name, func(b *testing.B) {
				solved := 0
				for n := range b.N * len(systems) {
					ctx, cancel := context.WithTimeout(b.Context(), 100*time.Millisecond)
					if search.solve(ctx, systems[n%len(systems)]) {
						solved++
					}
					cancel()
				}
				b.ReportMetric(float64(solved)/float64(b.N), "valid")
			})
		}
	}
}

func byPaths(ctx context.Context, s *system.System) bool {
	search := fixedsearch.New(ctx, jobs.NewLayout(s), fixedsearch.Options{Work: math.MaxInt64})
	return search != nil && search.Meet(ctx, math.MaxInt64)
}

// inSteps is byPaths for budgets that come down from the latencies as they stand.
func inSteps(ctx context.Context, s *system.System) bool {
	search := fixedsearch.New(ctx, jobs.NewLayout(s), fixedsearch.Options{Work: math.MaxInt64})
	if search == nil {
		return false
	}
	for share := system.Time(8); share >= 0; share-- {
		goal := budgets(s)
		for chain, budget := range goal {
			goal[chain] += max(search.Latency(chain)-budget, 0) * share / (share + 1)
		}
		if search.Probe(ctx, goal, math.MaxInt64) != bisect.Met {
			return false
		}
	}
	return true
}

// keeps is the rivals' rule for annealing, on the sum of the shares by which budgets are missed.
func keeps(before, after float64, rng *rand.Rand) bool { return after <= before+0.004*rng.ExpFloat64() }

// byReleases gives any one job another release, whether or not it is on a late path.
func byReleases(ctx context.Context, s *system.System) bool {
	t, rng, cost := releases.New(ctx, jobs.NewLayout(s), 1), rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	for cost > 0 && ctx.Err() == nil {
		slot := rng.IntN(t.Slots())
		at := t.Earliest[slot] + system.Time(rng.Int64N(int64(t.Latest[slot]-t.Earliest[slot])+1))
		if task := rng.IntN(len(s.Tasks)); rng.IntN(3) > 0 {
			j := t.JobAt(task, at)
			at = min(max([]system.Time{t.FinishOf(j), t.ReleaseOf(j)}[rng.IntN(2)], t.Earliest[slot]), t.Latest[slot])
		}
		t.Set(int32(slot), at)
		t.Update()
		now := 0.0
		for _, c := range t.Chains {
			now += c.Excess / float64(c.Budget)
		}
		if t.Fault == 0 && keeps(cost, now, rng) {
			t.Commit()
			cost = now
		} else {
			t.Undo()
		}
	}
	return cost == 0
}

// byPrecedences cuts a worst path or drops a JLD, and has the verifier find the releases.
func byPrecedences(ctx context.Context, s *system.System) bool {
	l, rng, cost := jobs.NewLayout(s), rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	var kept, next []system.JLD
	var late [][]verify.Job
	for ctx.Err() == nil {
		if result, err := verify.Check(s.WithJLDs(next)); err == nil && result.Valid {
			return true
		} else if err == nil && result.Schedulable {
			now, paths := 0.0, [][]verify.Job(nil)
			for i, c := range result.Chains {
				if !c.WithinBudget {
					now, paths = now+float64(c.Latency)/float64(s.Chains[i].Budget)-1, append(paths, c.WorstPath)
				}
			}
			if keeps(cost, now, rng) {
				kept, late, cost = next, paths, now
			}
		}
		if next = slices.Clone(kept); len(next) > 0 && rng.IntN(3) == 0 {
			drop := rng.IntN(len(next))
			next = slices.Delete(next, drop, drop+1)
			continue
		}
		path := late[rng.IntN(len(late))]
		level := rng.IntN(len(path) - 1)
		from, to := path[level], path[level+1]
		next = append(next, l.JLD(jobs.Precedence{Pred: from.Task, Succ: to.Task, PredIndex: from.Number, SuccIndex: to.Number - 1}, l.Hyperperiod))
	}
	return false
}
