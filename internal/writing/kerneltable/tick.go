package kerneltable

import (
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// timesDeadline reports whether the kernel acts on a job's deadline. Otherwise that is
// only the latest finish, which lies on no grid.
func (t *Table) timesDeadline(j verify.Job) bool { return !t.fixed() || t.System.Tasks[j.Task].LET }

// coarsestTick returns the longest tick that divides every time the kernel acts on.
func (t *Table) coarsestTick() system.Time {
	tick := t.Hyperperiod
	for _, j := range t.Jobs {
		if tick = arith.GCD(tick, j.Release); t.timesDeadline(j) {
			tick = arith.GCD(tick, j.Deadline)
		}
	}
	return tick
}

// SetTick replaces the coarsest tick. It refuses one that the table does not keep to,
// since rounding would give a table that nothing has verified.
func (t *Table) SetTick(tick system.Time) error {
	if err := jobs.CheckGrid(t.System, tick); err != nil {
		return fmt.Errorf("%w\nhint: choose a tick that divides it, here and for `jld synth --tick`", err)
	}
	for _, j := range t.Jobs {
		what, at := "release", j.Release
		if at%tick == 0 && t.timesDeadline(j) {
			what, at = "deadline", j.Deadline
		}
		if at%tick != 0 {
			return fmt.Errorf("the %s of job %d of %.100q, %v, is off the grid of the tick, %v\nhint: nothing is rounded after the verdict: `jld synth --tick %sus` looks for a table on that grid",
				what, j.Number, t.System.Tasks[j.Task].Name, at, tick, tick.In("us"))
		}
	}
	t.tick = tick
	return nil
}
