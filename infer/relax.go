package infer

import (
	"context"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/system"
)

// A Relaxation says by how much [Options.Relax] raised the budgets.
type Relaxation struct {
	// Factor is what every budget was multiplied by. It is above 1, and a whole
	// number of thousandths.
	Factor float64
	// Bound is proven: no smaller such factor has a valid set. So Factor is the least
	// when the two are equal, and the given budgets are infeasible when Bound is above 1.
	Bound float64
}

// A Minimum is the outcome of [Options.Minimize].
type Minimum struct {
	// Chain is an index into the system's chains.
	Chain int
	// Bound is proven: no set that keeps the other budgets has a lower latency. So the
	// chain's latency is the least when it equals Bound.
	Bound system.Time
}

func (a *auto) relax(ctx context.Context) {
	factor, bound := a.search.Relax(ctx, a.limits)
	if factor > bisect.Unity {
		a.limits = bisect.Relaxed(a.limits, factor)
		a.budgets = a.limits
		a.relaxation = &Relaxation{Factor: float64(factor) / bisect.Unity, Bound: float64(bound) / bisect.Unity}
	}
}

func (a *auto) minimize(ctx context.Context, chain int) {
	a.minimum = &Minimum{Chain: chain}
	a.limits[chain], a.minimum.Bound = a.search.Minimize(ctx, a.limits, chain, 0)
}

// proof says why m shows that the chain cannot meet its budget in s, or is empty if
// it does not.
func (m *Minimum) proof(s *system.System) string {
	c := s.Chains[m.Chain]
	if c.Budget == 0 || m.Bound <= c.Budget {
		return ""
	}
	return fmt.Sprintf("chain %q cannot meet its budget of %v while the others meet theirs: its %v is at least %v", c.Name, c.Budget, c.Kind, m.Bound)
}

// chainNamed returns the index of a chain of s, or -1 for the empty name.
func chainNamed(s *system.System, name string) (int, error) {
	names := make([]string, len(s.Chains))
	for i, c := range s.Chains {
		names[i] = c.Name
	}
	switch i := slices.Index(names, name); {
	case name == "":
		return -1, nil
	case i < 0:
		return -1, fmt.Errorf("system %q has no chain %q to minimize; its chains are %q", s.Name, name, names)
	default:
		return i, nil
	}
}

// withBudgets returns a copy of s with other budgets.
func withBudgets(s *system.System, budgets []system.Time) *system.System {
	c := *s
	c.Chains = slices.Clone(s.Chains)
	for i, budget := range budgets {
		c.Chains[i].Budget = budget
	}
	return &c
}
