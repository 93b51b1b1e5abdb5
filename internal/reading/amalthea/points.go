package amalthea

import (
	"math"
	"slices"
)

// A phase is the moment in a process or runnable at which an event happens.
type phase int

const (
	activation phase = iota
	start
	read
	write
	// anytime is that of an event that has several phases.
	anytime
	// signal is the firing of a stimulus or a custom event by a job.
	signal
	end
)

// A trigger is what fires an event: a phase of a process, runnable or stimulus, or
// an access to a label or channel.
type trigger struct {
	element *element
	phase   phase
}

// A guard is a reason why any number of jobs in a row may skip something. It lies
// inside its parent. Nil stands for no such reason.
type guard struct {
	parent *guard
	why    string
}

// implies reports whether a job that passes g passes outer too.
func (g *guard) implies(outer *guard) bool {
	for g != nil && g != outer {
		g = g.parent
	}
	return g == outer
}

// A cadence says which jobs run something.
type cadence struct {
	// It runs in one job of every so many, first in job offset. That is how the
	// format's manual counts: prescaler 5 and offset 2 give jobs 2, 7, 12. When it is
	// irregular, only gap holds.
	every, offset int64
	irregular     bool
	// Of any gap jobs in a row that pass the guard, one runs it.
	gap   int64
	guard *guard
}

// A point is where in the jobs of one task a trigger fires.
type point struct {
	trigger
	task int
	// runnable is nil directly in the process. stack ends with it, after its callers.
	runnable *element
	stack    []*element
	// first and last are positions in the job. They differ when the trigger fires
	// several times, or at a moment that is not known.
	first, last int
	cadence
	// leads is set when the job has done no work yet, and trails when it has none
	// left. work is the work done so far.
	leads, trails bool
	work          int
	// queued is set for a read that may get older data than the newest.
	queued bool
	// copied is set for an access to the job's own copy, and direct for one past it.
	copied, direct bool
	// waits counts the further jobs that a chain's data may wait here, for an access
	// that is rarer than the point itself. starved is set if that has no end.
	waits   int64
	starved *guard
}

type pointKey struct {
	trigger
	runnable *element
}

// A firing is one pass of the walk over a point that has a guard.
type firing struct {
	pointKey
	cadence
}

// A recorder is the part of a walker that makes the points.
type recorder struct {
	// recorded is nil when the points are known already.
	recorded map[pointKey]*point
	fired    []firing
	// position orders the points of a job. work counts the items so far that take
	// time or touch data.
	position, work int
	// Of any thinned jobs in a row one gets this far, unless cut is set. When
	// cutAnywhere is, the job may also end before the points so far.
	thinned          int64
	cut, cutAnywhere bool
}

const endsEarly = "TerminateProcess may end the job before it"

// terminate notes that the job may end here. A counter that only this task moves,
// once a job, lets at least every second job go on.
func (w *walker) terminate(s scope) {
	if s.every > 1 && s.runnable == nil && !s.repeated {
		w.thinned = min(2*w.thinned, math.MaxInt32)
	} else {
		w.cut = true
	}
	w.cutAnywhere = w.cutAnywhere || s.unordered
}

// record notes that t fires at the walker's position. It returns nil when the
// points are known already.
func (w *walker) record(t trigger, s scope) *point {
	if w.recorded == nil {
		return nil
	}
	if !s.unordered {
		w.position += 2
	}
	// All that is in an unordered group shares the position between its neighbours.
	position := w.position
	if s.unordered {
		position++
	}
	s.gap, s.irregular = min(s.gap*w.thinned, math.MaxInt32), s.irregular || s.repeated || w.thinned > 1
	if w.cut {
		s.guard = &guard{why: endsEarly}
	}
	key := pointKey{t, s.runnable}
	if s.guard != nil {
		w.fired = append(w.fired, firing{key, s.cadence})
	}
	p := w.recorded[key]
	if p != nil {
		p.last = position
		p.add(s.cadence)
		return p
	}
	p = &point{
		trigger: t, task: w.taskOf[w.process], runnable: s.runnable, stack: slices.Clone(s.stack), first: position, last: position,
		cadence: s.cadence, work: w.work, leads: w.work == 0 && !s.unordered, trails: !s.unordered,
	}
	w.recorded[key], w.points[t] = p, append(w.points[t], p)
	if t.phase == write {
		w.indexWrite(p)
	}
	return p
}

// add makes c the cadence of something that also runs with another.
func (c *cadence) add(other cadence) {
	c.irregular = true
	switch {
	case c.guard == other.guard:
		c.gap = min(c.gap, other.gap)
	case other.guard.implies(c.guard):
	case c.guard.implies(other.guard):
		c.guard, c.gap = other.guard, other.gap
	default:
		outer := c.guard
		for !other.guard.implies(outer) {
			outer = outer.parent
		}
		c.guard, c.gap = &guard{outer, c.guard.why}, max(c.gap, other.gap)
	}
}

// surely returns the points that have fired since from in every pass of a branch,
// and are also in common, unless that is nil.
func (w *walker) surely(from int, branch scope, common map[pointKey]bool) map[pointKey]bool {
	sure := map[pointKey]bool{}
	w.step(w.process, len(w.fired)-from, 0)
	for _, f := range w.fired[from:] {
		if f.guard == branch.guard && f.gap == branch.gap && (common == nil || common[f.pointKey]) {
			sure[f.pointKey] = true
		}
	}
	return sure
}

// promote lifts the points that every branch has out of their switch.
func (w *walker) promote(common map[pointKey]bool, s scope) {
	for key := range common {
		w.recorded[key].add(s.cadence)
		w.fired = append(w.fired, firing{key, s.cadence})
	}
}

// finish completes the points of a process, and adds those of its own events.
func (w *walker) finish(s scope) {
	if w.recorded == nil {
		return
	}
	for _, p := range w.recorded {
		if p.trails = p.trails && p.work == w.work; w.cutAnywhere {
			p.guard = &guard{why: endsEarly}
		}
	}
	add := func(t trigger, position int) {
		w.points[t] = append(w.points[t], &point{trigger: t, task: w.taskOf[w.process], first: position, last: position, cadence: s.cadence})
	}
	add(trigger{w.process, activation}, -1)
	add(trigger{w.process, start}, 0)
	add(trigger{w.process, end}, math.MaxInt)
	for _, id := range w.process.ids("stimuli") {
		if stimulus := w.index[id]; stimulus != nil {
			add(trigger{stimulus, activation}, -2)
		}
	}
	w.recorded, w.fired = nil, nil
}
