package generate

import (
	"errors"
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// errNothingToDo asks for another draw.
var errNothingToDo = errors.New("every system drawn meets its solvable budgets with nothing moved: " +
	"lower the recipe's budget, or lengthen its chains")

// setBudgets gives each chain of s its budget.
func (d drawer) setBudgets(s *system.System) error {
	if d.BudgetRule == Periods {
		for i, c := range s.Chains {
			s.Chains[i].Budget = d.multipleOfPeriods(s, c)
		}
		return nil
	}
	highest, err := latenciesOf(s)
	if err != nil {
		return err
	}
	lowest, solved := make([]system.Time, len(s.Chains)), s
	switch d.BudgetRule {
	case Unconstrained, Periods:
	case Reachable:
		for chain, least := range floors(s) {
			lowest[chain] = min(least, highest[chain])
		}
	case Solvable:
		if solved, lowest, err = d.solve(s); err != nil {
			return err
		}
	}
	missed := false
	for i := range s.Chains {
		s.Chains[i].Budget = max(lowest[i]+d.part(max(highest[i]-lowest[i], 0), d.number(d.Budget)), d.grain)
		missed = missed || s.Chains[i].Budget < highest[i]
	}
	if d.BudgetRule != Solvable {
		return nil
	} else if !missed && s.Scheduler == system.FixedPriority {
		return errNothingToDo
	}
	result, err := verify.Check(solved)
	if err == nil && !result.Valid {
		err = fmt.Errorf("no budgets are solvable: %s; lower the recipe's loads", result.Reason)
	}
	return err
}

func (d drawer) multipleOfPeriods(s *system.System, c system.Chain) system.Time {
	var sum system.Time
	for _, task := range c.Tasks {
		sum += s.Tasks[task].Period
	}
	return max(d.part(sum, 1/d.number(Range[float64]{1 / d.Budget.Max, 1 / d.Budget.Min})), d.grain)
}

// solve returns s with a table that shortens its chains, and their latencies. The
// result shares its chains with s.
func (d drawer) solve(s *system.System) (*system.System, []system.Time, error) {
	if s.Scheduler == system.FixedPriority {
		solved := s.WithWindows(delay(s, d.rng, d.grain))
		lowest, err := latenciesOf(solved)
		return solved, lowest, err
	}
	st, err := state.New(s)
	if err != nil {
		return nil, nil, err
	}
	lower(st, d.rng)
	return s.WithJLDs(st.Fold(st.Added())), latencies(st), nil
}

// latenciesOf returns the latencies of a system that has no JLDs.
func latenciesOf(s *system.System) ([]system.Time, error) {
	if s.Scheduler == system.EDF { // These take no played schedule.
		st, err := state.New(s)
		if err != nil {
			return nil, err
		}
		return latencies(st), nil
	}
	result, err := verify.Check(s)
	if err != nil {
		return nil, err
	}
	all := make([]system.Time, len(s.Chains))
	for i, c := range result.Chains {
		all[i] = c.Latency
	}
	return all, nil
}

func latencies(st *state.State) []system.Time {
	all := make([]system.Time, len(st.System.Chains))
	for chain := range all {
		all[chain] = st.Latency(chain)
	}
	return all
}

// floors returns how low each chain's latency might get.
func floors(s *system.System) []system.Time {
	all, layout := make([]system.Time, len(s.Chains)), jobs.NewLayout(s)
	for chain, c := range s.Chains {
		if all[chain] = estimate(s, c); s.Scheduler == system.FixedPriority {
			all[chain] = floor.Of(layout, chain)
		}
	}
	return all
}

// estimate guesses the lowest latency that JLDs can give a chain: its tasks run
// back to back, and the last one reuses the data until the slowest runs again.
func estimate(s *system.System, c system.Chain) system.Time {
	var work, slowest system.Time
	for _, task := range c.Tasks {
		work, slowest = work+s.Tasks[task].WCET, max(slowest, s.Tasks[task].Period)
	}
	if c.Kind == system.Reaction {
		return work + slowest
	}
	return work + slowest - s.Tasks[c.Tasks[len(c.Tasks)-1]].Period
}
