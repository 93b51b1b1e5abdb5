package generate

import (
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// setBudgets gives each chain of s its budget.
func (d drawer) setBudgets(s *system.System) error {
	st, err := state.New(s)
	if err != nil {
		return err
	}
	highest, lowest := latencies(st), make([]system.Time, len(s.Chains))
	switch d.BudgetRule {
	case Unconstrained:
	case Reachable:
		for chain, c := range s.Chains {
			lowest[chain] = min(floor(s, c), highest[chain])
		}
	case Solvable:
		lower(st, d.rng)
		lowest = latencies(st)
	}
	for i := range s.Chains {
		s.Chains[i].Budget = max(lowest[i]+d.part(highest[i]-lowest[i], d.number(d.Budget)), d.grain)
	}
	if d.BudgetRule != Solvable {
		return nil
	}
	result, err := verify.Check(s.WithJLDs(st.Fold(st.Added())))
	if err == nil && !result.Valid {
		err = fmt.Errorf("no budgets are solvable: %s; lower the recipe's loads", result.Reason)
	}
	return err
}

func latencies(st *state.State) []system.Time {
	all := make([]system.Time, len(st.System.Chains))
	for chain := range all {
		all[chain] = st.Latency(chain)
	}
	return all
}

// floor estimates the lowest latency that JLDs can give a chain: its tasks run
// back to back, and the last one reuses the data until the slowest runs again.
func floor(s *system.System, c system.Chain) system.Time {
	var work, slowest system.Time
	for _, task := range c.Tasks {
		work, slowest = work+s.Tasks[task].WCET, max(slowest, s.Tasks[task].Period)
	}
	if c.Kind == system.Reaction {
		return work + slowest
	}
	return work + slowest - s.Tasks[c.Tasks[len(c.Tasks)-1]].Period
}
