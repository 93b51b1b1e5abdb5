package floor

import (
	"testing"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// Package audit checks on every random system that no latency is under its floor.
func TestFloorsByHand(t *testing.T) {
	tasks := []system.Task{
		{Name: "fast", Period: 10, WCET: 1},
		{Name: "slow", Period: 40, WCET: 3},
		{Name: "early", Period: 10, WCET: 2, Deadline: 4},
		{Name: "late", Period: 10, WCET: 1, Offset: 7, Deadline: 3, Jitter: 1},
		{Name: "event", Period: 10, WCET: 2, Sporadic: true, MaxPeriod: 20},
	}
	const fast, slow, early, late, event = 0, 1, 2, 3, 4
	for name, c := range map[string]struct {
		chain system.Chain
		want  system.Time
	}{
		"back to back":             {system.Chain{Tasks: []int{fast, slow}}, 4},
		"a wait for the read":      {system.Chain{Tasks: []int{slow, fast}, Kind: system.Reaction}, 44},
		"a wait for the window":    {system.Chain{Tasks: []int{early, late}}, 7},
		"the same, reduced":        {system.Chain{Tasks: []int{early, late}, Kind: system.ReducedReaction}, 7},
		"from the release":         {system.Chain{Tasks: []int{early, late}, FromRelease: true}, 9},
		"and a reaction":           {system.Chain{Tasks: []int{early, late}, Kind: system.Reaction}, 17},
		"one job cannot be two":    {system.Chain{Tasks: []int{early, early}}, 10},
		"through a sporadic task":  {system.Chain{Tasks: []int{early, event, early}}, 10},
		"starting with a sporadic": {system.Chain{Tasks: []int{event, fast}, Kind: system.Reaction}, 13},
	} {
		under, at := c.chain, c.chain
		under.Budget, at.Budget = c.want-1, c.want
		l := jobs.NewLayout(&system.System{Tasks: tasks, Chains: []system.Chain{under, at}})
		if got, over := Of(l, 0), OverBudget(t.Context(), l); got != c.want || over[0] != c.want || over[1] != 0 {
			t.Errorf("%s: got %v and %v, want %v", name, got, over, c.want)
		}
	}
}
