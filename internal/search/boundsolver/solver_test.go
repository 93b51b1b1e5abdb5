package boundsolver_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
)

func never() bool { return false }

// A term is a variable of a problem, or its negative; a condition is a choice, or its
// opposite.
type term struct {
	index int
	minus bool
}

type difference struct {
	cond, tail, head term
	gap              int64
}

type minimum struct {
	target  term
	base    int64
	options []difference // each without its head
}

const choices, integers, largest = 5, 3, 3

type problem struct {
	differences []difference
	minima      []minimum
}

func randomProblem(rng *rand.Rand) (p problem) {
	pick := func(n int) term { return term{rng.IntN(n), rng.IntN(2) == 0} }
	// Both terms have one sign, so that tightening bounds alone decides a problem
	// once every choice is made.
	draw := func(minus bool) difference {
		return difference{pick(choices), term{rng.IntN(integers), minus}, term{rng.IntN(integers), minus}, rng.Int64N(5) - 2}
	}
	for range 4 + rng.IntN(12) {
		p.differences = append(p.differences, draw(rng.IntN(2) == 0))
	}
	for range rng.IntN(3) {
		p.minima = append(p.minima, minimum{term{index: rng.IntN(integers)}, 1 + rng.Int64N(largest+1), []difference{draw(false), draw(false)}})
	}
	return p
}

// allows reports whether some values of the integers meet p under the choices in bits.
func (p problem) allows(bits int) bool {
	on := func(c term) bool { return bits>>c.index&1 == 1 != c.minus }
	for values := range 1 << (2 * integers) {
		value := func(t term) int64 {
			v := int64(values >> (2 * t.index) & largest)
			if t.minus {
				return -v
			}
			return v
		}
		if !slices.ContainsFunc(p.differences, func(d difference) bool { return on(d.cond) && value(d.head) < value(d.tail)+d.gap }) &&
			!slices.ContainsFunc(p.minima, func(m minimum) bool {
				return value(m.target) < m.base &&
					!slices.ContainsFunc(m.options, func(o difference) bool { return on(o.cond) && value(m.target) >= value(o.tail)+o.gap })
			}) {
			return true
		}
	}
	return false
}

func (p problem) build(rng *rand.Rand) (*boundsolver.Solver, []boundsolver.Lit) {
	s := boundsolver.New()
	var lits []boundsolver.Lit
	var vars []boundsolver.Var
	for range choices {
		lits = append(lits, s.Choice(rng.IntN(2) == 0))
	}
	for range integers {
		vars = append(vars, s.Int(0, largest))
	}
	lit := func(t term) boundsolver.Lit {
		return map[bool]boundsolver.Lit{false: lits[t.index], true: lits[t.index].Not()}[t.minus]
	}
	variable := func(t term) boundsolver.Var {
		return map[bool]boundsolver.Var{false: vars[t.index], true: vars[t.index].Neg()}[t.minus]
	}
	for _, d := range p.differences {
		s.Difference(lit(d.cond), variable(d.tail), d.gap, variable(d.head))
	}
	for _, m := range p.minima {
		var options []boundsolver.Option
		for _, o := range m.options {
			options = append(options, boundsolver.Option{Cond: lit(o.cond), Term: variable(o.tail), Gap: o.gap})
		}
		s.Minimum(variable(m.target), m.base, options)
	}
	return s, lits
}

// Rejecting each solution in turn lists them all, so one unsound clause shows.
func TestListsExactlyTheSolutionsOfRandomProblems(t *testing.T) {
	refuted := 0
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := randomProblem(rng)
		s, lits := p.build(rng)
		spelledOut := seed%3 == 0
		if spelledOut {
			s.AsAfterCreeping()
		}
		var found [1 << choices]bool
		for s.Solve(never) == boundsolver.Solved {
			bits, held := 0, slices.Clone(lits)
			for i, l := range lits {
				if s.Holds(l) {
					bits |= 1 << i
				} else {
					held[i] = l.Not()
				}
			}
			// With more choices than lits, a solution may come again by another way.
			if found[bits] && !spelledOut {
				t.Fatalf("seed %d: solution %05b came again after it was rejected", seed, bits)
			}
			found[bits] = true
			s.Reject(held)
		}
		for bits, got := range found {
			if got != p.allows(bits) {
				t.Fatalf("seed %d: choices %05b: found is %v, but enumeration disagrees", seed, bits, got)
			}
		}
		if !slices.Contains(found[:], true) {
			refuted++
		}
	}
	if refuted < 300 || refuted > 2700 {
		t.Errorf("%d of the problems have no solution; want a mix", refuted)
	}
}

func TestRefutesAGainingCycleWithoutGoingRound(t *testing.T) {
	s := boundsolver.New()
	a, b, on := s.Int(0, 1<<60), s.Int(0, 1<<60), s.Choice(true)
	s.Difference(on, a, 1, b)
	s.Difference(boundsolver.True, b, 0, a)
	if outcome := s.Solve(never); outcome != boundsolver.Solved || s.Holds(on) || s.Work > 100 {
		t.Errorf("outcome %d, cycle on: %v, after %d steps", outcome, s.Holds(on), s.Work)
	}
}

// Jobs of length 1 that must not overlap, in one slot too few: enough conflicts for
// restarts and for forgetting clauses.
func TestRefutesPigeonholesAcrossStops(t *testing.T) {
	for slots, want := range map[int64]boundsolver.Outcome{7: boundsolver.Refuted, 8: boundsolver.Solved} {
		s := boundsolver.New()
		var starts []boundsolver.Var
		for range 8 {
			start := s.Int(1, slots)
			for _, other := range starts {
				first := s.Choice(true)
				s.Difference(first, start, 1, other)
				s.Difference(first.Not(), other, 1, start)
			}
			starts = append(starts, start)
		}
		outcome := boundsolver.Stopped
		for outcome == boundsolver.Stopped {
			limit := s.Work + 1000
			outcome = s.Solve(func() bool { return s.Work > limit })
		}
		if outcome != want {
			t.Errorf("%d slots: outcome %d, want %d", slots, outcome, want)
		}
	}
}
