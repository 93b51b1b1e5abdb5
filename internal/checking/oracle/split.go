package oracle

import (
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// unsplit returns a precedence that deadline order cannot enforce and whose
// windows still overlap.
func (w *Windows) unsplit() (precedence, bool) {
	for _, p := range w.precedences {
		a, b := w.system.Tasks[p.pred.Task], w.system.Tasks[p.succ.Task]
		_, d := w.Of(p.pred)
		if r, _ := w.Of(p.succ); d > r && (a.Core != b.Core || a.LET || b.LET) {
			return p, true
		}
	}
	return precedence{}, false
}

// Splittable reports whether split times exist that leave every core schedulable.
// It tries every multiple of the greatest common divisor of the system's times,
// up to limit choices in all.
func (w *Windows) Splittable(limit int) Answer {
	var step system.Time
	eachTime(clone(w.system), false, func(t *system.Time) { step = arith.GCD(step, *t) })
	var try func(w *Windows) Answer
	try = func(w *Windows) Answer {
		if limit--; limit < 0 {
			return Unknown
		}
		if !w.settle() || !w.Schedulable() {
			return No
		}
		p, found := w.unsplit()
		if !found {
			return Yes
		}
		_, d := w.Of(p.pred)
		for t, _ := w.Of(p.succ); t <= d; t += step {
			split := w.clone()
			split.finishBy(p.pred, t)
			split.startAfter(p.succ, t)
			if answer := try(split); answer != No {
				return answer
			}
		}
		return No
	}
	return try(w)
}
