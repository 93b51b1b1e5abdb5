package boundsolver

// AsAfterCreeping puts a problem in the form that only creeping leads to, which
// small ranges never do.
func (s *Solver) AsAfterCreeping() {
	s.crept = true
	for id := range s.minima {
		s.spellOut(&s.minima[id])
	}
}
