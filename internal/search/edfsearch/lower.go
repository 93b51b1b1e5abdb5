package edfsearch

import (
	"context"
	"math/big"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A scale is a family of budgets that loosen as a whole number, the level, rises.
type scale struct {
	budgets func(level int64) []system.Time
	// levelOf returns the lowest level whose budgets st meets.
	levelOf func(st *state.State) int64
}

// lower brings Best down the scale as far as it can, but not below floor. It returns
// Best's level, and the lowest level that it has not ruled out.
//
// It bisects. Levels close to the answer are the hardest to decide, so each round
// limits its probes, steps over those that run out, and leaves them to the next round.
func (s *Search) lower(ctx context.Context, sc scale, floor int64) (level, bound int64) {
	const firstSteps, openProbes = 2_000_000, 3
	level, bound = max(sc.levelOf(s.Best), floor), floor
	for steps := int64(firstSteps); bound < level && !s.spent(ctx); steps = min(3*steps, s.steps) {
		low, open, refuted, exhausted := bound, 0, 0, 0
		for low < level && open < openProbes && !s.spent(ctx) {
			probe := low + (level-low)/2
			if refuted == 2 {
				probe = level - 1 // Best may well be the least; one proof is cheaper than many.
			}
			switch s.meet(ctx, sc.budgets(probe), steps) {
			case jldmodel.Feasible:
				level, refuted = min(max(sc.levelOf(s.Best), floor), probe), 0
			case jldmodel.Infeasible:
				low, bound, refuted = probe+1, probe+1, refuted+1
			case jldmodel.Open:
				low, open, refuted = probe+1, open+1, 0
			case jldmodel.Exhausted:
				low, exhausted = probe+1, exhausted+1
			}
		}
		if open == 0 && exhausted > 0 {
			break // more steps would end the same way
		}
	}
	return level, bound
}

// Minimize lowers the latency of one chain, whatever its entry of budgets, while the
// other chains keep theirs, as they must in Best. It returns the latency reached, and
// a latency that no valid set goes below. Latencies up to above are already ruled out.
func (s *Search) Minimize(ctx context.Context, budgets []system.Time, chain int, above system.Time) (latency, bound system.Time) {
	sys := s.Best.System
	tick, work := jldmodel.Grain(s.Best), system.Time(0)
	for _, task := range sys.Chains[chain].Tasks {
		work += sys.Tasks[task].WCET
	}
	level, floor := s.lower(ctx, scale{
		budgets: func(level int64) []system.Time {
			b := slices.Clone(budgets)
			b[chain] = system.Time(level) * tick
			return b
		},
		levelOf: func(st *state.State) int64 { return int64(st.Latency(chain) / tick) },
	}, int64(max(work/tick, above/tick+1)))
	return system.Time(level) * tick, system.Time(floor) * tick
}

// Unity is the factor that leaves budgets as they are: factors count thousandths.
const Unity = 1000

// Relax finds the least factor on all budgets, from Unity up, that it can meet. It
// returns that factor, and a factor that no valid set goes below.
func (s *Search) Relax(ctx context.Context, budgets []system.Time) (factor, bound int64) {
	// Many systems need no relaxing, and bisecting down to that is the long way.
	floor := int64(Unity)
	if !s.Best.WithinBudgets() && s.meet(ctx, budgets, min(s.steps/4, 20_000_000)) == jldmodel.Infeasible {
		floor++
	}
	return s.lower(ctx, scale{
		budgets: func(factor int64) []system.Time { return Relaxed(budgets, factor) },
		levelOf: func(st *state.State) (factor int64) {
			for chain, budget := range budgets {
				if budget > 0 {
					factor = max(factor, mulDiv(int64(st.Latency(chain)), Unity, int64(budget)-1, int64(budget)))
				}
			}
			return factor
		},
	}, floor)
}

// Relaxed returns budgets times a factor, rounded down.
func Relaxed(budgets []system.Time, factor int64) []system.Time {
	relaxed := make([]system.Time, len(budgets))
	for i, b := range budgets {
		relaxed[i] = system.Time(mulDiv(int64(b), factor, 0, Unity))
	}
	return relaxed
}

// mulDiv returns (a*b + c) / d rounded down, for numbers that are not negative, or a
// number above every latency if that is less.
func mulDiv(a, b, c, d int64) int64 {
	const ceiling = 1 << 62
	x := big.NewInt(a)
	x.Mul(x, big.NewInt(b)).Add(x, big.NewInt(c)).Quo(x, big.NewInt(d))
	if !x.IsInt64() {
		return ceiling
	}
	return min(x.Int64(), ceiling)
}
