package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A Standing is how one chain stands to the budget that it was given.
type Standing struct {
	// Chain has the budget that was given, and Index is its place in the system.
	system.Chain
	Index int
	// Result is nil when the latencies are not known.
	Result *verify.Chain
	// Raised is the relaxed budget, or zero. Dropped is set when the budget was.
	Raised  system.Time
	Dropped bool
	// Why blames the chain for an infeasible system, or says why its budget was dropped.
	// Stored is set when that comes from a file, and was not rechecked.
	Why    string
	Stored bool
}

// Standings returns those of all chains, in the system's order.
func (o *Outcome) Standings() []Standing {
	list := make([]Standing, len(o.System.Chains))
	for i, chain := range o.System.Chains {
		claim := o.claims[i]
		c := Standing{Chain: chain, Index: i, Why: claim.why, Stored: claim.stored}
		if claim.given > 0 {
			c.Budget, c.Raised, c.Dropped = claim.given, chain.Budget, chain.Budget == 0
		}
		if o.Result.Chains != nil {
			c.Result = &o.Result.Chains[i]
		}
		list[i] = c
	}
	return list
}

// ByMargin orders chains with the least margin first, and those without a budget last.
func ByMargin(a, b Standing) int { return cmp.Compare(a.Spare(), b.Spare()) }

// Judged reports whether the chain has both a budget and a latency.
func (c Standing) Judged() bool { return c.Budget > 0 && c.Result != nil }

// Spare returns the budget less the latency, or the greatest time without the two.
func (c Standing) Spare() system.Time {
	if !c.Judged() {
		return math.MaxInt64
	}
	return c.Budget - c.Result.Latency
}

// Margin says how the latency stands to the budget, as in "over by 2 ms".
func (c Standing) Margin() string {
	switch spare := c.Spare(); {
	case c.Budget == 0:
		return "no budget"
	case c.Result == nil:
		return "not known"
	case spare < 0 && c.Dropped:
		return fmt.Sprintf("dropped, over by %v", -spare)
	case c.Dropped:
		return fmt.Sprintf("dropped, %v to spare", spare)
	case spare < 0:
		return fmt.Sprintf("over by %v", -spare)
	case spare == 0:
		return "ok"
	default:
		return fmt.Sprintf("ok, %v to spare", spare)
	}
}

// ByResponse returns the tasks with those first whose worst response takes the greatest
// share of their deadline. It is empty when the responses are not known.
func (o *Outcome) ByResponse() []int {
	tasks := make([]int, len(o.Result.Responses))
	for i := range tasks {
		tasks[i] = i
	}
	share := func(task int) float64 {
		return float64(o.Result.Responses[task]) / float64(o.System.Tasks[task].RelativeDeadline())
	}
	slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(share(b), share(a)) })
	return tasks
}

// A Move is a stored window, beside the release that it replaces.
type Move struct {
	system.Window
	// Nominal is the job's release without the window.
	Nominal system.Time
}

// Later returns by how much the release is moved.
func (m Move) Later() system.Time { return max(m.Release-m.Nominal, 0) }

// Moves returns the stored windows of s.
func Moves(s *system.System) []Move {
	moves := make([]Move, len(s.Windows))
	for i, w := range s.Windows {
		moves[i] = Move{w, nominal(s, w.Task, w.Job)}
	}
	return moves
}

// nominal returns a job's own release. Jobs count from 1.
func nominal(s *system.System, task int, job int64) system.Time {
	return s.Tasks[task].Offset + system.Time(job-1)*s.Tasks[task].Period
}
