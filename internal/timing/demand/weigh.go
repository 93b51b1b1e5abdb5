package demand

import "github.com/jldsynth/jldsynth/system"

// before yields the earlier starts of intervals that may be fuller than those from
// start, leaving out the job of slot.
func (c *Core) before(l *line, slot int32, start system.Time, yield func(system.Time) bool) {
	s, h := &c.supply, c.layout.Hyperperiod
	i, shift := l.starts.find(start, h)
	// A start is no worse than a later one, the rival, if the work between them fits there.
	rival, work := start, system.Time(0)
	for {
		if c.Steps, i = c.Steps+1, i-1; i < 0 {
			i, shift = len(l.starts)-1, shift-h
		}
		e := &l.starts[i]
		from := e.at + shift
		if from <= start-s.Horizon {
			return
		}
		if e.slot != slot {
			work += e.wcet
		}
		switch {
		case i > 0 && l.starts[i-1].at == e.at:
		case s.free == nil && work <= rival-from:
		case s.free != nil && from > start-h && s.stretch(work+s.backlog) <= rival-from:
		case !yield(from):
			return
		case s.free == nil || s.stretch(work) > rival-from:
			rival, work = from, 0
		}
	}
}

// weigh looks at the intervals that start at from, with some work in place of slot's.
// It returns the time that the last overloaded one would have to reach, or end if
// that is later.
func (c *Core) weigh(l *line, slot int32, from, work, end system.Time) system.Time {
	s, h := &c.supply, c.layout.Hyperperiod
	// An interval that holds two copies of the job is as long as a hyperperiod.
	twice := slot >= 0 && work > c.layout.WCET(slot)
	// Times count from the start.
	need := s.exceed(work, end-from, twice)
	i, shift := l.ends.find(from, h)
	for shift -= from; ; i, shift = 0, shift+h {
		for k := i; k < len(l.ends); k++ {
			e := &l.ends[k]
			to := e.at + shift
			if to > s.Horizon {
				c.Steps += int64(k-i) + 8
				return from + need
			}
			if e.length <= to && e.slot != slot {
				if work += e.wcet; !s.surely(work, max(to, need)) {
					if more := s.exceed(work, max(to, need), twice || to >= h); more > to {
						need = more
					}
				}
			}
		}
		c.Steps += int64(len(l.ends) - i)
	}
}

// weighBack looks at the intervals that end at to, and hold the slot's job with a window
// from start. It returns the time that one would have to reach, or to if none is
// overloaded.
func (c *Core) weighBack(l *line, slot int32, start, to system.Time) system.Time {
	s, h := &c.supply, c.layout.Hyperperiod
	end, work, next := to, system.Time(0), start
	i, shift := l.starts.find(to, h)
	for ; ; i, shift = len(l.starts), shift-h {
		for k := i - 1; k >= 0; k-- {
			e := &l.starts[k]
			from := e.at + shift
			if to-from > s.Horizon {
				c.Steps += int64(i-k) + 8
				return end
			}
			for ; from <= next; next -= h {
				work += c.layout.WCET(slot)
			}
			if from+e.length <= to && e.slot != slot {
				if work += e.wcet; from <= start && !s.surely(work, end-from) {
					end = from + s.exceed(work, end-from, to-from >= h)
				}
			}
		}
		c.Steps += int64(i)
	}
}
