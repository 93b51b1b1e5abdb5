package state

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// initWindows sets the windows to the stored ones, rounded inwards to the grid. It
// reports whether each holds its job.
func (s *State) initWindows() bool {
	up := func(t system.Time) system.Time { return arith.CeilDiv(t, s.Tick) * s.Tick }
	s.gaps = make([]gap, len(s.System.Tasks))
	for task, t := range s.System.Tasks {
		s.gaps[task] = gap{delay: up(max(t.WCET, t.Jitter)), lead: up(t.WCET)}
	}
	if s.r, s.d = s.Windows(); len(s.System.Windows) == 0 && s.Tick == 1 {
		return true
	}
	for slot := range int32(s.Slots()) {
		if s.r[slot], s.d[slot] = up(s.r[slot]), -up(-s.d[slot]); s.r[slot]+s.WCET(slot) > s.d[slot] {
			return false
		}
	}
	s.bareR, s.bareD = slices.Clone(s.r), slices.Clone(s.d)
	return true
}

// A gap holds how far a task's jobs push the windows of those that they are ordered with.
type gap struct{ delay, lead system.Time }

// Delay returns how long after a slot's release that of a successor comes, at least.
func (s *State) Delay(slot int32) system.Time { return s.gaps[s.TaskOf[slot]].delay }

// Lead returns how long before a slot's deadline that of a predecessor comes, at least.
func (s *State) Lead(slot int32) system.Time { return s.gaps[s.TaskOf[slot]].lead }

// Bare returns a slot's window before any JLD: the stored one, on the grid.
func (s *State) Bare(slot int32) (r, d system.Time) {
	if s.bareR != nil {
		return s.bareR[slot], s.bareD[slot]
	}
	return s.Layout.Window(s.Job(slot, 0))
}

// tighten propagates the new link l, and reports whether every window still holds
// its job.
func (s *State) tighten(l link) bool {
	s.work = s.work[:0]
	if r := s.r[l.pred] + l.shift + s.Delay(l.pred); r > s.r[l.succ] {
		s.work.Push(jobs.Event{At: s.r[l.succ] - r, ID: int(l.succ)})
	}
	// An event's time is minus the delay of its job. A delay never grows along
	// the old precedences, so the largest one that is waiting is final.
	for first := true; len(s.work) > 0; first = false {
		a := int32(s.work[0].ID)
		s.work.Pop()
		r := s.earliest(a)
		if r <= s.r[a] {
			continue
		}
		// A delay that returns to where it started went round a cycle.
		if a == l.succ && !first || r+s.WCET(a) > s.d[a] {
			return false
		}
		s.setRelease(a, r)
		for at := s.firstOut[a]; at >= 0; at = s.links[at].nextOut {
			if o := &s.links[at]; o.active && r+o.shift+s.Delay(a) > s.r[o.succ] {
				s.work.Push(jobs.Event{At: s.r[o.succ] - (r + o.shift + s.Delay(a)), ID: int(o.succ)})
			}
		}
	}
	s.work.Push(jobs.Event{ID: int(l.pred)})
	s.settleDeadlines()
	return true
}

// settleDeadlines recomputes the deadlines of the waiting slots, and of those
// before them that this changes. An event's time is the slot's distance before the
// first one, by the old deadlines, so successors come first.
func (s *State) settleDeadlines() {
	for len(s.work) > 0 {
		b, at := int32(s.work[0].ID), s.work[0].At
		s.work.Pop()
		old, d := s.d[b], s.latest(b)
		if d == old {
			continue
		}
		s.setDeadline(b, d)
		for next := s.firstIn[b]; next >= 0; next = s.links[next].nextIn {
			o := &s.links[next]
			if before := s.d[o.pred] + o.shift; o.active && d-s.Lead(b) <= before {
				s.work.Push(jobs.Event{At: at + old - before, ID: int(o.pred)})
			}
		}
	}
}

// earliest returns a slot's release from its predecessors' windows.
func (s *State) earliest(slot int32) system.Time {
	r, _ := s.Bare(slot)
	for at := s.firstIn[slot]; at >= 0; at = s.links[at].nextIn {
		if l := &s.links[at]; l.active {
			r = max(r, s.r[l.pred]+l.shift+s.Delay(l.pred))
		}
	}
	return r
}

// latest returns a slot's deadline from its successors' windows.
func (s *State) latest(slot int32) system.Time {
	_, d := s.Bare(slot)
	for at := s.firstOut[slot]; at >= 0; at = s.links[at].nextOut {
		if l := &s.links[at]; l.active {
			d = min(d, s.d[l.succ]-l.shift-s.Lead(l.succ))
		}
	}
	return d
}
