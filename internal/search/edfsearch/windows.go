package edfsearch

import (
	"context"
	"slices"
	"sync"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/search/windowsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// smallSize is the size up to which the exact search is the better of the two searches
// for windows. maxLocalSize and maxLocalJobs bound the memory of the other.
const smallSize, maxLocalSize, maxLocalJobs = 5000, 4_000_000, 500_000

// localSteps is how many steps of the local search take as long as one of the exact search.
const localSteps = 3

// Small reports whether the exact search is likely to decide the system.
func (s *Search) Small() bool { return s.question(Budgets(s.bare.System)).Size() <= smallSize }

// TakesWindows reports whether the system is small enough for one of the searches for
// windows.
func (s *Search) TakesWindows() bool {
	size := jldmodel.Question{Bare: s.bare, Budgets: Budgets(s.bare.System), FreeWindows: true}.Size()
	return size <= jldmodel.MaxSize || size <= maxLocalSize && s.bare.Slots() <= maxLocalJobs
}

// FreeWindows lets the search go on with any smaller windows. A refutation then holds
// for all of them. Its local search runs so many walkers at once.
func (s *Search) FreeWindows(walkers int, seed uint64) {
	s.freeWindows, s.walkers, s.seed, s.Nearest = true, walkers, seed, nil
	if !slices.ContainsFunc(slices.Concat(s.Best.Own(), s.Best.Added()), func(p jobs.Precedence) bool { return s.bare.NeedsSplit(p.Pred, p.Succ) }) {
		return
	}
	// From here on, windows hold the split times.
	ctx, cancel := s.Best.Patience()
	defer cancel()
	table := s.Best.System.WithJLDs(s.Best.Fold(s.Best.Added()))
	table.Chains = nil
	if windows, err := verify.Pin(ctx, table, s.Best.Tick); err == nil {
		s.Best = s.bare.Narrowed(windows).Fresh(slices.DeleteFunc(s.Best.Added(), func(p jobs.Precedence) bool { return s.bare.NeedsSplit(p.Pred, p.Succ) }))
	}
}

// walkable reports whether the local search can start from Best.
func (s *Search) walkable(budgets []system.Time) bool {
	return s.freeWindows && s.bare.Slots() <= maxLocalJobs && s.question(budgets).Size() <= maxLocalSize && !needsSplit(s.Best, s.Best.Added())
}

// local returns a local search that starts from Best, or nil if there can be none.
func (s *Search) local(budgets []system.Time, weights []float64) *windowsearch.Search {
	if !s.walkable(budgets) {
		return nil
	}
	s.seed++
	s.steps -= s.question(budgets).Size()
	return windowsearch.New(s.bare, s.Best, budgets, weights, s.walkers, s.seed)
}

// walk runs a local search for about so many steps, and returns its best table if that
// has improved.
func (s *Search) walk(ctx context.Context, local *windowsearch.Search, steps int64) *state.State {
	const round = 10_000_000
	improved := false
	for ; local != nil && steps > 0 && s.steps > 0 && !local.Done() && ctx.Err() == nil; steps -= round {
		before := local.Steps()
		if local.Run(ctx, localSteps*min(steps, round)) {
			if improved = true; s.Improved != nil {
				s.Improved(local.Met())
			}
		}
		s.steps -= (local.Steps() - before) / localSteps
	}
	if !improved {
		return nil
	}
	return local.Best()
}

// meetByWindows takes turns between the two searches, each turn longer than the last.
func (s *Search) meetByWindows(ctx context.Context, budgets []system.Time, steps int64) jldmodel.Verdict {
	end, small := max(s.steps-steps, 0), s.Small()
	local := sync.OnceValue(func() *windowsearch.Search { return s.local(budgets, slices.Repeat([]float64{1}, len(budgets))) })
	for turn := int64(firstSteps); s.steps > end && ctx.Err() == nil; turn = min(3*turn, s.steps) {
		walk, left := 8*turn, s.steps
		if small || turn > firstSteps || local() == nil {
			if verdict := s.decide(ctx, budgets, min(turn, s.steps-end)); verdict != jldmodel.Open {
				return verdict
			}
		}
		if small {
			walk = turn / 4
		}
		if best := s.walk(ctx, local(), min(walk, s.steps-end)); best != nil {
			if s.Closest = best; best.Over(budgets) < 0 {
				s.take(best)
				return jldmodel.Feasible
			}
		}
		if !small && s.Closest != nil && local() != nil && local().Begun() && s.oneIsImpossible(ctx, budgets, turn) {
			return jldmodel.Infeasible
		}
		if s.steps == left {
			break // Neither search has anything left to try.
		}
	}
	return jldmodel.Open
}

// oneIsImpossible looks, within about so many steps, for a chain that Closest misses and
// that no windows meet even alone.
func (s *Search) oneIsImpossible(ctx context.Context, budgets []system.Time, steps int64) bool {
	missed := slices.DeleteFunc(chainsOf(budgets), func(chain int) bool { return s.Closest.Latency(chain) <= budgets[chain] })
	p := s.prober(budgets, steps)
	defer p.close()
	return slices.ContainsFunc(missed, func(chain int) bool { return p.ask(ctx, []int{chain}, steps/4) == jldmodel.Infeasible })
}
