package jldmodel

import (
	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// addChain bounds the latency of c.
//
// Each job on each level of the chain gets an origin: a claim that the root of its
// oldest path has an r of at least that. The sink jobs need origins that are late
// enough, and each level justifies its claims by the level before.
func (m *model) addChain(c system.Chain, budget system.Time) {
	origins := make([]boundsolver.Var, m.Count(c.Tasks[0]))
	for j := range origins {
		slot, _ := m.Locate(c.Tasks[0], int64(j))
		origins[j] = m.window(slot).r
	}
	for level := 1; level < len(c.Tasks); level++ {
		origins = m.addLevel(c.Tasks[level-1], c.Tasks[level], origins)
	}
	sink := c.Tasks[len(c.Tasks)-1]
	for s, origin := range origins {
		slot, shift := m.Locate(sink, state.Output(c.Kind, int64(s)))
		m.solver.Difference(boundsolver.True, m.window(slot).d, m.ticks(shift)-m.ticks(budget), origin)
	}
}

// addLevel returns the origins of the jobs of succ, from those of pred.
func (m *model) addLevel(pred, succ int, before []boundsolver.Var) []boundsolver.Var {
	origin := func(j int64) (v boundsolver.Var, shift int64) {
		laps, rest := arith.DivMod(j, int64(len(before)))
		return before[rest], laps * m.ticks(m.Hyperperiod)
	}
	origins := make([]boundsolver.Var, m.Count(succ))
	for s := range m.Count(succ) {
		first, last := m.Useful(pred, succ, s)
		oldest, oldestShift := origin(first - 1)
		newest, newestShift := origin(last)
		own := m.solver.Int(m.solver.Low(oldest)+oldestShift, m.solver.High(newest)+newestShift)
		m.solver.Difference(boundsolver.True, own, -newestShift, newest)
		// Unless a producer job precedes s, s may read the one before it or an
		// older one, and origins never fall from one job to the next.
		for _, o := range m.positions(pred, succ, s) {
			v, shift := origin(o.PredIndex - 1)
			m.solver.Difference(o.lit.Not(), own, -shift, v)
		}
		origins[s] = own
	}
	return origins
}
