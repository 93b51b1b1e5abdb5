package boundsolver

// Bounds creep when they raise each other round a cycle, a little on each lap. With
// times in nanoseconds that could go on for a billion laps. raise refutes most cycles
// of differences on their first lap; this file deals with the rest.
const (
	// firstLook is the number of events of one propagation after which it is looked
	// at, and again at each doubling.
	firstLook = 4096
	// creepLaps is how often one propagation may raise a bound before it creeps.
	creepLaps = 64
)

// stopCreeping looks for creeping among the events from first on. It spells out the
// minima that take part, so that their cycles become cycles of differences, and for
// that it takes back every decision. It returns false at a conflict.
func (s *Solver) stopCreeping(first int) bool {
	raised, fired := map[Var]int{}, map[int32]int{}
	var culprits []int32
	for _, e := range s.trail[first:] {
		if raised[e.v]++; raised[e.v] == creepLaps {
			s.crept = true
		}
		if id := e.why.id; (e.why.kind == byMinimum || e.why.kind == byOnlyTerm) && !s.minima[id].spelledOut {
			if fired[id]++; fired[id] == creepLaps {
				culprits = append(culprits, id)
			}
		}
	}
	if len(culprits) == 0 {
		return true
	}
	s.backtrack(0)
	for _, id := range culprits {
		s.spellOut(&s.minima[id])
	}
	return s.start()
}

// spellOut replaces a minimum by a choice of the option that justifies its target.
// No decision may be open.
func (s *Solver) spellOut(m *minimum) {
	if len(m.options) == 1 {
		return
	}
	m.spelledOut = true
	var justifies []Lit
	for i, o := range m.options {
		l := s.Choice(i == len(m.options)-1)
		s.Implication(l, o.Cond)
		s.Difference(l, o.Term, o.Gap, m.target)
		justifies = append(justifies, l)
	}
	s.addClause(justifies, 0) // With no glue, it is never forgotten.
}
