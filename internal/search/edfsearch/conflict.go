package edfsearch

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/system"
)

// explainSteps bounds the effort of narrowing down a conflict, and probeSteps that
// of one question on the way.
const explainSteps, probeSteps = 40_000_000, 5_000_000

// Explain returns a few chains whose budgets no JLDs meet together, and a sentence
// that says so. Meet must have proved budgets infeasible. Every chain that it leaves
// out is left out by a proof, so stopping early only makes the answer longer.
func (s *Search) Explain(ctx context.Context, budgets []system.Time) (chains []int, reason string) {
	sys, bare := s.Best.System, s.Best.Fresh(nil)
	for chain, budget := range budgets {
		// A chain that is within its budget stays so.
		if budget > 0 && bare.Latency(chain) > budget {
			chains = append(chains, chain)
		}
	}
	probes := New(s.Best, explainSteps)
	only := func(chains ...int) []system.Time {
		b := make([]system.Time, len(budgets))
		for _, chain := range chains {
			b[chain] = budgets[chain]
		}
		return b
	}
	// ask leaves out the search where the best attempt already shows the answer.
	ask := func(chains ...int) jldmodel.Verdict {
		if !slices.ContainsFunc(chains, func(chain int) bool { return s.Best.Latency(chain) > budgets[chain] }) {
			return jldmodel.Feasible
		}
		return probes.meet(ctx, only(chains...), probeSteps)
	}
	least := true
	if i := slices.IndexFunc(chains, func(chain int) bool { return len(chains) == 1 || ask(chain) == jldmodel.Infeasible }); i >= 0 {
		chains = chains[i : i+1]
	}
	for i := len(chains) - 1; i >= 0 && len(chains) > 1; i-- {
		switch others := slices.Delete(slices.Clone(chains), i, i+1); ask(others...) {
		case jldmodel.Infeasible:
			chains = others
		case jldmodel.Open, jldmodel.Exhausted:
			least = false
		case jldmodel.Feasible:
		}
	}
	if len(chains) == 1 {
		latency, bound := probes.Minimize(ctx, only(), chains[0], budgets[chains[0]])
		return chains, explainChain(sys.Chains[chains[0]], latency, bound)
	}
	return chains, explainChains(sys, chains, least)
}

func explainChain(c system.Chain, latency, bound system.Time) string {
	reason := fmt.Sprintf("chain %q cannot meet its budget of %v, even if no other chain has one: ", c.Name, c.Budget)
	if latency == bound {
		return reason + fmt.Sprintf("the least %v that it can reach is %v", c.Kind, latency)
	}
	return reason + fmt.Sprintf("the least %v that it can reach is between %v and %v", c.Kind, bound, latency)
}

func explainChains(s *system.System, chains []int, least bool) string {
	names := make([]string, len(chains))
	for i, chain := range chains {
		names[i] = fmt.Sprintf("%q", s.Chains[chain].Name)
	}
	last := len(names) - 1
	reason := fmt.Sprintf("chains %s and %s conflict: no JLDs meet their budgets together", strings.Join(names[:last], ", "), names[last])
	if least {
		reason += ", though without any one of them the rest can be met"
	}
	return reason
}
