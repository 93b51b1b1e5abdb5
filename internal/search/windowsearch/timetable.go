package windowsearch

import (
	"math"

	"github.com/jldsynth/jldsynth/system"
)

// A timetable spaces the trains of a chain evenly.
type timetable struct {
	// The roots are first and every so many after it. Each leaves delay after its nominal
	// release, or later.
	first, every int64
	delay        system.Time
}

// times returns the train of a timetable that has a root, when it may leave, and when
// it must end.
func (w *walker) times(chain int, tt timetable, root int64) (tr train, depart, limit system.Time) {
	c := &w.chains[chain]
	tr = train{chain: chain, root: root, origin: root - tt.every + c.RootAhead}
	depart, _ = w.Window(c.Hops[0].Task, root)
	limit, _ = w.Window(c.Hops[0].Task, tr.origin)
	return tr, depart + tt.delay, limit + tt.delay + c.allowed
}

// schedule lays the trains of a chain that has none.
func (w *walker) schedule(chain int) bool {
	tt, ok := w.choose(chain)
	for root := tt.first; ok && root < w.Count(w.chains[chain].Hops[0].Task); root += tt.every {
		tr, depart, limit := w.times(chain, tt, root)
		ok = !w.stop() && w.lay(&tr, depart, limit)
	}
	if ok {
		w.do(toggled, link{before: int32(chain)})
	}
	return ok
}

// timetables is how many possible timetables are compared.
const timetables = 8

// choose draws some timetables, and returns the one that the windows come nearest to.
func (w *walker) choose(chain int) (best timetable, ok bool) {
	c, least := &w.chains[chain], math.Inf(1)
	task := c.Hops[0].Task
	for tries, found := 0, 0; tries < 8*timetables && found < timetables && !w.stop(); tries++ {
		tt := timetable{every: c.headways[w.rng.IntN(len(c.headways))]}
		tt.first = w.rng.Int64N(tt.every)
		if t := &w.System.Tasks[task]; !c.Nominal {
			tt.delay = w.round(system.Time(w.rng.Int64N(int64(max(t.RelativeDeadline()-w.least(task), 0)) + 1)))
		}
		if cost := w.estimate(chain, tt); !math.IsInf(cost, 1) {
			if cost >= least {
				found++
			} else if w.possible(chain, tt) {
				best, least, ok = tt, cost, true
				found++
			}
		}
	}
	return best, ok
}

// estimate returns a measure of how hard a timetable is to keep, which is infinite if
// no windows do.
func (w *walker) estimate(chain int, tt timetable) (cost float64) {
	c, p := &w.chains[chain], &w.planner
	for root := tt.first; root < w.Count(c.Hops[0].Task); root += tt.every {
		tr, depart, limit := w.times(chain, tt, root)
		slot, shift := w.Locate(c.Hops[0].Task, root)
		p.last = w.latest(c, limit, p.last)
		spare := p.last[0] - max(depart, w.bareR[slot]+shift)
		if w.steps += 4 * int64(len(c.Hops)); spare < 0 {
			return math.Inf(1)
		}
		w.path = w.follow(c, root, w.path)
		end := w.endLink(c, tr.origin, w.path[len(w.path)-1])
		late := float64(max(w.overlap(&end), 0) + max(depart-w.r[slot]-shift, 0))
		cost += late * late / (late/16 + float64(spare) + 1)
	}
	return cost
}

// possible reports whether each train of a timetable would be in time, if no other
// window were narrowed.
func (w *walker) possible(chain int, tt timetable) bool {
	c := &w.chains[chain]
	defer func() { w.steps, w.empty.steps = w.steps+w.empty.steps, 0 }()
	for root := tt.first; root < w.Count(c.Hops[0].Task); root += tt.every {
		_, at, limit := w.times(chain, tt, root)
		job := root
		for level, hop := range c.Hops {
			if at += hop.Lag; level > 0 {
				job = w.firstUsable(hop.Task, at)
			}
			due, ok := w.empty.soonest(hop.Task, job, at)
			if !ok && level == 0 {
				return false
			} else if !ok {
				job++
				due, _ = w.empty.soonest(hop.Task, job, at)
			}
			at = due
		}
		if c.SinkAhead == 0 {
			at, _ = w.empty.soonest(c.Sink(), job-1, math.MinInt64/2)
		}
		if at > limit {
			return false
		}
	}
	return true
}

// soonest returns the earliest deadline of a job that is released at some time or later,
// and whether it may be so late.
func (t *table) soonest(task int, job int64, at system.Time) (system.Time, bool) {
	slot, shift := t.Locate(task, job)
	d := t.deadline(slot, max(at-shift, t.bareR[slot]))
	t.steps += 4
	return d + shift, d <= t.bareD[slot]
}
