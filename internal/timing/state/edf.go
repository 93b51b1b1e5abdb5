package state

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/demand"
	"github.com/jldsynth/jldsynth/system"
)

// A span is an interval of time. It is empty when start > end.
type span struct{ start, end system.Time }

var emptySpan = span{math.MaxInt64, math.MinInt64}

func (s *span) cover(a, b system.Time) { s.start, s.end = min(s.start, a, b), max(s.end, a, b) }

// coreSchedule remembers enough of a core's last accepted schedule to replay only
// a part of it.
type coreSchedule struct {
	classes []int
	// step is the core's shortest period. quiet[k] is set when all work released
	// before k*step is done by then.
	step  system.Time
	quiet []bool
	// stale covers the old and new latest activations of the jobs changed since.
	stale      span
	overloaded bool // the load is over 1
	// demand takes the place of a played schedule on a core with free-running tasks.
	demand *demand.Core
}

func (s *State) initCores() {
	n := len(s.System.Tasks)
	s.cores = make([]coreSchedule, len(s.Cores))
	s.player = player{
		classOf: make([]int, n), firstMoved: make([]int32, s.Slots()), nextMoved: make([]int32, s.Slots()),
		next: make([]int64, n), deadline: make([]system.Time, n), left: make([]system.Time, 2*n),
	}
	for i, tasks := range s.Cores {
		c := &s.cores[i]
		c.classes, c.step = s.player.classify(s.System, tasks), s.Hyperperiod
		for _, t := range tasks {
			c.step = min(c.step, s.System.Tasks[t].Period)
		}
		c.quiet, c.stale, c.overloaded = make([]bool, s.Hyperperiod/c.step), span{0, s.Hyperperiod}, s.Overloaded(i)
		if len(s.FreeOn[i]) > 0 {
			c.demand = demand.NewCore(s.Layout, i, s.r, s.d)
		}
	}
	for slot := range int32(s.Slots()) {
		s.cramped += s.isCramped(slot, s.r[slot], s.d[slot])
		if s.bareR == nil {
			continue
		}
		if r, d := s.Layout.Window(s.Job(slot, 0)); r != s.r[slot] || d != s.d[slot] {
			s.player.move(s.Layout, slot)
		}
	}
}

// activation returns the latest time at which a slot's job is activated.
func (s *State) activation(slot int32) system.Time {
	return s.r[slot] + s.System.Tasks[s.TaskOf[slot]].Jitter
}

// isCramped returns 1 if a window is too short for a slot's job and its jitter, else 0.
func (s *State) isCramped(slot int32, r, d system.Time) int {
	if t := &s.System.Tasks[s.TaskOf[slot]]; r+t.Jitter+t.WCET > d {
		return 1
	}
	return 0
}

// touchCore notes that slot's window changes, and that its release becomes r.
func (s *State) touchCore(slot int32, r system.Time) {
	s.player.move(s.Layout, slot)
	core := s.CoreOf[s.TaskOf[slot]]
	old := s.cores[core].stale
	if s.cores[core].stale.cover(s.activation(slot), s.activation(slot)+r-s.r[slot]); s.cores[core].stale != old {
		s.trail = append(s.trail, change{kind: staleSpan, at: int32(core), old: old.start, end: old.end})
	}
}

// Schedulable reports whether EDF meets every window on each core. Where
// precedences cross cores or involve LET that is necessary and not sufficient,
// as only package verify looks for split times.
func (s *State) Schedulable() bool {
	if s.cramped > 0 {
		return false
	}
	for i := range s.cores {
		switch c := &s.cores[i]; {
		case c.overloaded:
			return false
		case c.stale.start > c.stale.end:
		case c.demand == nil && !s.replay(c), c.demand != nil && !s.weigh(c):
			return false
		default:
			c.stale = emptySpan
			s.checks++
		}
	}
	return true
}

// weigh tests the intervals that hold a job of the stale span.
func (s *State) weigh(c *coreSchedule) bool {
	return c.demand.Fits(c.stale.start, c.stale.end, func() bool {
		s.steps, c.demand.Steps = s.steps+c.demand.Steps/8, c.demand.Steps%8
		return s.stopped()
	})
}

// replay plays EDF from the last quiet instant before the stale span to the first
// quiet instant after it. An overloaded interval holds a changed job and no quiet
// instant, so it lies in between.
func (s *State) replay(c *coreSchedule) bool {
	steps := int64(len(c.quiet))
	quietAt := func(k int64) *bool { _, k = arith.DivMod(k, steps); return &c.quiet[k] }
	first, last := int64(arith.FloorDiv(c.stale.start, c.step)), int64(arith.FloorDiv(c.stale.end, c.step))+1
	for last-first < steps && !*quietAt(first) {
		first--
	}
	// Once the changes meet their own next copy, no instant is known to be quiet.
	whole := last-first >= steps
	if whole {
		first, last = 0, steps
	}
	p := &s.player
	p.begin(s, c.classes, system.Time(first)*c.step)
	k := first
	for {
		k++
		if s.stopped() || !p.playTo(s, system.Time(k-1)*c.step, system.Time(k)*c.step) {
			return false
		}
		p.quiet = append(p.quiet, len(p.ready) == 0)
		if k >= last && len(p.ready) == 0 || k-first == 2*steps {
			break
		}
	}
	if !whole && k-first > steps {
		// The work ran on past the instant that was taken to be quiet.
		clear(c.quiet)
		return s.replay(c)
	}
	// A start that was not quiet only shows in the first hyperperiod's flags, and
	// each of those that it affects is written again a hyperperiod later.
	for i, quiet := range p.quiet {
		*quietAt(first + 1 + int64(i)) = quiet
	}
	return true
}
