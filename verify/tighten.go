package verify

import (
	"fmt"

	"github.com/jldsynth/jldsynth/system"
)

// constrain applies the system's stored windows and JLDs. It returns why they are not
// enforceable, or "" when they are.
func (w *windows) constrain() string {
	if len(w.System.Windows) > 0 || w.tick > 1 {
		w.restore()
		for slot := range int32(w.Slots()) {
			if reason := w.tooShort(slot); reason != "" {
				return reason
			}
		}
	}
	if len(w.System.JLDs) == 0 {
		return ""
	}
	var count system.Time
	for _, j := range w.System.JLDs {
		count += w.Hyperperiod / j.Hyperperiod
	}
	links := make([]link, 0, count)
	for _, j := range w.System.JLDs {
		for p := range w.Expand(j) {
			if w.Implied(p) {
				continue
			}
			pred, shift := w.Locate(p.Pred, p.PredIndex)
			succ, _ := w.Locate(p.Succ, p.SuccIndex)
			// This also keeps every shift small, whatever the job numbers.
			if w.r[pred]+shift >= w.d[succ] {
				return fmt.Sprintf("job %d of %q must precede job %d of %q, but is not released before that job's deadline",
					j.PredJob, w.System.Tasks[j.Pred].Name, j.SuccJob, w.System.Tasks[j.Succ].Name)
			}
			links = append(links, link{pred, succ, shift})
		}
	}
	w.preds, w.succs = newArcs(w.Slots(), links)
	return w.tighten()
}

// tighten moves the windows to the fixed point of r(B) >= r(A) + max(C(A), J(A)) and
// d(A) <= d(B) - C(B) over all precedences A->B, where J is the jitter. It returns why
// there is none with r + C <= d everywhere, or "".
//
// One sweep in topological order is enough, unless the slots form a cycle. With
// offsets that may be harmless, when the cycle ends a hyperperiod after it
// starts. A longest path takes each backward arc at most once, so windows that
// still move after that many more sweeps are on a cycle that never settles.
func (w *windows) tighten() string {
	order, backward, cycle := w.succs.sort(w.Hyperperiod)
	if cycle >= 0 {
		return w.name(cycle) + " is on a cycle of precedences"
	}
	// Under fixed priorities these windows are only what any table must leave room for.
	round := w.up
	if w.System.Scheduler == system.FixedPriority {
		round = func(t system.Time) system.Time { return t }
	}
	for sweep := 0; !w.stopped(); sweep++ {
		moved := int32(-1)
		for _, b := range order {
			for _, a := range w.preds.of(b) {
				if r := round(max(w.r[a.slot]+w.WCET(a.slot), w.activation(a.slot)) + a.shift); r > w.r[b] {
					w.r[b], moved = r, b
				}
			}
			if reason := w.tooShort(b); reason != "" {
				return reason
			}
		}
		if moved < 0 || backward == 0 {
			break
		}
		if sweep > backward {
			return w.name(moved) + " is on a cycle of precedences, or waits for one"
		}
	}
	// Every job fits when it starts at r, so the deadlines settle with r + C <= d.
	for moved := true; moved && !w.stopped(); moved = moved && backward > 0 {
		moved = false
		for i := len(order) - 1; i >= 0; i-- {
			a := order[i]
			for _, b := range w.succs.of(a) {
				if d := -round(w.WCET(b.slot) - w.d[b.slot] - b.shift); d < w.d[a] {
					w.d[a], moved = d, true
				}
			}
		}
	}
	return ""
}

// tooShort says why a slot's job does not fit in its window, or is empty if it does.
func (w *windows) tooShort(slot int32) string {
	if w.r[slot]+w.WCET(slot) <= w.d[slot] {
		return ""
	}
	return fmt.Sprintf("%s cannot start before %v, too late to run for %v and finish by %v",
		w.name(slot), w.r[slot], w.WCET(slot), w.d[slot])
}
