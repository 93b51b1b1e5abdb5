package fixedsearch

import (
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// holdSuccessors delays the successors of the system's own JLDs until they are in order,
// as far as their windows allow.
func (w *walker) holdSuccessors() {
	for round, moved := 0, true; moved && round < 8 && w.Fault > 0; round++ {
		moved = false
		for _, o := range w.Orders {
			if at := w.up(w.Release[o.Succ] + o.Short); o.Short > 0 && at <= w.limit[o.Succ] {
				w.Set(o.Succ, at)
				moved = true
			}
		}
		w.Work += int64(len(w.Orders))
		w.Settle()
	}
}

// mend makes one move against the fault of a table that is not schedulable.
func (w *walker) mend() {
	before := w.Fault
	j, short := w.culprit()
	if w.every = w.Hyperperiod; w.rng.IntN(3) == 0 {
		w.every = 1
	}
	switch rival, at, ok := w.aside(j); {
	case ok && w.rng.IntN(4) == 0:
		w.move(rival, w.anyRelease(rival))
	case ok && w.rng.IntN(3) > 0:
		w.move(rival, at)
	case w.rng.IntN(2) == 0:
		w.move(j, max(w.earliest(j), w.down(w.ReleaseOf(j)-short)))
	default:
		w.move(j, w.anyRelease(j))
	}
	if w.rng.IntN(2) == 0 {
		w.holdSuccessors()
	}
	good := float64(w.Fault-before) <= w.rng.ExpFloat64()*float64(short)/4
	if good {
		w.Update()
	}
	w.keepIf(good)
}

// culprit draws a job that is late or finishes after its successor's release, and by how
// much. If only free-running tasks are late, it draws any job.
func (w *walker) culprit() (j releases.Job, short system.Time) {
	j, short = releases.Job{Slot: w.rng.Int32N(int32(w.Slots()))}, w.Fault
	if w.rng.IntN(8) == 0 {
		return j, short
	}
	seen := 0
	consider := func(slot int32, by system.Time) {
		if by > 0 {
			if seen++; w.rng.IntN(seen) == 0 {
				j.Slot, short = slot, by
			}
		}
	}
	for slot := range int32(w.Slots()) {
		consider(slot, w.Lateness(slot))
	}
	for _, o := range w.Orders {
		consider(o.Pred.Slot, o.Short)
	}
	w.Work += int64(w.Slots()+len(w.Orders)) / 2
	return j, short
}
