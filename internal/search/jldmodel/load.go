package jldmodel

import (
	"cmp"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// load is the solver's theory: no interval of a core holds more work than fits.
// A job lies between its least r and its greatest d.
//
// It only reports conflicts. Tightening bounds by edge finding halves the
// conflicts, but takes longer than they do.
type load struct {
	solver *boundsolver.Solver
	cores  [][]item // each in order of from
	size   int64    // items on all cores
	dueAt  int64    // the solver's work at which the next run is due

	ready  jobs.Queue
	inside []*item
	reason []boundsolver.Lit
}

// An item is a job on a core's time line.
type item struct {
	// The job's window runs from start+startShift to finish+finishShift.
	start, finish           boundsolver.Var
	startShift, finishShift int64
	wcet                    int64
	from, to                int64 // its bounds at the last run
	// began and ended are its place in the last schedule that was played.
	began, ended, left int64
}

func newLoad(m *model) *load {
	l := &load{solver: m.solver}
	for _, tasks := range m.Cores {
		// If any interval is overloaded, so is one that starts in the first
		// hyperperiod and ends in the second, or in the first if no job crosses.
		laps := int64(1)
		for _, t := range tasks {
			if _, d := m.Window(t, m.IndexAt(t, -1)); d > 0 {
				laps = 2
			}
		}
		var items []item
		for _, t := range tasks {
			for i := range laps * m.Count(t) {
				items = append(items, m.item(t, m.IndexAt(t, -1)+1+i))
			}
		}
		slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(a.from, b.from) })
		l.cores, l.size = append(l.cores, items), l.size+int64(len(items))
	}
	return l
}

func (m *model) item(task int, index int64) item {
	slot, by := m.Locate(task, index)
	r, d, wcet := m.bare(slot)
	w, shift := m.windows[slot], m.ticks(by)
	it := item{start: w.r, finish: w.d, startShift: shift, finishShift: shift, wcet: wcet, from: r + shift, began: math.MinInt64}
	if w.r == boundsolver.Zero {
		it.startShift, it.finishShift = r+shift, d+shift
	}
	return it
}

// Allows plays EDF on each core. A run costs time in proportion to the jobs, so
// it waits until the solver has done about as much other work.
func (l *load) Allows(complete bool) bool {
	if !complete && l.solver.Work < l.dueAt {
		return true
	}
	ok := !slices.ContainsFunc(l.cores, func(items []item) bool { return !l.refresh(items) && !l.play(items) })
	l.dueAt = l.solver.Work + 2*l.size
	return ok
}

// refresh reads the items' bounds, and reports whether the last schedule still fits.
func (l *load) refresh(items []item) bool {
	l.solver.Work += int64(len(items)) / 2
	fits := true
	for i := range items {
		it := &items[i]
		it.from, it.to = l.solver.Low(it.start)+it.startShift, l.solver.High(it.finish)+it.finishShift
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

// refute finds the shortest overloaded interval that ends at a missed deadline,
// and gives the solver the weakest bounds that keep it overloaded.
func (l *load) refute(items []item, end int64) {
	s := l.solver
	l.inside = l.inside[:0]
	start, demand := end, int64(0)
	for i := len(items) - 1; i >= 0 && (items[i].from == start || demand <= end-start); i-- {
		if it := &items[i]; it.to <= end {
			start, demand = it.from, demand+it.wcet
			l.inside = append(l.inside, it)
		}
	}
	s.Work += 4 * int64(len(l.inside))
	bounds := func(it *item) (from, to boundsolver.Lit) {
		return it.start.AtLeast(start - it.startShift), it.finish.AtMost(end - it.finishShift)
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
