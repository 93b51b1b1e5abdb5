package windowsearch

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A frame holds what no table of one search may change.
type frame struct {
	*jobs.Layout
	// Windows keep to tick. Where the search has a free choice, it keeps to step.
	tick, step system.Time
	chains     []chain
	// No window reaches outside bareR and bareD. A window that is released after lastR,
	// or due before firstD, would push another through a precedence.
	bareR, bareD, lastR, firstD []system.Time
	// ordered holds the precedences that deadline order enforces.
	ordered map[jobs.Precedence]bool
}

// A chain is a route with a budget.
type chain struct {
	state.Route
	// allowed is the budget less the route's Extra. Like each Lag, it is on the grid.
	allowed  system.Time
	budgeted bool
	// twin holds, for each hop, the last one before it with the same task, or -1.
	twin []int
	// headways holds the numbers of root jobs that may lie between two trains.
	headways []int64
}

// newFrame returns the frame for the windows of start, which narrows those of bare and
// holds the split times of its precedences. The precedences of held are kept by the
// windows alone. Any other that start has may narrow the windows further.
func newFrame(bare, start *state.State, budgets []system.Time, held []jobs.Precedence) (f *frame, r, d []system.Time) {
	f = &frame{Layout: bare.Layout, tick: bare.Tick, ordered: map[jobs.Precedence]bool{}}
	if f.step = f.tick; f.tick == 1 {
		f.step = arith.GCD(jldmodel.Grain(bare), system.Microsecond)
	}
	for slot := range int32(f.Slots()) {
		release, deadline := bare.Bare(slot)
		f.bareR, f.bareD = append(f.bareR, release), append(f.bareD, deadline)
		f.lastR, f.firstD = append(f.lastR, math.MaxInt64), append(f.firstD, math.MinInt64)
		release, deadline = start.Window(f.Job(slot, 0))
		r, d = append(r, release), append(d, deadline)
	}
	for _, p := range slices.Concat(start.Own(), start.Added()) {
		if !f.NeedsSplit(p.Pred, p.Succ) {
			f.ordered[p] = true
		}
	}
	for _, p := range held {
		pred, shift := f.Locate(p.Pred, p.PredIndex)
		succ, _ := f.Locate(p.Succ, p.SuccIndex)
		if f.bareD[pred], f.bareR[succ] = d[pred], r[succ]; !f.NeedsSplit(p.Pred, p.Succ) {
			f.lastR[pred] = min(f.lastR[pred], r[succ]-shift-bare.Delay(pred))
			f.firstD[succ] = max(f.firstD[succ], d[pred]+shift+bare.Lead(succ))
		}
	}
	for i, budget := range budgets {
		c := chain{Route: *bare.Route(i), budgeted: budget > 0}
		c.allowed, c.Hops = f.down(budget-c.Extra), slices.Clone(c.Hops)
		last := map[int]int{}
		for level, hop := range c.Hops {
			c.Hops[level].Lag, c.twin = f.up(hop.Lag), append(c.twin, last[hop.Task]-1)
			last[hop.Task] = level + 1
		}
		c.headways = f.headways(c.Hops)
		f.chains = append(f.chains, c)
	}
	// One more slot stands for time 0, so that a link can end at a nominal release.
	return f, append(r, 0), append(d, 0)
}

// headways returns the steps that divide the roots of a hyperperiod evenly, and lie
// near the longest period of some hops, as no more trains get through than that lets.
func (f *frame) headways(hops []state.Hop) (steps []int64) {
	if len(hops) == 0 {
		return nil
	}
	roots := f.Count(hops[0].Task)
	fewest := roots
	for _, hop := range hops {
		fewest = min(fewest, f.Count(hop.Task))
	}
	const most = 4
	for step := int64(1); step <= roots && len(steps) < most; step++ {
		if roots%step == 0 {
			if step*fewest <= roots {
				steps = steps[:0]
			}
			steps = append(steps, step)
		}
	}
	return steps
}

// zero returns the slot that stands for time 0.
func (f *frame) zero() int32 { return int32(f.Slots()) }

// up and down round a time to the grid.
func (f *frame) up(t system.Time) system.Time { return -f.down(-t) }

func (f *frame) down(t system.Time) system.Time {
	if f.tick == 1 {
		return t
	}
	return arith.FloorDiv(t, f.tick) * f.tick
}

// round shortens a distance to whole steps.
func (f *frame) round(by system.Time) system.Time { return by / f.step * f.step }

// least returns the length of the shortest window of a task.
func (f *frame) least(task int) system.Time {
	return f.up(f.System.Tasks[task].Jitter + f.System.Tasks[task].WCET)
}

// firstUsable returns the first job of task that can be released at t or later.
func (f *frame) firstUsable(task int, t system.Time) int64 {
	job := f.IndexAt(task, t)
	if slot, shift := f.Locate(task, job); min(f.bareD[slot]-f.least(task), f.lastR[slot])+shift < t {
		job++
	}
	return job
}

// lastUsable returns the last job of task that can be due by t.
func (f *frame) lastUsable(task int, t system.Time) int64 {
	job := f.IndexAt(task, t)
	if slot, shift := f.Locate(task, job); max(f.bareR[slot]+f.least(task), f.firstD[slot])+shift > t {
		job--
	}
	return job
}

// latest returns, for each hop, a release after which no windows bring c to its end
// by a limit. It reuses buf.
func (f *frame) latest(c *chain, limit system.Time, buf []system.Time) []system.Time {
	buf = slices.Grow(buf[:0], len(c.Hops))[:len(c.Hops)]
	for level, hop := range slices.Backward(c.Hops) {
		job := f.lastUsable(hop.Task, limit)
		if level == len(c.Hops)-1 && c.SinkAhead == 0 {
			job, limit = job+1, math.MaxInt64
		}
		slot, shift := f.Locate(hop.Task, job)
		buf[level] = min(limit, f.bareD[slot]+shift) - f.least(hop.Task)
		limit = buf[level] - hop.Lag
	}
	return buf
}
