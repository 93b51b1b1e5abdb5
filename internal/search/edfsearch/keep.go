package edfsearch

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/search/windowsearch"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A keeper looks for the table that meets the greatest weight of budgets.
//
// Each set of chains that cannot be met together, a conflict, must lose one. So the
// cheapest way to lose one of each bounds the weight, and if the other chains can then
// be met, that is the optimum. If not, they hold another conflict (Davies and Bacchus,
// 2011). Between such steps it adds single chains to the best table.
type keeper struct {
	*prober
	// worth is each chain's weight, and a little, so that of equal weights the most
	// budgets are met.
	weights, worth []float64
	conflicts      []conflict
	// kept holds which chains the parent's Best meets.
	kept  []bool
	local *windowsearch.Search
	// undecided is set when a question of this round ran out of steps.
	undecided bool
	// asked counts the tries at each set of suspects.
	asked map[string]int
}

// A conflict holds chains that the search cannot meet together. It is a proof unless
// that rests on missing split times, or on an awkward period.
type conflict struct {
	chains []int
	proven bool
}

// KeepMost leaves in Best the table that meets the greatest weight of budgets that it
// can. It returns sets of chains that are proven to conflict, some of them single, and
// a weight that no table exceeds.
func (s *Search) KeepMost(ctx context.Context, budgets []system.Time) (conflicts [][]int, most float64) {
	k := newKeeper(s, budgets)
	defer k.close()
	small, settled := s.Small(), false
	for steps := int64(firstSteps); !settled && k.steps > 0 && ctx.Err() == nil; steps = min(3*steps, k.steps) {
		k.undecided = false
		left := k.steps
		if small || k.local == nil {
			k.tryAlone(ctx, steps)
			k.tryAdding(ctx, steps)
			settled = k.tryCheapest(ctx, steps) || !k.undecided || s.TooLarge() != ""
			if !settled {
				k.walk(ctx, steps)
			}
		} else {
			settled = k.walkLarge(ctx, steps)
		}
		// A round that takes no step has nothing left to try, and neither would the next.
		settled = settled || k.steps == left
	}
	if small {
		// That finds a conflict for each chain that the last table has lost.
		k.tryAdding(ctx, probeSteps)
	}
	for _, c := range k.conflicts {
		if c.proven {
			conflicts = append(conflicts, c.chains)
		}
	}
	lost, complete := cheapestHit(conflicts, k.weights)
	for _, chain := range chainsOf(budgets) {
		if !complete || !slices.Contains(lost, chain) {
			most += k.weights[chain]
		}
	}
	return conflicts, most
}

func newKeeper(s *Search, budgets []system.Time) *keeper {
	k := &keeper{prober: s.prober(budgets, s.steps), asked: map[string]int{}}
	weights, heaviest := make([]float64, len(budgets)), 0.0
	for chain, c := range s.bare.System.Chains {
		weights[chain], heaviest = c.Importance(), max(heaviest, c.Importance())
	}
	for _, weight := range weights {
		k.worth = append(k.worth, weight/cmp.Or(heaviest, 1)+1e-10)
	}
	k.weights = weights
	k.kept, k.Improved, k.local = k.met[0], s.Improved, k.prober.local(budgets, weights)
	k.found = func(st *state.State, met []bool) {
		if k.worthOf(k.missed(met)) < k.worthOf(k.missed(k.kept))-1e-11 {
			s.Best, k.kept = st, met
		}
	}
	return k
}

// missed returns the open chains that are not met.
func (k *keeper) missed(met []bool) []int {
	return slices.DeleteFunc(slices.Clone(k.open), func(chain int) bool { return met[chain] })
}

func (k *keeper) worthOf(chains []int) (sum float64) {
	for _, chain := range chains {
		sum += k.worth[chain]
	}
	return sum
}

// unbeaten reports whether losing some chains is no better than the best table.
func (k *keeper) unbeaten(lost []int) bool {
	return k.worthOf(k.missed(k.kept)) <= k.worthOf(lost)+1e-11
}

func (k *keeper) walk(ctx context.Context, steps int64) {
	if best := k.prober.walk(ctx, k.local, steps); best != nil {
		k.see(best)
	}
}

// try decides whether some chains can be met together, and learns a conflict if not.
func (k *keeper) try(ctx context.Context, chains []int, steps int64) jldmodel.Verdict {
	for _, c := range k.conflicts {
		if !slices.ContainsFunc(c.chains, func(chain int) bool { return !slices.Contains(chains, chain) }) {
			return jldmodel.Exhausted
		}
	}
	k.Best = k.parent.Best
	verdict := k.ask(ctx, chains, steps)
	switch verdict {
	case jldmodel.Open:
		k.undecided = true
	case jldmodel.Infeasible, jldmodel.Exhausted:
		chains, verdict, _ = k.narrow(ctx, chains, verdict, steps)
		k.conflicts = append(k.conflicts, conflict{chains, verdict == jldmodel.Infeasible})
		if len(chains) == 1 && k.local != nil {
			k.local.Forget(chains[0])
		}
	case jldmodel.Feasible:
	}
	return verdict
}

// tryAlone asks about each chain that the best table misses, by itself.
func (k *keeper) tryAlone(ctx context.Context, steps int64) {
	for _, chain := range k.missed(k.kept) {
		k.try(ctx, []int{chain}, steps)
	}
}

// tryAdding asks about each such chain together with those that are met, heaviest first.
func (k *keeper) tryAdding(ctx context.Context, steps int64) {
	missed := k.missed(k.kept)
	slices.SortStableFunc(missed, func(a, b int) int { return cmp.Compare(k.worth[b], k.worth[a]) })
	for _, chain := range missed {
		k.try(ctx, slices.DeleteFunc(slices.Clone(k.open), func(other int) bool { return other != chain && !k.kept[other] }), steps)
	}
}

// cheapest returns the cheapest chains to lose so that no known conflict is whole, or
// false if that is too hard to tell.
func (k *keeper) cheapest() ([]int, bool) {
	sets := make([][]int, len(k.conflicts))
	for i, c := range k.conflicts {
		sets[i] = c.chains
	}
	return cheapestHit(sets, k.worth)
}

// tryCheapest asks about all but the cheapest chains to lose, until that is undecided.
// It reports whether nothing can beat the best table.
func (k *keeper) tryCheapest(ctx context.Context, steps int64) bool {
	for {
		lost, complete := k.cheapest()
		if k.unbeaten(lost) {
			return complete
		}
		if k.try(ctx, slices.DeleteFunc(slices.Clone(k.open), func(chain int) bool { return slices.Contains(lost, chain) }), steps) == jldmodel.Open {
			return false
		}
	}
}

// walkLarge is a round for a large system with free windows. The local search has
// most of it, and the exact search asks only about a few chains at a time.
func (k *keeper) walkLarge(ctx context.Context, steps int64) (settled bool) {
	const mostWalked, mostAsked, mostTries = 40_000_000, 8_000_000, 3
	if k.walk(ctx, min(10*steps, mostWalked)); !k.local.Begun() {
		return false
	}
	var questions [][]int
	for _, chain := range k.missed(k.kept) {
		for _, suspects := range k.local.Suspects(chain) {
			questions = append(questions, slices.DeleteFunc(suspects, func(other int) bool { return !slices.Contains(k.open, other) }))
		}
	}
	// A question is asked again with more steps until it is decided. Chains by themselves
	// come first, as they are the likeliest to be refuted.
	tries := func(chains []int) int { return k.asked[fmt.Sprint(chains)] }
	slices.SortStableFunc(questions, func(a, b []int) int { return cmp.Compare(tries(a)+min(len(a), 3), tries(b)+min(len(b), 3)) })
	for end := k.steps - min(2*steps, mostAsked); len(questions) > 0 && k.steps > end; questions = questions[1:] {
		if chains := questions[0]; tries(chains) < mostTries {
			if k.asked[fmt.Sprint(chains)]++; k.try(ctx, chains, firstSteps/8<<(2*tries(chains))) != jldmodel.Open {
				k.asked[fmt.Sprint(chains)] = mostTries
			}
		}
	}
	lost, complete := k.cheapest()
	return complete && k.unbeaten(lost) || k.local.Done()
}
