// Package jldmodel decides whether any JLDs between neighbours in a chain can meet
// a system's budgets, by stating the question to package boundsolver.
//
// The model has a choice for each useful position (model.go) and the window of each
// job (windows.go). load.go keeps the cores from overloading, and latency.go bounds
// the latencies. A [Question] may also set the windows free: then split.go chooses
// their ends, and a refutation holds for every table.
//
// A refutation is a proof. Take any valid set, and order each consumer job after
// every producer job up to the oldest that it can read. That changes no window and
// no latency, and with the true windows and roots it meets every constraint.
//
// The converse holds but for split times, which the model of JLDs leaves aside and the
// caller must get from package verify.
package jldmodel

import (
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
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

// A Search looks for an answer to one question.
type Search struct {
	// Solution is set when Run has returned Feasible. With free windows, its system has
	// more windows than that of the question.
	Solution *state.State

	model    *model
	rejected bool
}

// New prepares a search, or returns nil if ctx ends first. The search starts from the
// windows and precedences of guess, and may drop any of them.
func New(ctx context.Context, q Question, guess *state.State) *Search {
	m := newModel(ctx, q, guess)
	if m == nil {
		return nil
	}
	m.solver.Work = buildSteps * q.Size()
	return &Search{model: m}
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
		case s.model.Optimistic:
			return Exhausted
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
	ps, base := m.ordered(m.solver.Holds), m.Bare
	if m.FreeWindows {
		base = base.Narrowed(m.table())
		ps = slices.DeleteFunc(ps, func(p jobs.Precedence) bool { return m.NeedsSplit(p.Pred, p.Succ) })
	}
	s.Solution = base.Fresh(ps)
	switch met := s.Solution.Over(m.Budgets) < 0; {
	case !s.Solution.Schedulable() || s.Solution.GaveUp() || m.FreeWindows && !met:
		// The load looks at no interval of many hyperperiods.
		s.Reject(m.ordered(m.solver.Holds))
		return false
	case met:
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
