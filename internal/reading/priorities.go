package reading

import (
	"math"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// LiftInterrupts raises the priorities of the interrupts above that of every other
// task, and keeps their order. One of several that has no priority still has none,
// since its place among them is unknown. It belongs in Finish, since flags may assign
// priorities.
func (d *Draft) LiftInterrupts(isInterrupt func(name string) bool) {
	var interrupts []*system.Task
	var levels []int
	top, ranked := 0, true
	for i := range d.Tasks {
		if t := &d.Tasks[i]; isInterrupt(t.Name) {
			interrupts, levels, ranked = append(interrupts, t), append(levels, t.Priority), ranked && t.HasPriority()
		} else {
			top = max(top, t.Priority)
		}
	}
	if slices.Sort(levels); len(levels) == 0 || ranked && levels[0] > top {
		return
	}
	if top > math.MaxInt-len(levels) {
		d.Problems.Add(inputerr.Place{}, inputerr.Key{}, "a priority of %d leaves no room for the interrupts above it: use smaller numbers", top)
		return
	}
	levels = slices.Compact(levels)
	for _, t := range interrupts {
		rank, _ := slices.BinarySearch(levels, t.Priority)
		if t.HasPriority() || len(interrupts) == 1 {
			t.SetPriority(top + 1 + rank)
		}
	}
}

// simplifiedPrefix starts the assumption of a system that has lost what fixed
// priorities need. System files hold it, so it cannot change.
const simplifiedPrefix = "under EDF these tasks are preemptive and never blocked, unlike in the model: "

// SimplifyForEDF takes out the blocking and the limits on preemption, if EDF replaces
// the model's scheduler, and lists that. It belongs in Finish.
func (d *Draft) SimplifyForEDF() {
	var names []string
	for i := range d.Tasks {
		if t := &d.Tasks[i]; d.Scheduler == system.EDF && (t.NonPreemptive || t.Blocking != 0) {
			t.NonPreemptive, t.Blocking, names = false, 0, append(names, t.Name)
		}
	}
	if names != nil {
		d.Assume("%s%s", simplifiedPrefix, inputerr.Quote(names))
	}
}

// Simplified reports whether [Draft.SimplifyForEDF] changed s, which under fixed
// priorities would then look better than its model.
func Simplified(s *system.System) bool {
	return slices.ContainsFunc(s.Assumptions, func(text string) bool { return strings.HasPrefix(text, simplifiedPrefix) })
}
