package state

import (
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// An end is one end of all windows: releases, which precedences push forwards, or
// deadlines, which they push backwards.
type end bool

const releases, deadlines end = true, false

// loosen propagates the removal of the link l at one end of the windows.
//
// Precedences can form a cycle that wraps round the hyperperiod, and whose windows hold
// each other in place. So it first collects every window that may rest on l, and then
// lets each give way by the least slack on a path from a window that does not.
func (s *State) loosen(l *link, e end) {
	if s.slack(l, e) > 0 {
		return
	}
	s.resting = s.resting[:0]
	s.collect(l.pushed(e), e)
	for i := 0; i < len(s.resting); i++ {
		for o := range s.around(s.resting[i], e) {
			if s.slack(o, e) == 0 {
				s.collect(o.pushed(e), e)
			}
		}
	}
	s.work = s.work[:0]
	for _, slot := range s.resting {
		by := s.moved(slot, e)
		for o := range s.around(slot, !e) {
			if !s.loose[o.pushed(!e)] {
				by = min(by, s.slack(o, e))
			}
		}
		s.work.Push(jobs.Event{At: by, ID: int(slot)})
	}
	for len(s.work) > 0 {
		slot, by := int32(s.work[0].ID), s.work[0].At
		if s.work.Pop(); !s.loose[slot] {
			continue
		}
		s.loose[slot] = false
		for o := range s.around(slot, e) {
			if s.loose[o.pushed(e)] {
				s.work.Push(jobs.Event{At: by + s.slack(o, e), ID: int(o.pushed(e))})
			}
		}
		if by > 0 && e == releases {
			s.setRelease(slot, s.r[slot]-by)
		} else if by > 0 {
			s.setDeadline(slot, s.d[slot]+by)
		}
	}
}

func (s *State) collect(slot int32, e end) {
	if !s.loose[slot] && s.moved(slot, e) > 0 {
		s.loose[slot], s.resting = true, append(s.resting, slot)
	}
}

// moved returns how far precedences have moved one end of a window.
func (s *State) moved(slot int32, e end) system.Time {
	r, d := s.Bare(slot)
	if e == releases {
		return s.r[slot] - r
	}
	return d - s.d[slot]
}

// pushed returns the slot whose window l moves at one end.
func (l *link) pushed(e end) int32 {
	if e == releases {
		return l.succ
	}
	return l.pred
}

// slack returns how far l is from holding one end of a window in place.
func (s *State) slack(l *link, e end) system.Time {
	if e == releases {
		return s.r[l.succ] - s.r[l.pred] - l.shift - s.Delay(l.pred)
	}
	return s.d[l.succ] - s.Lead(l.succ) - s.d[l.pred] - l.shift
}

// around yields the active links by which a slot pushes one end of other windows.
func (s *State) around(slot int32, e end) func(func(*link) bool) {
	return func(yield func(*link) bool) {
		at := s.firstIn[slot]
		if e == releases {
			at = s.firstOut[slot]
		}
		for at >= 0 {
			l := &s.links[at]
			if l.active && !yield(l) {
				return
			}
			if at = l.nextIn; e == releases {
				at = l.nextOut
			}
		}
	}
}
