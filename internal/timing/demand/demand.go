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
	r, d   []system.Time
	// backward holds the same windows with time reversed.
	forward, backward line
}

// A line holds the jobs of one hyperperiod, in order of their latest activation and of
// their deadline.
type line struct{ starts, ends ring }

// NewCore returns a core with the releases r and the deadlines d, by slot. It goes on
// reading those slices.
func NewCore(l *jobs.Layout, core int, r, d []system.Time) *Core {
	c := &Core{layout: l, r: r, d: d, supply: NewSupply(l, core, l.FreeOn[core])}
	c.supply.tabulate()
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

// Move must be told of each change of a window, before the caller makes it.
func (c *Core) Move(slot int32, r, d system.Time) {
	old, rings := c.entries(slot, c.r[slot], c.d[slot]), c.rings()
	for i, e := range c.entries(slot, r, d) {
		c.Steps += rings[i].replace(old[i], e)
	}
}

// Deadline returns the earliest deadline that a slot's job can have if it is released
// at r, while the other jobs keep their windows. The core must fit as it is.
func (c *Core) Deadline(slot int32, r system.Time) system.Time {
	jitter := c.layout.System.Tasks[c.layout.TaskOf[slot]].Jitter
	return c.end(&c.forward, slot, r+jitter, c.r[slot]+jitter, c.d[slot])
}

// Release is like Deadline, for the latest release of a job that is due at d.
func (c *Core) Release(slot int32, d system.Time) system.Time {
	jitter := c.layout.System.Tasks[c.layout.TaskOf[slot]].Jitter
	return -c.end(&c.backward, slot, -d, -c.d[slot], -c.r[slot]-jitter) - jitter
}

// end returns the earliest end of a window that starts at some time, in place of the
// slot's own.
func (c *Core) end(l *line, slot int32, start, ownStart, ownEnd system.Time) system.Time {
	h, wcet, end := c.layout.Hyperperiod, c.layout.WCET(slot), start
	weigh := func(from system.Time) bool {
		if end = c.weigh(l, slot, from, wcet, end); c.supply.Horizon > h {
			end = c.weigh(l, slot, from-h, 2*wcet, end)
		}
		return true
	}
	if weigh(start); c.supply.free == nil {
		c.before(l, slot, start, weigh)
		return end
	}
	// Here few starts are no worse than a later one. But an interval that holds the
	// slot's own window has room for the job, so it must start or end inside that.
	c.Steps += l.starts.each(ownStart+1, start-1, h, weigh)
	for to := end; to < ownEnd; {
		if need := c.weighBack(l, slot, start, to); need > to {
			to, end = need, need
		} else {
			i, shift := l.ends.find(to+1, h)
			to = l.ends[i].at + shift
		}
	}
	return end
}

// Fits reports whether no interval is overloaded that holds a job whose latest
// activation lies from first to last. Each window must hold its own job. It gives up,
// and says no, once stop returns true.
func (c *Core) Fits(first, last system.Time, stop func() bool) bool {
	l, h, ok := &c.forward, c.layout.Hyperperiod, true
	fits := func(from system.Time) bool {
		ok = ok && !stop() && c.weigh(l, -1, from, 0, from) == from
		return ok
	}
	if len(l.starts) == 0 {
		return c.supply.Need(0, 0) <= 0
	}
	if l.starts.each(first, min(last, first+h-1), h, fits); last-first < h && fits(first) {
		c.before(l, -1, first, fits)
	}
	return ok
}
