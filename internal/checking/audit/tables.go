package audit

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/writing/kerneltable"
	"github.com/jldsynth/jldsynth/system"
)

// checkTables plays the exported tables of a schedulable system, with each budget
// set to the chain's latency so that the player holds them to that.
func checkTables(s *system.System, w *oracle.Windows, latencies []system.Time, seed uint64) error {
	exact := *s
	exact.Chains = slices.Clone(s.Chains)
	for i := range exact.Chains {
		exact.Chains[i].Budget = latencies[i]
	}
	table, err := kerneltable.New(&exact, kerneltable.Windows)
	if err != nil {
		return err
	}
	split := slices.ContainsFunc(s.Tasks, func(t system.Task) bool { return t.LET || t.Core != s.Tasks[0].Core })
	for _, j := range table.Jobs {
		r, d := w.Of(oracle.Job{Task: j.Task, Number: j.Number})
		if j.Release < r || j.Deadline > d || !split && (j.Release != r || j.Deadline != d) {
			return fmt.Errorf("the table has %+v, whose window is %v to %v", j, r, d)
		}
	}
	for _, e := range []oracle.Execution{oracle.AtWCET, oracle.Uniform, oracle.Extreme} {
		if _, err := oracle.Play(&exact, table.Jobs, e, seed); err != nil {
			return fmt.Errorf("playing the table %v: %w", table.Jobs, err)
		}
	}
	if table, err = kerneltable.New(&exact, kerneltable.Paper); err != nil {
		return err
	}
	if _, err := oracle.Play(&exact, table.Jobs, oracle.AtWCET, seed); err != nil {
		return fmt.Errorf("playing the paper's table %v: %w", table.Jobs, err)
	}
	return nil
}
