package edfsearch

import (
	"context"
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/system"
)

// explainSteps bounds the effort of narrowing down a conflict, and again that of finding
// the chains that are impossible alone.
const explainSteps = 40_000_000

// A Refutation says why budgets cannot be met.
type Refutation struct {
	// Chains are a few whose budgets cannot be met together, and Reason says so.
	Chains []int
	Reason string
	// Alone holds the chains that cannot be met even if no other has a budget.
	Alone []int
}

// Explain returns the refutation of budgets that Meet has proved infeasible.
func (s *Search) Explain(ctx context.Context, budgets []system.Time) (r Refutation) {
	sys, p := s.bare.System, s.prober(budgets, explainSteps)
	for i, chain := range p.open {
		if len(p.open) == 1 || p.ask(ctx, []int{chain}, min(probeSteps, 4*p.steps/int64(len(p.open)-i))) == jldmodel.Infeasible {
			r.Alone = append(r.Alone, chain)
		}
	}
	p.steps = explainSteps
	least := true
	if r.Chains = r.Alone[:min(len(r.Alone), 1)]; len(r.Alone) == 0 {
		r.Chains, _, least = p.narrow(ctx, p.open, jldmodel.Infeasible, probeSteps)
	}
	if len(r.Chains) > 1 {
		r.Reason = explainChains(sys, r.Chains, s.means(), least)
		return r
	}
	if len(r.Alone) == 0 {
		r.Alone = r.Chains
	}
	latency, bound := p.Minimize(ctx, p.only(), r.Chains[0], budgets[r.Chains[0]])
	r.Reason = explainChain(sys.Chains[r.Chains[0]], latency, bound)
	return r
}

func explainChain(c system.Chain, latency, bound system.Time) string {
	reason := fmt.Sprintf("chain %q cannot meet its budget of %v, even if no other chain has one: ", c.Name, c.Budget)
	if latency == bound {
		return reason + fmt.Sprintf("the least %v that it can reach is %v", c.Kind, latency)
	}
	return reason + fmt.Sprintf("the least %v that it can reach is between %v and %v", c.Kind, bound, latency)
}

func explainChains(s *system.System, chains []int, means string, least bool) string {
	names := make([]string, len(chains))
	for i, chain := range chains {
		names[i] = fmt.Sprintf("%q", s.Chains[chain].Name)
	}
	last := len(names) - 1
	reason := fmt.Sprintf("chains %s and %s conflict: no %s meet their budgets together", strings.Join(names[:last], ", "), names[last], means)
	if least {
		reason += ", though without any one of them the rest can be met"
	}
	return reason
}
