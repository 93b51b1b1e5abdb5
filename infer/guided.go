package infer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// guidedNoise is the temperature of every guided attempt but the first.
const guidedNoise = 0.5

func proposeGuided(ctx context.Context, st *state.State, opts Options) (Proposal, error) {
	used, _ := newGuide(st, opts).attempts(ctx, opts.Attempts)
	return Proposal{JLDs: st.Fold(st.Added()), attempts: used}, nil
}

// A guide decodes chain after chain, each on top of the JLDs of those before it,
// and keeps the whole system schedulable.
type guide struct {
	*decoder
	// careful is set once the verifier has found no split times for an attempt. From
	// then on it is asked after every chain.
	careful bool
}

func newGuide(st *state.State, opts Options) *guide {
	return &guide{decoder: newDecoder(st, opts, true)}
}

// attempts makes up to n attempts on top of the state, and leaves the best one in
// it. It returns the number made, and whether the best one meets every budget.
func (g *guide) attempts(ctx context.Context, n int) (used int, solved bool) {
	start, order := g.st.Mark(), g.firstOrder()
	var best []system.JLD
	least := shortfallOf(g.st)
	for temperature := 0.0; used < n && least.chains > 0 && ctx.Err() == nil; temperature = guidedNoise {
		added := g.attempt(ctx, order, temperature)
		used++
		if !g.careful && shortfallOf(g.st).less(least) && !g.splittable() {
			g.st.Undo(start)
			g.careful = true
			added = g.attempt(ctx, order, temperature)
		}
		if miss := shortfallOf(g.st); miss.less(least) {
			if miss.chains == 0 {
				return used, true
			}
			best, least = added, miss
		}
		g.reorder(order)
		g.st.Undo(start)
	}
	for _, j := range best {
		g.st.AddJLD(j)
	}
	return used, least.chains == 0
}

// attempt decodes the chains in order, and returns the JLDs that it added. A chain
// that failed gets a second turn, as the JLDs of later chains can open a way for it.
func (g *guide) attempt(ctx context.Context, order []int, temperature float64) (added []system.JLD) {
	failedAt := make([]system.Time, len(g.st.System.Chains))
	for _, chain := range slices.Concat(order, order) {
		if ctx.Err() != nil || timingOf(g.st).Excess(chain) == failedAt[chain] {
			continue
		}
		mark := g.st.Mark()
		jlds := g.decode(ctx, chain, temperature)
		if g.careful && len(jlds) > 0 && !g.splittable() {
			g.st.Undo(mark)
			continue
		}
		added, failedAt[chain] = append(added, jlds...), timingOf(g.st).Excess(chain)
	}
	return added
}

// firstOrder returns the chains over budget, those with the least margin first.
// Those that only the JLDs of other chains can rescue come last.
func (g *guide) firstOrder() []int {
	var order []int
	margins := make([]system.Time, len(g.st.System.Chains))
	t := timingOf(g.st)
	for chain := range margins {
		if t.Excess(chain) == 0 {
			continue
		}
		order = append(order, chain)
		if margins[chain] = features.Margin(g.st, chain); margins[chain] < 0 {
			margins[chain] = math.MaxInt64
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(margins[a], margins[b]) })
	return order
}

// reorder shuffles the chains, and then puts those that just failed first.
func (g *guide) reorder(order []int) {
	g.rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	t := timingOf(g.st)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(min(t.Excess(b), 1), min(t.Excess(a), 1)) })
}

// splittable reports whether the verifier can schedule the state's precedences.
func (g *guide) splittable() bool { return edfsearch.Splittable(g.st, g.st.Added()) }

// A shortfall says how far a system is from meeting its budgets.
type shortfall struct {
	// chains counts those over budget, and excess adds up by what share of it.
	chains int
	excess float64
}

func shortfallOf(st *state.State) (s shortfall) {
	t := timingOf(st)
	for i, c := range st.System.Chains {
		if excess := t.Excess(i); excess > 0 {
			s.chains++
			s.excess += float64(excess) / float64(c.Budget)
		}
	}
	return s
}

func (s shortfall) less(o shortfall) bool {
	return cmp.Or(cmp.Compare(s.chains, o.chains), cmp.Compare(s.excess, o.excess)) < 0
}
