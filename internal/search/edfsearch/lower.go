package edfsearch

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/system"
)

// Probe is Meet within a number of steps, for package bisect.
func (s *Search) Probe(ctx context.Context, budgets []system.Time, steps int64) bisect.Outcome {
	return [...]bisect.Outcome{
		jldmodel.Open: bisect.Open, jldmodel.Feasible: bisect.Met, jldmodel.Infeasible: bisect.Refuted, jldmodel.Exhausted: bisect.Exhausted,
	}[s.meet(ctx, budgets, steps)]
}

// Latency returns a chain's latency in Best.
func (s *Search) Latency(chain int) system.Time { return s.Best.Latency(chain) }

// Minimize lowers the latency of one chain, whatever its entry of budgets, while the
// other chains keep theirs, as they must in Best. It returns the latency reached, and
// a latency that no valid table goes below. Latencies up to above are already ruled out.
func (s *Search) Minimize(ctx context.Context, budgets []system.Time, chain int, above system.Time) (latency, bound system.Time) {
	grain, work := jldmodel.Grain(s.bare), system.Time(0)
	for _, task := range s.bare.System.Chains[chain].Tasks {
		work += s.bare.System.Tasks[task].WCET
	}
	_, bound = bisect.Minimize(ctx, s, budgets, chain, grain, max(work, above/grain*grain+grain))
	if latency = s.Latency(chain); !s.freeWindows || s.bare.Tick > 1 {
		return latency, min(bound, latency)
	}
	// Free windows can reach latencies between the grains. They seldom do, and it can
	// take very long to rule that out, so it gets one try.
	bound = min(max(bound-grain, above, work-1)+1, latency)
	less := slices.Clone(budgets)
	if less[chain] = latency - 1; bound == latency || latency-bound >= grain {
		return latency, bound
	}
	if verdict := s.meet(ctx, less, firstSteps); verdict == jldmodel.Feasible {
		return bisect.Minimize(ctx, s, budgets, chain, 1, bound)
	} else if verdict == jldmodel.Infeasible {
		bound = latency
	}
	return latency, bound
}

// Relax finds the least factor on all budgets, from bisect.Unity up, that it can meet.
// It returns that factor, and a factor that no valid table goes below.
func (s *Search) Relax(ctx context.Context, budgets []system.Time) (factor, bound int64) {
	// Many systems need no relaxing, and bisecting down to that is the long way.
	floor := int64(bisect.Unity)
	if !s.Best.WithinBudgets() && s.meet(ctx, budgets, min(s.steps/4, 20_000_000)) == jldmodel.Infeasible {
		floor++
	}
	return bisect.Relax(ctx, s, budgets, floor)
}
