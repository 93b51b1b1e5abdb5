package jldmodel

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A split says that d(before) + gap <= r(after) when its literal holds.
//
// The load is tested on the least r and the greatest d. Where windows are free, those
// need not keep a split, so the search also has to choose a time for each.
type split struct {
	lit           boundsolver.Lit
	before, after int32
	gap           int64
}

// addSplit requires that, if o holds, its predecessor is due so long before its
// successor is released.
func (m *model) addSplit(o order, lag system.Time) {
	pred, by := m.Locate(o.Pred, o.PredIndex)
	succ, _ := m.Locate(o.Succ, o.SuccIndex)
	s := split{o.lit, pred, succ, -m.units(-by - lag)}
	m.solver.Difference(s.lit, m.window(pred).d, s.gap, m.window(succ).r)
	m.splits = append(m.splits, s)
}

// Decide returns a bound that helps to settle a split, or false if all are settled.
// It takes the one that the last played schedule breaks most, and meets it half way.
func (m *model) Decide() (boundsolver.Lit, bool) {
	solver, worst, decision := m.solver, int64(math.MinInt64), boundsolver.True
	began, ended := m.load.played()
	m.eachSplit(func(s split) {
		solver.Work += 2
		d, r := m.windows[s.before].d, m.windows[s.after].r
		end, start := ended[s.before]+s.gap, began[s.after]
		if solver.High(d)+s.gap <= solver.Low(r) || end-start <= worst {
			return
		}
		worst, decision = end-start, d.AtMost(solver.Low(r)-s.gap)
		if at := min(start+arith.CeilDiv(end-start, 2), solver.High(r), solver.High(d)+s.gap); at > solver.Low(r) {
			decision = r.AtLeast(at)
		}
	})
	return decision, decision != boundsolver.True
}

// eachSplit visits the splits that hold once every choice has a value. A budget is one
// too, from the end of each oldest path back to its start.
func (m *model) eachSplit(visit func(split)) {
	for _, s := range m.splits {
		if m.solver.Holds(s.lit) {
			visit(s)
		}
	}
	for _, c := range m.chains {
		for sink := range m.Count(c.Sink()) {
			job := sink
			for level := len(c.Hops) - 1; level > 0; level-- {
				laps, rest := arith.DivMod(job, int64(len(c.rows[level])))
				row := &c.rows[level][rest]
				job = row.oldest + laps*m.Count(c.Hops[level-1].Task)
				for i := 0; i < len(row.newer) && m.solver.Holds(row.newer[i].lit); i++ {
					job++
				}
			}
			m.solver.Work += int64(len(c.Hops))
			last, lastShift := m.Locate(c.Sink(), sink+c.SinkAhead)
			first, firstShift := m.Locate(c.Hops[0].Task, job+c.RootAhead)
			visit(split{before: last, after: first, gap: m.units(lastShift-firstShift) - c.allowed})
		}
	}
}

// table returns the windows that the solver's solution adds to the system.
func (m *model) table() []system.Window {
	r, d := m.Windows()
	for slot, w := range m.windows {
		if w.r != boundsolver.Zero {
			r[slot], d[slot] = system.Time(m.solver.Low(w.r))*m.unit, system.Time(m.solver.High(w.d))*m.unit
		}
	}
	return m.FoldWindows(r, d)
}
