package state

import "github.com/jldsynth/jldsynth/system"

type changeKind uint8

const (
	newRelease changeKind = iota
	newDeadline
	newLink
	toggledLink
	staleSpan
)

// A change is one entry of the trail: what is needed to take a step back.
type change struct {
	kind changeKind
	at   int32 // a slot, a link or a core
	old  system.Time
	// For staleSpan: old is the span's start, and end its end.
	end system.Time
}

// A Mark is a point that a state can return to.
type Mark struct{ trail, checks int }

// Mark returns the current point.
func (s *State) Mark() Mark { return Mark{len(s.trail), s.checks} }

// Commit frees the memory that Undo needs. Earlier marks must not be used again.
func (s *State) Commit() { s.trail = s.trail[:0] }

// Undo takes back every change since m. Later marks must not be used again.
func (s *State) Undo(m Mark) {
	// If no replay was accepted since, the cores are exactly as stale as they were.
	replayed := s.checks != m.checks
	for i := len(s.trail) - 1; i >= m.trail; i-- {
		switch c := s.trail[i]; c.kind {
		case newRelease, newDeadline:
			before := s.activation(c.at)
			if c.kind == newRelease {
				s.set(c.at, c.old, s.d[c.at])
			} else {
				s.set(c.at, s.r[c.at], c.old)
			}
			if replayed {
				s.cores[s.CoreOf[s.TaskOf[c.at]]].stale.cover(before, s.activation(c.at))
			}
		case newLink:
			l := s.links[c.at]
			s.firstIn[l.succ], s.firstOut[l.pred] = l.nextIn, l.nextOut
			s.links = s.links[:c.at]
		case toggledLink:
			s.flip(c.at)
		case staleSpan:
			if !replayed {
				s.cores[c.at].stale = span{c.old, c.end}
			}
		}
	}
	s.trail = s.trail[:m.trail]
	if replayed {
		// The spans just widened are not on the trail, so no older mark may restore them.
		s.checks++
	}
}

func (s *State) toggle(at int32) {
	s.trail = append(s.trail, change{kind: toggledLink, at: at})
	s.flip(at)
}

func (s *State) flip(at int32) {
	l := &s.links[at]
	if l.active = !l.active; l.active {
		s.added++
	} else {
		s.added--
	}
	s.touchChains(l.succ)
}

func (s *State) setRelease(slot int32, r system.Time) {
	s.trail = append(s.trail, change{kind: newRelease, at: slot, old: s.r[slot]})
	s.touchCore(slot, r)
	s.set(slot, r, s.d[slot])
}

func (s *State) setDeadline(slot int32, d system.Time) {
	s.trail = append(s.trail, change{kind: newDeadline, at: slot, old: s.d[slot]})
	s.touchCore(slot, s.r[slot])
	s.set(slot, s.r[slot], d)
}

// set changes a window, in a step or in taking one back.
func (s *State) set(slot int32, r, d system.Time) {
	s.cramped += s.isCramped(slot, r, d) - s.isCramped(slot, s.r[slot], s.d[slot])
	if c := s.cores[s.CoreOf[s.TaskOf[slot]]].demand; c != nil {
		c.Move(slot, r, d)
	}
	s.r[slot], s.d[slot] = r, d
	s.touchChains(slot)
}
