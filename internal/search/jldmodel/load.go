package jldmodel

import (
	"cmp"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/demand"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// load is the solver's theory: no interval of a core holds more work than fits.
// A job lies between its least r, plus its jitter, and its greatest d.
//
// It only reports conflicts. Tightening bounds by edge finding halves the
// conflicts, but takes longer than they do.
type load struct {
	solver *boundsolver.Solver
	// Times here count grains, and each unit of a variable is scale of them.
	grain              system.Time
	scale, hyperperiod int64
	cores              []core
	size               int64 // items on all cores
	dueAt              int64 // the solver's work at which the next run is due

	ready         jobs.Queue
	inside, byEnd []*item
	began, ended  []int64
	reason        []boundsolver.Lit
}

// A core holds the jobs of a few hyperperiods, in order of from.
type core struct {
	items []item
	// supply is set if the core has free-running tasks.
	supply *demand.Supply
}

// An item is a job on a core's time line.
type item struct {
	// The job's window runs from start+startShift to finish+finishShift.
	start, finish           boundsolver.Var
	startShift, finishShift int64
	slot                    int32
	wcet                    int64
	from, to                int64 // its bounds at the last run
	// began and ended are its place in the last schedule that was played.
	began, ended, left int64
}

func newLoad(m *model) *load {
	l := &load{solver: m.solver, grain: arith.GCD(m.unit, Grain(m.Bare))}
	l.scale, l.hyperperiod = int64(m.unit/l.grain), int64(m.Hyperperiod/l.grain)
	if m.FreeWindows {
		l.began, l.ended = make([]int64, m.Slots()), make([]int64, m.Slots())
	}
	for i, tasks := range m.Cores {
		// If any interval is overloaded, so is one that starts in the first
		// hyperperiod and ends in the second, or in the first if no job crosses.
		laps, c := int64(1), core{}
		for _, t := range tasks {
			if _, d := m.Window(t, m.IndexAt(t, -1)); d > 0 {
				laps = 2
			}
		}
		free := slices.DeleteFunc(slices.Clone(m.FreeOn[i]), m.ignores)
		if len(free) > 0 {
			supply := demand.NewSupply(m.Layout, i, free)
			c.supply, laps = &supply, 2+int64(arith.CeilDiv(supply.Horizon, m.Hyperperiod))
		}
		for _, t := range tasks {
			for j := range laps * m.Count(t) {
				c.items = append(c.items, l.item(m, t, m.IndexAt(t, -1)+1+j))
			}
		}
		if slices.ContainsFunc(c.items, func(it item) bool { return it.start != boundsolver.Zero }) {
			slices.SortStableFunc(c.items, func(a, b item) int { return cmp.Compare(a.from, b.from) })
			l.cores, l.size = append(l.cores, c), l.size+int64(len(c.items))
		}
	}
	return l
}

func (l *load) item(m *model, task int, index int64) item {
	slot, by := m.Locate(task, index)
	r, d := m.Bare.Bare(slot)
	w, t := m.windows[slot], &m.System.Tasks[task]
	it := item{
		slot: slot, start: w.r, finish: w.d, startShift: int64((by + t.Jitter) / l.grain), finishShift: int64(by / l.grain),
		wcet: int64(t.WCET / l.grain), from: int64((r + by + t.Jitter) / l.grain), began: math.MinInt64,
	}
	if w.r == boundsolver.Zero {
		it.startShift, it.finishShift = it.from, int64((d+by)/l.grain)
	}
	return it
}

// Allows plays EDF on each core. A run costs time in proportion to the jobs, so
// it waits until the solver has done about as much other work.
func (l *load) Allows(complete bool) bool {
	if !complete && l.solver.Work < l.dueAt {
		return true
	}
	ok := true
	for i := 0; ok && i < len(l.cores); i++ {
		c := &l.cores[i]
		ok = l.refresh(c.items) || c.supply == nil && l.play(c.items) || c.supply != nil && l.weigh(c)
	}
	l.dueAt = l.solver.Work + 2*l.size
	return ok
}

// refresh reads the items' bounds, and reports whether the last schedule still fits.
func (l *load) refresh(items []item) bool {
	l.solver.Work += int64(len(items)) / 2
	fits := true
	for i := range items {
		it := &items[i]
		it.from, it.to = l.solver.Low(it.start)*l.scale+it.startShift, l.solver.High(it.finish)*l.scale+it.finishShift
		fits = fits && it.from <= it.began && it.ended <= it.to
	}
	return fits
}

// play runs EDF, and refutes the bounds at the first miss.
func (l *load) play(items []item) bool {
	l.solver.Work += 4*int64(len(items)) + resort(items)
	l.ready = l.ready[:0]
	for i := range items {
		items[i].left = items[i].wcet
		l.ready.Push(jobs.Event{At: system.Time(items[i].to), ID: i})
		now, until := items[i].from, int64(math.MaxInt64)
		if i+1 < len(items) {
			until = items[i+1].from
		}
		for len(l.ready) > 0 && now < until {
			it := &items[l.ready[0].ID]
			if it.left == it.wcet {
				it.began = now
			}
			if now += it.left; now > it.to {
				it.began = math.MinInt64 // this schedule is no witness
				l.refute(items[:i+1], it.to)
				return false
			}
			if now > until {
				it.left = now - until
				break
			}
			it.ended = now
			l.ready.Pop()
		}
	}
	return true
}

// resort restores the order of items by insertion, as few move between runs. It
// returns the number of moves.
func resort(items []item) (moves int64) {
	for i := 1; i < len(items); i++ {
		if items[i-1].from <= items[i].from {
			continue
		}
		it, to := items[i], i
		for to > 0 && items[to-1].from > it.from {
			to--
		}
		copy(items[to+1:i+1], items[to:i])
		items[to] = it
		moves += int64(i - to)
	}
	return moves
}

// played returns, by slot and in units, when its job began and ended in the last schedule.
func (l *load) played() (began, ended []int64) {
	for _, c := range l.cores {
		for i := range c.items {
			it := &c.items[i]
			l.began[it.slot] = arith.FloorDiv(it.began-it.startShift, l.scale)
			l.ended[it.slot] = arith.CeilDiv(it.ended-it.finishShift, l.scale)
		}
	}
	return l.began, l.ended
}
