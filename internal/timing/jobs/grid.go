package jobs

import (
	"fmt"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// CheckGrid returns an error that names each period and offset of the table that is
// not a multiple of tick, and each deadline at which a LET task publishes under fixed
// priorities, as nothing may move those. A tick of 0 is no grid.
func CheckGrid(s *system.System, tick system.Time) error {
	if tick < 0 {
		return fmt.Errorf("tick is %v: give a positive time", tick)
	}
	var problems inputerr.List
	for i, free := range s.FreeRunning() {
		t := &s.Tasks[i]
		check := func(field string, at system.Time) {
			if tick > 0 && !free && at%tick != 0 {
				problems.Add(inputerr.Place{}, inputerr.Task(i, t.Name).Field(field), "%s %v is off the grid of the tick, %v", field, at, tick)
			}
		}
		check("period", t.Period)
		check("offset", t.Offset)
		if t.LET && s.Scheduler == system.FixedPriority {
			check("deadline", t.Deadline)
		}
	}
	return problems.Err()
}
