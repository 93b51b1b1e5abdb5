package verify

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// split returns schedulable windows in which each precedence A->B that crosses
// cores, or involves LET, has a time t with d(A) <= t <= r(B).
//
// The times are only proposed, by a simulation. What makes them safe is that the
// split windows are tightened and played again. It returns nil if it finds none,
// which proves nothing.
func (w *windows) split(attempts int) *windows {
	if !w.needsSplit() {
		return w
	}
	ranks := w.ranks()
	s := w.splitBy(ranks, attempts)
	if s == nil && attempts == splitAttempts && w.Slots() <= fewSlots {
		if turned := w.turned(ranks); !slices.Equal(ranks, turned) {
			return w.splitBy(turned, attempts)
		}
	}
	return s
}

// splitBy is split with one way of breaking ties.
func (w *windows) splitBy(ranks []int, attempts int) *windows {
	priority, played := slices.Clone(w.d), w
	for range attempts {
		finish := played.simulate(ranks, func(slot int32, shift system.Time) system.Time { return priority[slot] + shift })
		s, before := w.splitAt(finish), played
		if s.tighten() == "" {
			m := s.overload()
			if m == nil {
				return s
			}
			played = played.slowed(w, w.CoreOf[m.task])
		}
		if w.stopped() || !w.hurry(ranks, priority, finish) && played == before {
			break
		}
	}
	return nil
}

// slowed returns w with the table's jobs on one core so much longer than in given that
// they leave the free-running tasks their share of any interval. If they already are, or
// the core has no such task, it returns w itself.
func (w *windows) slowed(given *windows, core int) *windows {
	tasks, load := w.Cores[core], 0.0
	for _, task := range w.FreeOn[core] {
		load += float64(w.System.Tasks[task].WCET) / float64(w.System.Tasks[task].Period)
	}
	if load == 0 || len(tasks) == 0 || w.System.Tasks[tasks[0]].WCET != given.System.Tasks[tasks[0]].WCET {
		return w
	}
	slower := w.scaled(unity)
	for _, task := range tasks {
		t := &slower.System.Tasks[task]
		t.WCET += system.Time(min(math.Ceil(float64(t.WCET)*load/max(1-load, 1e-9)), float64(t.Period)))
	}
	return slower
}

// splitAttempts bounds the simulations that one check runs for each way of breaking ties.
const splitAttempts = 24

// fewSlots is the size up to which a second way is worth its time.
const fewSlots = 500

func (w *windows) needsSplit() bool {
	for a := range int32(w.Slots()) {
		for _, b := range w.succs.of(a) {
			if w.NeedsSplit(int(w.TaskOf[a]), int(w.TaskOf[b.slot])) && w.d[a] > w.r[b.slot]+b.shift {
				return true
			}
		}
	}
	return false
}

// splitAt returns a copy of w that is split at each predecessor's finish time, or
// as much later as costs the successors nothing.
func (w *windows) splitAt(finish []system.Time) *windows {
	s := w.clone()
	for a := range int32(w.Slots()) {
		for _, b := range w.succs.of(a) {
			if w.NeedsSplit(int(w.TaskOf[a]), int(w.TaskOf[b.slot])) {
				s.r[b.slot] = max(s.r[b.slot], w.up(finish[a]-b.shift))
			}
		}
	}
	for a := range int32(w.Slots()) {
		for _, b := range w.succs.of(a) {
			if w.NeedsSplit(int(w.TaskOf[a]), int(w.TaskOf[b.slot])) {
				s.d[a] = min(s.d[a], s.r[b.slot]+b.shift)
			}
		}
	}
	return s
}

// hurry raises the priority of each job that finished late in a simulation and of
// the jobs that it waited for. It reports whether any job was late.
func (w *windows) hurry(ranks []int, priority, finish []system.Time) bool {
	gain := make([]system.Time, w.Slots())
	late := false
	for slot := range int32(w.Slots()) {
		by := finish[slot] - w.d[slot]
		for b := slot; b >= 0 && by > gain[b]; b = w.awaited(ranks, b, finish) {
			gain[b], late = by, true
		}
	}
	for slot, by := range gain {
		if by > 0 {
			// Small steps would take many simulations to pass another job.
			priority[slot] -= max(by, (priority[slot]-w.r[slot])/4)
		}
	}
	return late
}

// awaited returns the predecessor that held a job back last, or -1.
func (w *windows) awaited(ranks []int, slot int32, finish []system.Time) int32 {
	last, at := int32(-1), w.r[slot]-1
	for _, a := range w.preds.of(slot) {
		if t := finish[a.slot] + a.shift; t > at || t == at && last >= 0 && ranks[w.TaskOf[a.slot]] < ranks[w.TaskOf[last]] {
			last, at = a.slot, t
		}
	}
	return last
}
