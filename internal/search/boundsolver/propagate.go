package boundsolver

// start applies every constraint to the initial bounds.
func (s *Solver) start() bool {
	for v := range Var(len(s.vars)) {
		if !s.followArcs(v) {
			return false
		}
	}
	for id := range int32(len(s.minima)) {
		if !s.propagateMinimum(id) {
			return false
		}
	}
	return true
}

// propagate draws consequences until there are no more, or a conflict. The theory
// is the dearest constraint, so it runs when the others are done.
func (s *Solver) propagate(complete bool) bool {
	first, look := s.head, firstLook
	for done := 1; s.head < len(s.trail); done++ {
		if !s.propagateEvent(s.trail[s.head]) {
			return false
		}
		if s.head++; done == look {
			if !s.stopCreeping(first) {
				return false
			}
			first, look = min(first, s.head), 2*look
		}
	}
	return s.theory == nil || s.theory.Allows(complete)
}

func (s *Solver) propagateEvent(e event) bool {
	s.Work += 4
	if !s.wakeClauses(e) {
		return false
	}
	if s.lower[e.v] != e.bound {
		return true // a later event on the same variable does the rest
	}
	v := &s.vars[e.v]
	for _, id := range v.enables {
		if s.Holds(s.differences[id].cond) && !s.raise(id) {
			return false
		}
	}
	if !s.followArcs(e.v) {
		return false
	}
	for _, use := range v.minima {
		if !s.propagateMinimum(use.id) {
			return false
		}
	}
	return true
}
