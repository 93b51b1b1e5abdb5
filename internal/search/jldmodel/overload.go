package jldmodel

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// weigh tests a core with free-running tasks, for which no one schedule is the worst.
// It weighs each interval that starts in the second hyperperiod, and refutes the bounds
// at the first that is overloaded.
func (l *load) weigh(c *core) bool {
	l.solver.Work += 4*int64(len(c.items)) + resort(c.items)
	l.byEnd = l.byEnd[:0]
	for i := range c.items {
		l.byEnd = append(l.byEnd, &c.items[i])
	}
	slices.SortStableFunc(l.byEnd, func(a, b *item) int { return cmp.Compare(a.to, b.to) })
	first := 0
	for i := range c.items {
		start := c.items[i].from
		if start < l.hyperperiod || start >= 2*l.hyperperiod || i > 0 && start == c.items[i-1].from {
			continue
		}
		for l.byEnd[first].to <= start {
			first++
		}
		if !l.weighFrom(c, start, l.byEnd[first:]) {
			return false
		}
	}
	// Wider bounds than these need no new look.
	for i := range c.items {
		it := &c.items[i]
		it.began, it.ended = it.from, it.to
	}
	return true
}

// weighFrom is weigh for one start.
func (l *load) weighFrom(c *core, start int64, byEnd []*item) bool {
	l.inside = l.inside[:0]
	work := int64(0)
	for _, it := range byEnd {
		length := system.Time(it.to-start) * l.grain
		if l.solver.Work++; length > c.supply.Horizon {
			break
		}
		if it.from < start {
			continue
		}
		l.inside, work = append(l.inside, it), work+it.wcet
		if need := c.supply.Need(system.Time(work)*l.grain, length); need > length {
			// Need may err upwards, so only what the interval is seen to hold is a reason.
			longest := (need - 1) / l.grain
			if demand := work + int64(c.supply.Taken(longest*l.grain)/l.grain); demand > int64(longest) {
				l.blame(start, start+int64(longest), demand)
				return false
			}
		}
	}
	return true
}

// refute finds the shortest overloaded interval that ends at a missed deadline.
func (l *load) refute(items []item, end int64) {
	l.inside = l.inside[:0]
	start, demand := end, int64(0)
	for i := len(items) - 1; i >= 0 && (items[i].from == start || demand <= end-start); i-- {
		if it := &items[i]; it.to <= end {
			start, demand = it.from, demand+it.wcet
			l.inside = append(l.inside, it)
		}
	}
	l.blame(start, end, demand)
}

// blame gives the solver the weakest bounds on the items inside an interval that keep
// it overloaded.
func (l *load) blame(start, end, demand int64) {
	s := l.solver
	s.Work += 4 * int64(len(l.inside))
	bounds := func(it *item) (from, to boundsolver.Lit) {
		return it.start.AtLeast(arith.CeilDiv(start-it.startShift, l.scale)), it.finish.AtMost(arith.FloorDiv(end-it.finishShift, l.scale))
	}
	moved := slices.DeleteFunc(l.inside, func(it *item) bool {
		from, to := bounds(it)
		return s.Given(from) && s.Given(to)
	})
	// Spend the excess on leaving short jobs out, and the rest on a longer interval.
	spare := demand - (end - start) - 1
	slices.SortStableFunc(moved, func(a, b *item) int { return cmp.Compare(a.wcet, b.wcet) })
	for ; len(moved) > 0 && moved[0].wcet <= spare; moved = moved[1:] {
		spare -= moved[0].wcet
	}
	start, end = start-spare/2, end+spare-spare/2
	l.reason = l.reason[:0]
	for _, it := range moved {
		from, to := bounds(it)
		l.reason = append(l.reason, from, to)
	}
	s.Refute(l.reason)
}
