package boundsolver

import (
	"cmp"
	"slices"
)

// A clause is a learned disjunction. Its first two literals are watched.
type clause struct {
	lits []Lit
	// glue is the number of decision levels that it spanned; lower is better.
	glue int32
	used int64 // the last conflict that it took part in
}

// A watch wakes a clause when a variable reaches bound.
type watch struct {
	bound int64
	// The clause is satisfied when the variable other reaches otherBound.
	otherBound int64
	other      Var
	clause     int32
}

func (s *Solver) watch(id int32, l, other Lit) {
	l = l.Not()
	s.vars[l.v].watches = append(s.vars[l.v].watches, watch{l.bound, other.bound, other.v, id})
}

func (s *Solver) addClause(lits []Lit, glue int32) int32 {
	id := int32(len(s.clauses))
	if n := len(s.free); n > 0 {
		id, s.free = s.free[n-1], s.free[:n-1]
	} else {
		s.clauses = append(s.clauses, clause{})
	}
	s.clauses[id] = clause{append(s.clauses[id].lits, lits...), glue, s.conflicts}
	s.watch(id, lits[0], lits[1])
	s.watch(id, lits[1], lits[0])
	return id
}

// wakeClauses visits the clauses with a watched literal that e made false.
func (s *Solver) wakeClauses(e event) bool {
	watches, kept, ok := s.vars[e.v].watches, 0, true
	s.Work += int64(len(watches) / 2)
next:
	for _, w := range watches {
		if !ok || w.bound > e.bound || w.bound <= e.old || s.lower[w.other] >= w.otherBound {
			watches[kept] = w
			kept++
			continue
		}
		s.Work += 3
		lits := s.clauses[w.clause].lits
		if lits[0].v == e.v.Neg() {
			lits[0], lits[1] = lits[1], lits[0]
		}
		if !s.Holds(lits[0]) {
			for i := 2; i < len(lits); i++ {
				if !s.fails(lits[i]) {
					lits[1], lits[i] = lits[i], lits[1]
					// A clause names a Var once, so this is another list.
					s.watch(w.clause, lits[1], lits[0])
					continue next
				}
			}
			ok = s.set(lits[0], cause{kind: byClause, id: w.clause})
		}
		w.other, w.otherBound = lits[0].v, lits[0].bound
		watches[kept] = w
		kept++
	}
	s.vars[e.v].watches = watches[:kept]
	return ok
}

// forget drops the less useful half of the clauses. No decision may be open.
func (s *Solver) forget() {
	// One level less is worth as much as a use this many conflicts later.
	const conflictsPerGlue = 100
	var ids []int32
	for id, c := range s.clauses {
		if len(c.lits) > 0 && c.glue > 2 {
			ids = append(ids, int32(id))
		}
	}
	slices.SortFunc(ids, func(a, b int32) int {
		x, y := &s.clauses[a], &s.clauses[b]
		return cmp.Or(cmp.Compare(x.used-conflictsPerGlue*int64(x.glue), y.used-conflictsPerGlue*int64(y.glue)), cmp.Compare(a, b))
	})
	for _, id := range ids[:len(ids)/2] {
		s.clauses[id].lits = s.clauses[id].lits[:0]
		s.free = append(s.free, id)
	}
	for v := range s.vars {
		s.vars[v].watches = slices.DeleteFunc(s.vars[v].watches, func(w watch) bool { return len(s.clauses[w.clause].lits) == 0 })
	}
}
