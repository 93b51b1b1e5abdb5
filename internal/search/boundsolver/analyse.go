package boundsolver

import "slices"

// minimizeSteps bounds how far back a literal is traced to show it redundant.
const minimizeSteps = 4

// analysis is the scratch memory for turning a conflict into a clause.
type analysis struct {
	// marks is indexed by event, and holders by Var. An entry counts only when its
	// stamp is the number of the current conflict.
	marks   []mark
	holders []holder
	levels  []int64 // stamps, by level
	older   []int32 // marked events from before the conflict's level
	reason  []Lit
	learned []Lit
}

// A mark says that the conflict rests on an event, as far as bound.
type mark struct {
	stamp, bound int64
}

// A holder is the event that stands for a variable in the clause.
type holder struct {
	stamp int64
	event int32
}

// origin returns the event that made l true, or none if l is given.
func (s *Solver) origin(l Lit) int32 {
	v := &s.vars[l.v]
	if v.root >= l.bound {
		return none
	}
	at := v.last
	for s.trail[at].old >= l.bound {
		at = s.trail[at].previous
	}
	return at
}

// explain appends literals that held before event at and that imply l, which may
// be weaker than what the cause set.
func (s *Solver) explain(reason []Lit, l Lit, why cause, at int32) []Lit {
	switch why.kind {
	case byArc:
		d := &s.differences[why.id]
		return append(reason, d.cond, d.tail.AtLeast(l.bound-d.gap))
	case byNoRoom:
		return s.explainNoRoom(reason, &s.differences[why.id], at)
	case byClause:
		for _, other := range s.clauses[why.id].lits {
			if other.v != l.v {
				reason = append(reason, other.Not())
			}
		}
	case byMinimum:
		return s.explainOptions(reason, &s.minima[why.id], none, l.bound, at)
	case byOnlyCond, byOnlyTerm:
		return s.explainOnly(reason, why, at)
	case decided:
	}
	return reason
}

// learn resolves the conflict to its first unique implication point, backjumps,
// and asserts the new clause. It returns false when the conflict needs no decision.
func (s *Solver) learn() bool {
	s.conflicts++
	depth := int32(0)
	for _, l := range s.conflict {
		if at := s.origin(l); at != none {
			depth = max(depth, s.trail[at].level)
		}
	}
	if depth == 0 {
		return false
	}
	s.branch.remember(s, s.levels[depth-1])
	// The theory may report a conflict some decisions after it arose.
	s.backtrack(int(depth))
	lits, glue := s.clauseFor(s.resolve(depth))
	s.branch.decay()
	if len(lits) == 1 {
		s.backtrack(0)
		return s.set(lits[0], cause{})
	}
	s.backtrack(int(s.trail[s.origin(lits[1].Not())].level))
	return s.set(lits[0], cause{kind: byClause, id: s.addClause(lits, glue)})
}

// resolve replaces events of the deepest level by their reasons until one is
// left, and returns it. The events of earlier levels collect in older.
func (s *Solver) resolve(depth int32) int32 {
	a := &s.analysis
	a.marks = extend(a.marks, len(s.trail))
	a.older = a.older[:0]
	open, at := 0, int32(len(s.trail))
	for reason := s.conflict; ; reason = a.reason {
		s.Work += 2 * int64(len(reason))
		for _, l := range reason {
			from := s.origin(l)
			if from == none {
				continue
			}
			if m := &a.marks[from]; m.stamp == s.conflicts {
				m.bound = max(m.bound, l.bound)
				continue
			}
			a.marks[from] = mark{s.conflicts, l.bound}
			if choice := s.vars[l.v].choice; choice != none {
				s.branch.bump(choice)
			}
			if s.trail[from].level == depth {
				open++
			} else {
				a.older = append(a.older, from)
			}
		}
		for at--; a.marks[at].stamp != s.conflicts; {
			at--
		}
		if open--; open == 0 {
			return at
		}
		why := s.trail[at].why
		if why.kind == byClause {
			s.clauses[why.id].used = s.conflicts
		}
		a.reason = s.explain(a.reason[:0], s.marked(at), why, at)
	}
}

func (s *Solver) marked(at int32) Lit { return s.trail[at].v.AtLeast(s.analysis.marks[at].bound) }

// clauseFor returns the clause that forbids the marked events, less those that the
// others imply. Its first literal is the one to assert, and its second the newest
// of the rest.
func (s *Solver) clauseFor(point int32) (lits []Lit, glue int32) {
	a := &s.analysis
	a.holders, a.levels = extend(a.holders, len(s.vars)), extend(a.levels, len(s.levels)+1)
	slices.Sort(a.older)
	for _, at := range append(a.older, point) {
		a.holders[s.trail[at].v] = holder{s.conflicts, at}
	}
	lits, glue = append(a.learned[:0], s.marked(point).Not()), 1
	for _, at := range slices.Backward(a.older) {
		e := &s.trail[at]
		if a.reason = a.reason[:0]; a.holders[e.v].event != at || s.follows(s.marked(at), at, at, minimizeSteps) {
			continue
		}
		lits = append(lits, s.marked(at).Not())
		if a.levels[e.level] != s.conflicts {
			a.levels[e.level] = s.conflicts
			glue++
		}
		if s.vars[e.v].choice == none {
			s.bumpBehind(at)
		}
	}
	a.learned = lits
	return lits, glue
}

// bumpBehind credits the choices in the reason of a bound, which the search cannot
// branch on itself.
func (s *Solver) bumpBehind(at int32) {
	a := &s.analysis
	a.reason = s.explain(a.reason[:0], s.marked(at), s.trail[at].why, at)
	for _, l := range a.reason {
		if choice := s.vars[l.v].choice; choice != none && !s.Given(l) {
			s.branch.bump(choice)
		}
	}
}

// follows reports whether l, set by event at, is implied within some steps by the
// clause's events before limit. Using only earlier events rules out circles.
func (s *Solver) follows(l Lit, at, limit int32, steps int) bool {
	a, why := &s.analysis, s.trail[at].why
	if why.kind == decided || steps == 0 {
		return false
	}
	start := len(a.reason)
	a.reason = s.explain(a.reason, l, why, at)
	end := len(a.reason)
	s.Work += int64(end - start)
	for i := start; i < end; i++ {
		r := a.reason[i]
		if s.Given(r) {
			continue
		}
		if h := a.holders[r.v]; h.stamp == s.conflicts && h.event < limit && a.marks[h.event].bound >= r.bound {
			continue
		}
		if !s.follows(r, s.origin(r), limit, steps-1) {
			return false
		}
		a.reason = a.reason[:end]
	}
	return true
}

// extend returns s with zeros added up to length n.
func extend[T any](s []T, n int) []T {
	return append(s, make([]T, max(n-len(s), 0))...)
}
