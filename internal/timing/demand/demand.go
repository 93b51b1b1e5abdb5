// Package demand asks how far one window of a core can shrink under EDF. It weighs the
// work inside each interval against what the free-running tasks leave of it, which no
// single played schedule can do.
//
// It steers searches, and calls nothing valid. Start with [Core].
package demand

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A Core holds the windows of one core, whose load must be at most 1.
type Core struct {
	// Steps counts the jobs looked at.
	Steps int64

	layout *jobs.Layout
	supply Supply
	// backward holds the same windows with time reversed.
	forward, backward line
}

// A line holds the jobs of one hyperperiod, in order of their latest activation and of
// their deadline.
type line struct{ starts, ends ring }

// NewCore returns a core with the releases r and the deadlines d, by slot.
func NewCore(l *jobs.Layout, core int, r, d []system.Time) *Core {
	c := &Core{layout: l, supply: NewSupply(l, core, l.FreeOn[core])}
	for _, task := range l.Cores[core] {
		for index := range l.Count(task) {
			slot, _ := l.Locate(task, index)
			for i, e := range c.entries(slot, r[slot], d[slot]) {
				*c.rings()[i] = append(*c.rings()[i], e)
			}
		}
	}
	for _, ring := range c.rings() {
		slices.SortFunc(*ring, func(a, b entry) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.slot, b.slot)) })
	}
	return c
}

func (c *Core) rings() [4]*ring {
	return [4]*ring{&c.forward.starts, &c.forward.ends, &c.backward.starts, &c.backward.ends}
}

// entries returns a window as each of the rings holds it.
func (c *Core) entries(slot int32, r, d system.Time) (es [4]entry) {
	t := &c.layout.System.Tasks[c.layout.TaskOf[slot]]
	for i, at := range [4]system.Time{r + t.Jitter, d, -d, -r - t.Jitter} {
		_, at = arith.DivMod(at, c.layout.Hyperperiod)
		es[i] = entry{at, d - r - t.Jitter, t.WCET, slot}
	}
	return es
}

// Move changes the window of a slot from oldR and oldD to r and d.
func (c *Core) Move(slot int32, oldR, oldD, r, d system.Time) {
	old, rings := c.entries(slot, oldR, oldD), c.rings()
	for i, e := range c.entries(slot, r, d) {
		c.Steps += rings[i].replace(old[i], e)
	}
}

// Deadline returns the earliest deadline that a slot's job can have if it is released
// at r, while the other jobs keep their windows.
func (c *Core) Deadline(slot int32, r system.Time) system.Time {
	t := &c.layout.System.Tasks[c.layout.TaskOf[slot]]
	return c.end(&c.forward, slot, r+t.Jitter, t.WCET)
}

// Release returns the latest release that a slot's job can have if it is due at d,
// while the other jobs keep their windows.
func (c *Core) Release(slot int32, d system.Time) system.Time {
	t := &c.layout.System.Tasks[c.layout.TaskOf[slot]]
	return -c.end(&c.backward, slot, -d, t.WCET) - t.Jitter
}

// end returns the earliest end of a window that starts at some time.
func (c *Core) end(l *line, slot int32, start, wcet system.Time) system.Time {
	h := c.layout.Hyperperiod
	end := c.weigh(l, slot, start, wcet, start)
	if c.supply.Horizon > h {
		end = c.weigh(l, slot, start-h, 2*wcet, end)
	}
	c.before(l, slot, start, func(from system.Time) bool {
		end = c.weigh(l, slot, from, wcet*(1+(start-from)/h), end)
		return true
	})
	return end
}

// Fits reports whether no interval is overloaded that holds a job whose latest
// activation lies from first to last. Each window must hold its own job. It gives up,
// and says no, once stop returns true.
func (c *Core) Fits(first, last system.Time, stop func() bool) bool {
	l, h := &c.forward, c.layout.Hyperperiod
	fits := func(from system.Time) bool { return !stop() && c.weigh(l, -1, from, 0, from) == from }
	if len(l.starts) == 0 {
		return c.supply.Need(0, 0) <= 0
	}
	i, shift := l.starts.find(first, h)
	for n, previous := 0, first-1; n < len(l.starts) && l.starts[i].at+shift <= last; n++ {
		from := l.starts[i].at + shift
		if from != previous && !fits(from) {
			return false
		}
		if previous, i = from, i+1; i == len(l.starts) {
			i, shift = 0, shift+h
		}
	}
	return last-first >= h || fits(first) && c.before(l, -1, first, fits)
}

// before yields the earlier starts of intervals that may be fuller than those from
// start. It reports whether it came to their end.
func (c *Core) before(l *line, slot int32, start system.Time, yield func(system.Time) bool) bool {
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
			return true
		}
		// The earlier copy of the slot's job is counted, wherever it is to lie.
		if e.slot != slot || s.Horizon > h {
			work += e.wcet
		}
		switch {
		case e.slot == slot || i > 0 && l.starts[i-1].at == e.at && l.starts[i-1].slot != slot:
		case s.free == nil && work <= rival-from:
		case s.free != nil && from > start-h && s.stretch(work+s.backlog) <= rival-from:
		case !yield(from):
			return false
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
	i, shift := l.ends.find(from, h)
	// An interval that holds two copies of the job is as long as a hyperperiod.
	repeats := slot >= 0 && work > c.layout.WCET(slot)
	for to := from; ; {
		enough := max(to, end) - from
		switch {
		case s.free == nil:
			if work > enough {
				end = from + work
			}
		case repeats || to-from >= h:
			if need := s.needRepeated(work, enough); need > enough {
				end = from + need
			}
		default:
			if need := s.Need(work, enough); need > enough {
				end = from + need
			}
		}
		for inside := false; !inside; c.Steps++ {
			e := &l.ends[i]
			if to = e.at + shift; to > from+s.Horizon {
				return end
			}
			if inside = to-e.length >= from && e.slot != slot; inside {
				work += e.wcet
			}
			if i++; i == len(l.ends) {
				i, shift = 0, shift+h
			}
		}
	}
}
