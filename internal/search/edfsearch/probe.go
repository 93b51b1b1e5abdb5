package edfsearch

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// firstSteps is the effort of a first try at one question, and probeSteps that of a
// question that is asked only once.
const firstSteps, probeSteps = 2_000_000, 5_000_000

// A prober asks which sets of chains can be met together, and leaves the Best of its
// parent alone.
type prober struct {
	Search
	parent  *Search
	given   int64
	budgets []system.Time
	// open holds the chains that are over their budgets with nothing added. The others
	// are within theirs whatever is added.
	open []int
	// met holds, for each table that was seen, which chains it meets.
	met [][]bool
	// found, if set, hears of each of those tables.
	found func(*state.State, []bool)
}

// prober returns a prober that takes at most so many steps.
func (s *Search) prober(budgets []system.Time, steps int64) *prober {
	p := &prober{Search: *s, parent: s, given: steps, budgets: budgets}
	p.steps, p.Improved = steps, nil
	bare := s.bare.Fresh(nil)
	p.open = slices.DeleteFunc(chainsOf(budgets), func(chain int) bool { return bare.Latency(chain) <= budgets[chain] })
	if p.see(s.Best); s.Closest != nil {
		p.see(s.Closest)
	}
	return p
}

// close charges the steps taken to the parent.
func (p *prober) close() { p.parent.steps -= p.given - p.steps }

// chainsOf returns the chains that have a budget.
func chainsOf(budgets []system.Time) (chains []int) {
	for chain, budget := range budgets {
		if budget > 0 {
			chains = append(chains, chain)
		}
	}
	return chains
}

// only returns the budgets of some chains, and 0 for the others.
func (p *prober) only(chains ...int) []system.Time {
	budgets := make([]system.Time, len(p.budgets))
	for _, chain := range chains {
		budgets[chain] = p.budgets[chain]
	}
	return budgets
}

func (p *prober) see(st *state.State) {
	met := make([]bool, len(p.budgets))
	for _, chain := range p.open {
		met[chain] = st.Latency(chain) <= p.budgets[chain]
	}
	if p.met = append(p.met, met); p.found != nil {
		p.found(st, met)
	}
}

// ask decides whether some open chains can be met together. It leaves out the search
// where a table that it has seen shows the answer.
func (p *prober) ask(ctx context.Context, chains []int, steps int64) jldmodel.Verdict {
	for _, met := range p.met {
		if !slices.ContainsFunc(chains, func(chain int) bool { return !met[chain] }) {
			return jldmodel.Feasible
		}
	}
	budgets := p.only(chains...)
	if len(chains) == 1 && !p.freeWindows && !p.Small() && p.bare.Tick == 1 {
		// The model of JLDs holds every chain. That of windows holds this one, and covers them.
		wider := Search{Best: p.Best, bare: p.bare, freeWindows: true, steps: min(steps, p.steps)}
		given, verdict := wider.steps, wider.decide(ctx, budgets, steps)
		if p.steps -= given - wider.steps; verdict == jldmodel.Infeasible {
			return verdict
		}
	}
	verdict := p.decide(ctx, budgets, steps)
	if verdict == jldmodel.Feasible {
		p.see(p.Best)
	}
	return verdict
}

// narrow takes chains that cannot be met together, with the verdict that says so. It
// returns a few of them of which the same holds, their verdict, and whether the rest can
// be met without any one. Stopping early only makes the answer longer.
func (p *prober) narrow(ctx context.Context, chains []int, verdict jldmodel.Verdict, steps int64) (_ []int, _ jldmodel.Verdict, least bool) {
	least = true
	// Of very many chains, most can go several at a time.
	for n := max(len(chains)/8, 1); n > 0; n /= 4 {
		if n < 4 {
			n = 1
		}
		for i := len(chains); i > 0 && len(chains) > n; i -= n {
			others := slices.Delete(slices.Clone(chains), max(i-n, 0), i)
			switch v := p.ask(ctx, others, steps); {
			case v == verdict || v == jldmodel.Infeasible:
				chains, verdict = others, v
			case v != jldmodel.Feasible && n == 1:
				least = false
			}
		}
	}
	return chains, verdict, least
}
