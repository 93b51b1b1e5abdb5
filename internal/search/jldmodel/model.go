package jldmodel

import (
	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A model states a system's synthesis problem to the solver.
type model struct {
	*jobs.Layout
	solver  *boundsolver.Solver
	tick    system.Time // every time in the model counts these
	windows []window    // by slot
	pairs   map[[2]int]*pair
	// orders holds the positions, then the system's own precedences on other pairs.
	orders []order
}

// A pair holds the positions from one task to its successor in a chain.
type pair struct {
	// Consumer job s has the positions orders[offset[s]:offset[s+1]], oldest
	// producer job first.
	offset []int32
}

// An order is a precedence that holds when its literal does.
type order struct {
	jobs.Precedence
	lit boundsolver.Lit
}

// Tick returns the greatest time that divides every window and latency of s.
func Tick(s *system.System) system.Time {
	tick := system.Time(0)
	for _, t := range s.Tasks {
		tick = arith.GCD(arith.GCD(tick, arith.GCD(t.Period, t.WCET)), arith.GCD(t.Deadline, t.Offset))
	}
	return tick
}

func (m *model) ticks(t system.Time) int64 { return int64(arith.FloorDiv(t, m.tick)) }

// newModel states the problem of meeting budgets on top of the system's own
// precedences, with first guesses from st.
func newModel(st *state.State, budgets []system.Time) *model {
	l := st.Layout
	m := &model{Layout: l, solver: boundsolver.New(), tick: Tick(l.System), windows: make([]window, l.Slots()), pairs: map[[2]int]*pair{}}
	for _, c := range l.System.Chains {
		for i := 1; i < len(c.Tasks); i++ {
			m.addPair(c.Tasks[i-1], c.Tasks[i], st)
		}
	}
	for _, p := range st.Own() {
		if lit := m.position(p); lit != boundsolver.True {
			m.solver.Require(lit)
		} else {
			m.orders = append(m.orders, order{p, boundsolver.True})
		}
	}
	for i, c := range l.System.Chains {
		if budgets[i] > 0 {
			m.addChain(c, budgets[i])
		}
	}
	m.addWindows()
	m.solver.SetTheory(newLoad(m))
	return m
}

// addPair adds a choice for each useful position from pred to succ.
func (m *model) addPair(pred, succ int, st *state.State) {
	if m.pairs[[2]int{pred, succ}] != nil {
		return
	}
	p := &pair{offset: make([]int32, 0, m.Count(succ)+1)}
	m.pairs[[2]int{pred, succ}] = p
	begin := len(m.orders)
	for s := range m.Count(succ) {
		p.offset = append(p.offset, int32(len(m.orders)))
		first, last := m.Useful(pred, succ, s)
		oldest := st.Oldest(pred, succ, s)
		for j := first; j <= last; j++ {
			at := jobs.Precedence{Pred: pred, Succ: succ, PredIndex: j, SuccIndex: s}
			m.orders = append(m.orders, order{at, m.solver.Choice(j <= oldest)})
		}
	}
	p.offset = append(p.offset, int32(len(m.orders)))
	// What precedes a job precedes its later jobs, and so do the earlier jobs of
	// the producer. Saying so changes no window.
	for _, o := range m.orders[begin:] {
		earlier, later := o.Precedence, o.Precedence
		earlier.PredIndex--
		later.SuccIndex++
		for _, weaker := range [2]boundsolver.Lit{m.position(earlier), m.position(m.Normalize(later))} {
			if weaker != boundsolver.True {
				m.solver.Implication(o.lit, weaker)
			}
		}
	}
}

// positions returns the positions before one job of succ in the first hyperperiod.
func (m *model) positions(pred, succ int, s int64) []order {
	p := m.pairs[[2]int{pred, succ}]
	if p == nil {
		return nil
	}
	return m.orders[p.offset[s]:p.offset[s+1]]
}

// position returns the choice for a normalized precedence, or True if it has none.
func (m *model) position(p jobs.Precedence) boundsolver.Lit {
	if row := m.positions(p.Pred, p.Succ, p.SuccIndex); len(row) > 0 {
		if i := p.PredIndex - row[0].PredIndex; i >= 0 && i < int64(len(row)) {
			return row[i].lit
		}
	}
	return boundsolver.True
}
