package verify

import (
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// windows holds the earliest start r and the latest finish d of each slot.
type windows struct {
	*jobs.Layout
	r, d []system.Time
	// The precedences that releases and deadlines do not already imply.
	preds, succs arcs
}

func newWindows(l *jobs.Layout) *windows {
	w := &windows{Layout: l}
	w.r, w.d = l.Windows()
	return w
}

// window returns the window of any job.
func (w *windows) window(task int, index int64) (r, d system.Time) {
	slot, shift := w.Locate(task, index)
	return w.r[slot] + shift, w.d[slot] + shift
}

func (w *windows) job(task int, index int64) Job {
	r, d := w.window(task, index)
	return Job{Task: task, Number: index + 1, Release: r, Deadline: d}
}

// constrain applies the system's JLDs. It returns why they are not enforceable,
// or "" when they are.
func (w *windows) constrain() string {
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

// tighten moves the windows to the fixed point of r(B) >= r(A) + C(A) and
// d(A) <= d(B) - C(B) over all precedences A->B. It returns why there is none
// with r + C <= d everywhere, or "".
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
	for sweep := 0; ; sweep++ {
		moved := int32(-1)
		for _, b := range order {
			for _, a := range w.preds.of(b) {
				if r := w.r[a.slot] + a.shift + w.WCET(a.slot); r > w.r[b] {
					w.r[b], moved = r, b
				}
			}
			if w.r[b]+w.WCET(b) > w.d[b] {
				return fmt.Sprintf("%s cannot start before %v, too late to run for %v and finish by %v",
					w.name(b), w.r[b], w.WCET(b), w.d[b])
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
	for moved := true; moved; moved = moved && backward > 0 {
		moved = false
		for i := len(order) - 1; i >= 0; i-- {
			a := order[i]
			for _, b := range w.succs.of(a) {
				if d := w.d[b.slot] + b.shift - w.WCET(b.slot); d < w.d[a] {
					w.d[a], moved = d, true
				}
			}
		}
	}
	return ""
}

func (w *windows) name(slot int32) string {
	task, index := w.Job(slot, 0)
	return fmt.Sprintf("job %d of %q", index+1, w.System.Tasks[task].Name)
}
