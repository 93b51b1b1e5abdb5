package verify

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// fixedPriority is a kernel that knows releases and no deadlines. The d of its table
// is when a job is due; in the windows that latencies are read from, d is the job's
// latest finish (busy.go).
type fixedPriority struct{}

// holdRounds bounds how often successors are held back further.
const holdRounds = 64

func (fixedPriority) alone(w *windows) *windows {
	bounds, _ := w.finishes()
	return bounds
}

// plan takes the stored releases as they are if they enforce every precedence.
// Otherwise it proposes later ones. What makes them safe is that they are run from
// scratch. Finding none proves nothing.
func (k fixedPriority) plan(w *windows) (table, bounds *windows, m *miss) {
	stored := w.clone()
	stored.restore()
	if bounds, m = k.run(stored); m == nil {
		return stored, bounds, nil
	}
	if overload := stored.overload(); overload != nil && overload.overload != nil {
		m = overload // No scheduler could do better, which is the clearer reason.
	} else if w.preds.start != nil {
		if table, held := k.hold(stored); table != nil {
			return table, held, nil
		}
		m.reason = "found no releases that enforce the JLDs and meet every deadline, though some may exist; as it stands, " + m.reason
	}
	if w.preds.start != nil {
		bounds = w
	}
	return nil, bounds, m
}

// hold plays all cores with each successor held back until its predecessors have
// finished. Jitter, blocking and free-running tasks make jobs finish later than they
// did in that play, so it then holds successors back until the latest finishes.
func (k fixedPriority) hold(stored *windows) (table, bounds *windows) {
	table = stored.clone()
	if !table.holdUntil(func(int32) system.Time { return 0 }) {
		return nil, nil
	}
	played := table.simulate(table.ranks(), func(slot int32, _ system.Time) system.Time {
		return -system.Time(max(table.System.Tasks[table.TaskOf[slot]].Priority, -1<<62))
	})
	finish := func(slot int32) system.Time { return played[slot] }
	for range holdRounds {
		if table.stopped() || !table.holdUntil(finish) {
			break
		}
		bounds, m := k.run(table)
		if m == nil {
			return table, bounds
		} else if bounds.unordered() < 0 {
			break
		}
		finish = func(slot int32) system.Time { return bounds.d[slot] }
	}
	return nil, nil
}

// holdUntil releases each successor no earlier than its predecessors' activation, if
// they outrank it, or else their output. It reports whether every job still fits.
func (w *windows) holdUntil(finish func(slot int32) system.Time) bool {
	order, backward, _ := w.succs.sort(w.Hyperperiod)
	for moved, sweep := true, 0; moved && sweep <= backward && !w.stopped(); sweep++ {
		moved = false
		for _, b := range order {
			for _, a := range w.preds.of(b) {
				pred := int(w.TaskOf[a.slot])
				at := w.activation(a.slot)
				if w.System.Tasks[pred].LET {
					at = w.d[a.slot]
				} else if !w.Outranks(pred, int(w.TaskOf[b])) {
					at = max(at+w.WCET(a.slot), finish(a.slot))
				}
				if r := w.up(at + a.shift); r > w.r[b] {
					w.r[b], moved = r, true
				}
			}
			if w.activation(b)+w.WCET(b) > w.d[b] {
				return false
			}
		}
	}
	return true
}

func (fixedPriority) run(table *windows) (*windows, *miss) {
	bounds, m := table.finishes()
	if m != nil {
		return bounds, m
	}
	if jld := bounds.unordered(); jld >= 0 {
		j := table.System.JLDs[jld]
		return bounds, &miss{task: -1, jld: jld, reason: fmt.Sprintf("job %d of %q can start before job %d of %q has finished",
			j.SuccJob, table.System.Tasks[j.Succ].Name, j.PredJob, table.System.Tasks[j.Pred].Name)}
	}
	return bounds, nil
}

// unordered returns the first JLD that the latest finishes w do not enforce, or -1.
func (w *windows) unordered() int {
	return slices.IndexFunc(w.System.JLDs, func(j system.JLD) bool {
		for p := range w.Expand(j) {
			if w.visible(p.Pred, p.Succ, p.PredIndex) > w.read(p.Succ, p.SuccIndex) {
				return true
			}
		}
		return false
	})
}

// share leaves the table as it is, since other releases would give other latencies.
func (fixedPriority) share(_, table *windows) *windows { return table }
