package jldmodel

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A model states a system's synthesis problem to the solver.
type model struct {
	*jobs.Layout
	Question
	solver  *boundsolver.Solver
	unit    system.Time // every variable counts these
	load    *load
	windows []window // by slot
	pairs   map[[2]int]*pair
	// orders holds the positions, then the system's own precedences on other pairs.
	orders []order
	// splits and chains are for deciding on free windows.
	splits []split
	chains []bounded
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

// Grain returns the greatest time that divides every window and latency that JLDs can
// give the system of st.
func Grain(st *state.State) (grain system.Time) {
	divide := func(times ...system.Time) {
		for _, t := range times {
			grain = arith.GCD(grain, t)
		}
	}
	for _, t := range st.System.Tasks {
		divide(t.Period, t.WCET, t.Deadline, t.Offset, t.Jitter, t.MaxPeriod)
	}
	for _, w := range st.System.Windows {
		divide(w.Release, w.Deadline)
	}
	if st.Tick > 1 {
		divide(st.Tick)
	}
	return grain
}

// units rounds a time down to the model's units.
func (m *model) units(t system.Time) int64 { return int64(arith.FloorDiv(t, m.unit)) }

// ignores reports whether the question leaves a task out.
func (m *model) ignores(task int) bool { return m.Optimistic && Awkward(m.Layout, task) }

// Awkward reports whether a task is periodic, and runs free only for its period.
func Awkward(l *jobs.Layout, task int) bool { return l.Free(task) && !l.System.Tasks[task].Sporadic }

// newModel states a question, with first guesses from a state. It returns nil if ctx
// ends first.
func newModel(ctx context.Context, q Question, guess *state.State) *model {
	l := q.Bare.Layout
	m := &model{Layout: l, Question: q, solver: boundsolver.New(), unit: q.unit(), windows: make([]window, l.Slots()), pairs: map[[2]int]*pair{}}
	for i := range l.System.Chains {
		hops := q.Bare.Route(i).Hops
		// Free windows can do whatever the JLDs of another chain would.
		for level := 1; level < len(hops) && (q.Budgets[i] > 0 || !q.FreeWindows) && ctx.Err() == nil; level++ {
			if hops[level].Lag == 0 {
				m.addPair(hops[level-1].Task, hops[level].Task, guess)
			}
		}
	}
	for _, p := range q.Bare.Own() {
		if lit := m.position(p); lit != boundsolver.True {
			m.solver.Require(lit)
		} else {
			m.orders = append(m.orders, order{p, boundsolver.True})
		}
	}
	for i, c := range l.System.Chains {
		if q.Budgets[i] > 0 && !slices.ContainsFunc(c.Tasks, m.ignores) && ctx.Err() == nil {
			m.addChain(q.Bare.Route(i), q.Budgets[i], guess)
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	m.addWindows()
	m.load = newLoad(m)
	if m.solver.SetTheory(m.load); q.FreeWindows {
		m.solver.SetDecider(m.Decide)
	}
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
