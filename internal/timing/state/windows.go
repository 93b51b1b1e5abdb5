package state

import (
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// tighten propagates the new link l, and reports whether every window still holds
// its job.
func (s *State) tighten(l link) bool {
	s.work = s.work[:0]
	if r := s.r[l.pred] + l.shift + s.WCET(l.pred); r > s.r[l.succ] {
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
			if o := &s.links[at]; o.active && r+o.shift+s.WCET(a) > s.r[o.succ] {
				s.work.Push(jobs.Event{At: s.r[o.succ] - (r + o.shift + s.WCET(a)), ID: int(o.succ)})
			}
		}
	}
	s.work.Push(jobs.Event{ID: int(l.pred)})
	s.settleDeadlines()
	return true
}

// loosen propagates the removal of the link l.
func (s *State) loosen(l link) {
	s.work = append(s.work[:0], jobs.Event{ID: int(l.succ)})
	for len(s.work) > 0 {
		a, at := int32(s.work[0].ID), s.work[0].At
		s.work.Pop()
		old, r := s.r[a], s.earliest(a)
		if r == old {
			continue
		}
		s.setRelease(a, r)
		for next := s.firstOut[a]; next >= 0; next = s.links[next].nextOut {
			if o := &s.links[next]; o.active && old+o.shift+s.WCET(a) == s.r[o.succ] {
				s.work.Push(jobs.Event{At: at + s.WCET(a), ID: int(o.succ)})
			}
		}
	}
	s.work.Push(jobs.Event{ID: int(l.pred)})
	s.settleDeadlines()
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
			if before := s.d[o.pred] + o.shift; o.active && min(old, d)-s.WCET(b) <= before {
				s.work.Push(jobs.Event{At: at + old - before, ID: int(o.pred)})
			}
		}
	}
}

// earliest returns a slot's release from its predecessors' windows.
func (s *State) earliest(slot int32) system.Time {
	r, _ := s.Layout.Window(s.Job(slot, 0))
	for at := s.firstIn[slot]; at >= 0; at = s.links[at].nextIn {
		if l := &s.links[at]; l.active {
			r = max(r, s.r[l.pred]+l.shift+s.WCET(l.pred))
		}
	}
	return r
}

// latest returns a slot's deadline from its successors' windows.
func (s *State) latest(slot int32) system.Time {
	_, d := s.Layout.Window(s.Job(slot, 0))
	for at := s.firstOut[slot]; at >= 0; at = s.links[at].nextOut {
		if l := &s.links[at]; l.active {
			d = min(d, s.d[l.succ]-l.shift-s.WCET(l.succ))
		}
	}
	return d
}
