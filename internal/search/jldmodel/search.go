// Package jldmodel decides whether any JLDs between neighbours in a chain can meet
// a system's budgets, by stating the question to package boundsolver.
//
// The model has a choice for each useful position (model.go) and the window of each
// job (windows.go). load.go keeps the cores from overloading, and latency.go bounds
// the latencies.
//
// A refutation is a proof. Take any valid set, and order each consumer job after
// every producer job up to the oldest that it can read. That changes no window and
// no latency, and with the true windows and roots it meets every constraint.
//
// The converse holds but for split times, which the model leaves aside and the
// caller must get from package verify.
package jldmodel

import (
	"context"
	"math"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A Verdict is what a search has found out.
type Verdict int

// The verdicts.
const (
	// Open means that the search stopped first.
	Open Verdict = iota
	// Feasible means that Search.Solution meets the budgets.
	Feasible
	// Infeasible is a proof that no set does.
	Infeasible
	// Exhausted means that no set is left after some were rejected. It proves nothing.
	Exhausted
)

// MaxSize bounds the Size of a system that may be searched. A search takes about
// 1 KiB for each unit.
const MaxSize = 1_000_000

// Size returns about how many variables the model of a system has.
func Size(l *jobs.Layout) int64 {
	size := int64(l.Slots()) / 8
	for _, c := range l.System.Chains {
		for i, task := range c.Tasks {
			size += 2 * l.Count(task)
			if i > 0 {
				size += max(l.Count(c.Tasks[i-1]), l.Count(task))
			}
		}
	}
	for _, j := range l.System.JLDs {
		size += 2 * int64(l.Hyperperiod/j.Hyperperiod)
	}
	return size
}

// A Search looks for precedences that meet one set of budgets.
type Search struct {
	// Solution is set when Run has returned Feasible.
	Solution *state.State

	model    *model
	budgets  []system.Time
	rejected bool
}

// New prepares a search for budgets, which has an entry for each chain: 0 for none.
// The search starts from the precedences added to st, and may drop any of them. No
// core of the system may have a load over 1.
func New(st *state.State, budgets []system.Time) *Search {
	s := &Search{model: newModel(st, budgets), budgets: budgets}
	s.model.solver.Work = buildSteps * Size(st.Layout)
	return s
}

// buildSteps is what building one unit of Size costs.
const buildSteps = 40

// Steps returns the work done so far. A step takes about 15 ns.
func (s *Search) Steps() int64 { return s.model.solver.Work }

// Run searches until it has a verdict, ctx ends, or Steps reaches limit.
func (s *Search) Run(ctx context.Context, limit int64) Verdict {
	const stepsPerLook = 20_000
	solver, look := s.model.solver, int64(math.MinInt64)
	stop := func() bool {
		if solver.Work < look {
			return false
		}
		look = min(solver.Work+stepsPerLook, limit)
		return solver.Work >= limit || ctx.Err() != nil
	}
	for {
		switch outcome := solver.Solve(stop); {
		case outcome == boundsolver.Stopped:
			return Open
		case outcome == boundsolver.Refuted && s.rejected:
			return Exhausted
		case outcome == boundsolver.Refuted:
			return Infeasible
		case s.confirm():
			return Feasible
		}
	}
}

// confirm puts the solver's solution in Solution, if it really meets the budgets.
//
// It can fail to in one case. Precedences that form a cycle exactly as long as the
// hyperperiods that it spans can justify each other's windows, however tight. Then
// no subset does better, so one more position must be ordered.
func (s *Search) confirm() bool {
	m := s.model
	s.Solution = state.Load(m.System, m.ordered(m.solver.Holds))
	if s.Solution.Over(s.budgets) < 0 {
		return true
	}
	var unordered []boundsolver.Lit
	for _, o := range m.orders {
		if !m.solver.Holds(o.lit) {
			unordered = append(unordered, o.lit.Not())
		}
	}
	m.solver.Reject(unordered)
	return false
}

// Nearest returns the precedences with which the search recently came furthest.
// They need not be enforceable together.
func (s *Search) Nearest() []jobs.Precedence { return s.model.ordered(s.model.solver.Target) }

// Reject steers the search away from the sets that have all of ps, a part of the last
// solution.
func (s *Search) Reject(ps []jobs.Precedence) {
	lits := make([]boundsolver.Lit, len(ps))
	for i, p := range ps {
		lits[i] = s.model.position(p)
	}
	s.rejected = true
	s.model.solver.Reject(lits)
}

// ordered returns the positions that hold, less those that a neighbour implies.
func (m *model) ordered(holds func(boundsolver.Lit) bool) []jobs.Precedence {
	chosen := func(p jobs.Precedence) bool {
		lit := m.position(m.Normalize(p))
		return lit != boundsolver.True && holds(lit)
	}
	var ps []jobs.Precedence
	for _, o := range m.orders {
		newer, sooner := o.Precedence, o.Precedence
		newer.PredIndex++
		sooner.SuccIndex--
		if chosen(o.Precedence) && !chosen(newer) && !chosen(sooner) {
			ps = append(ps, o.Precedence)
		}
	}
	return ps
}
