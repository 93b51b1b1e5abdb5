// Package boundsolver is a clause-learning solver whose literals are bounds on integer
// variables, a form of lazy clause generation (Ohrimenko, Stuckey and Codish,
// 2009). It knows conditional difference constraints, minimum constraints, and
// one theory of the caller's. It knows nothing of tasks or chains.
//
// A general SAT solver is far slower here, as it must learn a clause for every set
// of choices that leads to the same bound.
//
// Start with [Solver.Solve] in search.go. propagate.go draws consequences, and
// analyse.go turns each conflict into a clause.
package boundsolver

// A Var is an integer variable or its negative. Only lower bounds are stored: an
// upper bound of v is a lower bound of v.Neg().
type Var int32

// Neg returns minus v.
func (v Var) Neg() Var { return v ^ 1 }

// AtLeast returns the literal v >= bound.
func (v Var) AtLeast(bound int64) Lit { return Lit{bound, v} }

// AtMost returns the literal v <= bound.
func (v Var) AtMost(bound int64) Lit { return Lit{-bound, v.Neg()} }

// A Lit says that a variable is at least a bound.
type Lit struct {
	bound int64
	v     Var
}

// Not returns the opposite of l.
func (l Lit) Not() Lit { return Lit{1 - l.bound, l.v.Neg()} }

// Zero is the variable that is always 0.
const Zero Var = 0

// True always holds.
var True = Zero.AtLeast(0)

// A Theory is a constraint of the caller's.
type Theory interface {
	// Allows reports whether the current bounds may lead to a solution. Before it
	// says no, it calls Solver.Refute. It may put off looking, and say yes, unless
	// complete is set: then every choice has a value.
	Allows(complete bool) bool
}

// A Solver holds a problem and the clauses learned about it.
type Solver struct {
	// Work counts elementary steps. A theory adds its own.
	Work int64

	conflicts int64
	vars      []variable
	lower     []int64 // by Var; apart from vars, as it is read most
	trail     []event
	levels    []level
	head      int   // the next event to propagate
	conflict  []Lit // literals that hold and cannot all hold
	refuted   bool
	crept     bool // some bound has crept: see creep.go

	differences []difference
	minima      []minimum
	clauses     []clause
	free        []int32 // unused places in clauses
	theory      Theory
	decider     func() (Lit, bool)

	analysis analysis
	branch   brancher
	schedule schedule
}

type variable struct {
	root    int64 // the bound that holds with no decision
	last    int32 // the event that set the bound, or none
	choice  int32 // index among the choices, or none
	arcs    []arc
	enables []int32 // differences whose condition is on this variable
	minima  []minimumUse
	watches []watch
}

const none = -1

// An event raises one bound.
type event struct {
	bound, old int64
	v          Var
	previous   int32 // the event that set old, or none
	level      int32
	why        cause
}

// A level records the sizes of things just before a decision.
type level struct{ trail, chosen int }

type causeKind uint8

const (
	decided    causeKind = iota
	byArc                // a difference raised its head
	byNoRoom             // a difference cannot hold, so its condition is false
	byClause             // the clause's other literals are false
	byMinimum            // every option of a minimum is at least this
	byOnlyCond           // a minimum has one option left, so its condition holds
	byOnlyTerm           // a minimum has one option left, so its term is bounded
)

// A cause is enough to work out an event's reason when a conflict asks for it.
type cause struct {
	kind causeKind
	id   int32
	// detail is the event that raised an arc's tail, or a minimum's last option.
	detail int32
}

// New returns an empty problem.
func New() *Solver {
	s := &Solver{}
	s.branch.increment = 1
	s.Int(0, 0)
	return s
}

// Int adds a variable that ranges from low to high, with low <= high.
func (s *Solver) Int(low, high int64) Var {
	s.lower = append(s.lower, low, -high)
	s.vars = append(s.vars, variable{root: low, last: none, choice: none}, variable{root: -high, last: none, choice: none})
	return Var(len(s.vars) - 2)
}

// SetTheory adds the caller's constraint.
func (s *Solver) SetTheory(t Theory) { s.theory = t }

// SetDecider lets the caller branch on other variables than choices. Once every choice
// has a value and no constraint objects, decide returns a literal that neither holds
// nor fails, or false to accept the solution.
func (s *Solver) SetDecider(decide func() (Lit, bool)) { s.decider = decide }

// Low returns the current lower bound of v.
func (s *Solver) Low(v Var) int64 { return s.lower[v] }

// High returns the current upper bound of v.
func (s *Solver) High(v Var) int64 { return -s.lower[v.Neg()] }

// Holds reports whether the current bounds make l true.
func (s *Solver) Holds(l Lit) bool { return s.lower[l.v] >= l.bound }

// Given reports whether l holds with no decision.
func (s *Solver) Given(l Lit) bool { return s.vars[l.v].root >= l.bound }

func (s *Solver) fails(l Lit) bool { return s.lower[l.v.Neg()]+l.bound > 0 }

// Require makes l part of the problem. Like every constraint, it is added before
// the first call of Solve.
func (s *Solver) Require(l Lit) {
	if !s.set(l, cause{}) {
		s.refuted = true
	}
}

// Refute lets a theory report that the literals of reason, which hold, cannot all
// hold in a solution.
func (s *Solver) Refute(reason []Lit) { s.conflict = append(s.conflict[:0], reason...) }

// set raises a bound. If that empties the variable, it records the conflict and
// returns false.
func (s *Solver) set(l Lit, why cause) bool {
	old := s.lower[l.v]
	if old >= l.bound {
		return true
	}
	if s.fails(l) {
		l.bound = 1 - s.lower[l.v.Neg()]
		s.conflict = s.explain(append(s.conflict[:0], l.Not()), l, why, int32(len(s.trail)))
		return false
	}
	v := &s.vars[l.v]
	s.trail = append(s.trail, event{bound: l.bound, old: old, v: l.v, previous: v.last, level: int32(len(s.levels)), why: why})
	s.lower[l.v], v.last = l.bound, int32(len(s.trail)-1)
	if v.choice != none {
		s.branch.chosen++
	}
	if len(s.levels) == 0 {
		v.root = l.bound
	}
	return true
}

// backtrack takes back every decision after the first depth.
func (s *Solver) backtrack(depth int) {
	if depth >= len(s.levels) {
		return
	}
	to := s.levels[depth]
	for i := len(s.trail) - 1; i >= to.trail; i-- {
		e := &s.trail[i]
		v := &s.vars[e.v]
		s.lower[e.v], v.last = e.old, e.previous
		if v.choice != none {
			s.branch.release(v.choice)
		}
	}
	s.trail, s.levels, s.head = s.trail[:to.trail], s.levels[:depth], to.trail
	s.branch.chosen = to.chosen
}

// before returns the bound of v just before an event, and the event that set it.
func (s *Solver) before(v Var, at int32) (bound int64, since int32) {
	bound, since = s.lower[v], s.vars[v].last
	for since >= at {
		bound, since = s.trail[since].old, s.trail[since].previous
	}
	return bound, since
}
