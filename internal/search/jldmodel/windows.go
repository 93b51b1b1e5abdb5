package jldmodel

import "github.com/jldsynth/jldsynth/internal/search/boundsolver"

// A window holds the variables r and d of one slot. They are boundsolver.Zero for a job that
// is in no chain and no precedence.
type window struct{ r, d boundsolver.Var }

// bare returns a slot's window before any JLD.
func (m *model) bare(slot int32) (release, deadline int64) {
	r, d := m.Bare.Bare(slot)
	return m.units(r), m.units(d)
}

// window returns a slot's variables, and makes them on first use.
func (m *model) window(slot int32) window {
	w := &m.windows[slot]
	if w.r == boundsolver.Zero {
		t := &m.System.Tasks[m.TaskOf[slot]]
		r, d := m.bare(slot)
		least := -m.units(-t.Jitter - t.WCET)
		w.r, w.d = m.solver.Int(r, d-least), m.solver.Int(r+least, d)
		m.solver.Difference(boundsolver.True, w.r, least, w.d)
	}
	return *w
}

// addWindows defines each r as the latest of the job's release and r(A) + max(C(A), J(A))
// over its ordered predecessors A, and each d likewise from its successors.
//
// Both halves matter. That a window is at least this tight keeps the load honest.
// That it is no tighter keeps the latencies honest, which a tighter one would lower.
// So free windows have only the first half.
func (m *model) addWindows() {
	delays, hastens := make([][]boundsolver.Option, m.Slots()), make([][]boundsolver.Option, m.Slots())
	for _, o := range m.orders {
		if m.FreeWindows && m.NeedsSplit(o.Pred, o.Succ) {
			m.addSplit(o, 0)
			continue
		}
		pred, by := m.Locate(o.Pred, o.PredIndex)
		succ, _ := m.Locate(o.Succ, o.SuccIndex)
		a, b := m.window(pred), m.window(succ)
		after, before := m.units(by+m.Bare.Delay(pred)), m.units(by+m.Bare.Lead(succ))
		m.solver.Difference(o.lit, a.r, after, b.r)
		m.solver.Difference(o.lit, a.d, before, b.d)
		delays[succ] = append(delays[succ], boundsolver.Option{Cond: o.lit, Term: a.r.Neg(), Gap: -after})
		hastens[pred] = append(hastens[pred], boundsolver.Option{Cond: o.lit, Term: b.d, Gap: -before})
	}
	for slot, w := range m.windows {
		if w.r != boundsolver.Zero && !m.FreeWindows {
			r, d := m.bare(int32(slot))
			m.solver.Minimum(w.r.Neg(), -r, delays[slot])
			m.solver.Minimum(w.d, d, hastens[slot])
		}
	}
}
