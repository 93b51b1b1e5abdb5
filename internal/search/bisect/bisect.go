// Package bisect lowers budgets as far as a search can meet them, under any scheduler.
//
// Start with [Minimize] and [Relax].
package bisect

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A Search holds a best answer so far, and some effort.
type Search interface {
	// Probe looks for an answer that meets budgets, within about so many steps. The best
	// answer changes only if it finds one.
	Probe(ctx context.Context, budgets []system.Time, steps int64) Outcome
	// Latency returns a chain's latency in the best answer.
	Latency(chain int) system.Time
	// Spent reports whether the effort is used up.
	Spent(ctx context.Context) bool
}

// An Outcome is how a probe ended.
type Outcome int

// The outcomes.
const (
	// Open means that the search stopped first.
	Open Outcome = iota
	// Met means that the best answer meets the budgets.
	Met
	// Refuted is a proof that no answer does.
	Refuted
	// Exhausted means that more steps would not help. It proves nothing.
	Exhausted
)

// A scale is a family of budgets that loosen as a whole number, the level, rises.
type scale struct {
	budgets func(level int64) []system.Time
	// level returns the lowest level whose budgets the best answer meets.
	level func() int64
}

// lower brings the best answer down the scale as far as it can, but not below floor. It
// returns the level reached, and the lowest level that it has not ruled out.
//
// Levels close to the answer are the hardest to decide, so each round limits its probes,
// steps over those that run out, and leaves them to the next round.
func lower(ctx context.Context, s Search, sc scale, floor int64) (level, bound int64) {
	const firstSteps, mostSteps, openProbes = 2_000_000, math.MaxInt64 / 4, 3
	level, bound = max(sc.level(), floor), floor
	for steps := int64(firstSteps); bound < level && steps < mostSteps && !s.Spent(ctx); steps *= 3 {
		low, open, refuted, exhausted := bound, 0, 0, 0
		for low < level && open < openProbes && !s.Spent(ctx) {
			probe := low + (level-low)/2
			if refuted == 2 {
				probe = level - 1 // The best may well be the least; one proof is cheaper than many.
			}
			switch s.Probe(ctx, sc.budgets(probe), steps) {
			case Met:
				level, refuted = min(max(sc.level(), floor), probe), 0
			case Refuted:
				low, bound, refuted = probe+1, probe+1, refuted+1
			case Open:
				low, open, refuted = probe+1, open+1, 0
			case Exhausted:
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
// other chains keep theirs, as they must in the best answer. Every latency is a multiple
// of unit, and none is below floor. It returns the latency reached, and a latency that
// no valid answer goes below.
func Minimize(ctx context.Context, s Search, budgets []system.Time, chain int, unit, floor system.Time) (latency, bound system.Time) {
	level, least := lower(ctx, s, scale{
		budgets: func(level int64) []system.Time {
			b := slices.Clone(budgets)
			b[chain] = system.Time(level) * unit
			return b
		},
		level: func() int64 { return int64(s.Latency(chain) / unit) },
	}, int64(floor/unit))
	return system.Time(level) * unit, system.Time(least) * unit
}

// Unity is the factor that leaves budgets as they are: factors count thousandths.
const Unity = 1000

// Relax finds the least factor on all budgets, from floor up, that it can meet. It
// returns that factor, and a factor that no valid answer goes below.
func Relax(ctx context.Context, s Search, budgets []system.Time, floor int64) (factor, bound int64) {
	return lower(ctx, s, scale{
		budgets: func(factor int64) []system.Time { return Relaxed(budgets, factor) },
		level:   func() int64 { return Factor(budgets, s.Latency) },
	}, floor)
}

// Factor returns the least factor at which each budget allows its chain's latency.
func Factor(budgets []system.Time, latency func(chain int) system.Time) (factor int64) {
	for chain, budget := range budgets {
		if budget > 0 {
			factor = max(factor, mulDiv(int64(latency(chain)), Unity, int64(budget)-1, int64(budget)))
		}
	}
	return factor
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
