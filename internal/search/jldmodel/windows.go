package jldmodel

import "github.com/jldsynth/jldsynth/internal/search/boundsolver"

// A window holds the variables r and d of one slot. They are boundsolver.Zero for a job that
// is in no chain and no precedence.
type window struct{ r, d boundsolver.Var }

// bare returns a slot's release, deadline and WCET before any JLD.
func (m *model) bare(slot int32) (release, deadline, wcet int64) {
	r, d := m.Window(m.Job(slot, 0))
	return m.ticks(r), m.ticks(d), m.ticks(m.WCET(slot))
}

// window returns a slot's variables, and makes them on first use.
func (m *model) window(slot int32) window {
	w := &m.windows[slot]
	if w.r == boundsolver.Zero {
		r, d, wcet := m.bare(slot)
		w.r, w.d = m.solver.Int(r, d-wcet), m.solver.Int(r+wcet, d)
		m.solver.Difference(boundsolver.True, w.r, wcet, w.d)
	}
	return *w
}

// addWindows defines each r as the latest of the job's release and r(A) + C(A) over
// its ordered predecessors A, and each d likewise from its successors.
//
// Both halves matter. That a window is at least this tight keeps the load honest.
// That it is no tighter keeps the latencies honest, which a tighter one would lower.
func (m *model) addWindows() {
	delays, hastens := make([][]boundsolver.Option, m.Slots()), make([][]boundsolver.Option, m.Slots())
	for _, o := range m.orders {
		pred, by := m.Locate(o.Pred, o.PredIndex)
		succ, _ := m.Locate(o.Succ, o.SuccIndex)
		a, b := m.window(pred), m.window(succ)
		after, before := m.ticks(by+m.WCET(pred)), m.ticks(by+m.WCET(succ))
		m.solver.Difference(o.lit, a.r, after, b.r)
		m.solver.Difference(o.lit, a.d, before, b.d)
		delays[succ] = append(delays[succ], boundsolver.Option{Cond: o.lit, Term: a.r.Neg(), Gap: -after})
		hastens[pred] = append(hastens[pred], boundsolver.Option{Cond: o.lit, Term: b.d, Gap: -before})
	}
	for slot, w := range m.windows {
		if w.r != boundsolver.Zero {
			r, d, _ := m.bare(int32(slot))
			m.solver.Minimum(w.r.Neg(), -r, delays[slot])
			m.solver.Minimum(w.d, d, hastens[slot])
		}
	}
}
