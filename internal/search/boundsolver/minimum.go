package boundsolver

// An Option offers Term + Gap to a minimum while Cond holds.
type Option struct {
	Cond Lit
	Term Var
	Gap  int64
}

type minimum struct {
	target  Var
	options []Option
	// best and second are two options that recently bounded the target. While
	// they stand, a change to another option has no consequence.
	best, second int32
	spelledOut   bool // other constraints have taken its place
}

// A minimumUse says that a variable bears on one option of a minimum, or, with
// option none, on its target.
type minimumUse struct{ id, option int32 }

// Minimum requires target to be at least the least of base and of the options
// whose conditions hold. In other words, a low target needs an option to justify
// it.
func (s *Solver) Minimum(target Var, base int64, options []Option) {
	id := int32(len(s.minima))
	options = append(options, Option{Cond: True, Gap: base})
	s.minima = append(s.minima, minimum{target: target, options: options, best: none})
	use := func(v Var, option int) { s.vars[v].minima = append(s.vars[v].minima, minimumUse{id, int32(option)}) }
	use(target.Neg(), none)
	for i, o := range options[:len(options)-1] {
		use(o.Term, i)
		use(o.Cond.Not().v, i)
	}
}

// offers reports whether o may still justify a target of value.
func (s *Solver) offers(o *Option, value int64) bool {
	return s.lower[o.Term]+o.Gap <= value && !s.fails(o.Cond)
}

func (s *Solver) propagateMinimum(id int32) bool {
	m := &s.minima[id]
	if m.spelledOut {
		return true
	}
	high := s.High(m.target)
	if m.best != none && m.second != none && s.offers(&m.options[m.best], s.lower[m.target]) && s.offers(&m.options[m.second], high) {
		return true
	}
	s.Work += int64(len(m.options))
	// The base is the last option, and is always on offer.
	m.best, m.second = int32(len(m.options)-1), none
	least, next := m.options[m.best].Gap, high+1
	for i := range m.best {
		o := &m.options[i]
		switch value := s.lower[o.Term] + o.Gap; {
		case value >= next && value >= least || s.fails(o.Cond):
		case value < least:
			if least < next {
				m.second, next = m.best, least
			}
			m.best, least = i, value
		default:
			m.second, next = i, value
		}
	}
	if !s.set(m.target.AtLeast(least), cause{kind: byMinimum, id: id}) {
		return false
	}
	if m.second != none {
		return true
	}
	only := &m.options[m.best]
	return s.set(only.Cond, cause{kind: byOnlyCond, id: id, detail: m.best}) &&
		s.set(only.Term.AtMost(high-only.Gap), cause{kind: byOnlyTerm, id: id, detail: m.best})
}

// explainOptions appends, for each option but one, why it offered less than value
// no more before an event.
func (s *Solver) explainOptions(reason []Lit, m *minimum, except int32, value int64, at int32) []Lit {
	s.Work += int64(len(m.options))
	for i := range m.options {
		o := &m.options[i]
		high := o.Term.AtLeast(value - o.Gap)
		if int32(i) == except || s.Given(high) {
			continue
		}
		off := o.Cond.Not()
		if bound, _ := s.before(off.v, at); bound < off.bound {
			reason = append(reason, high)
		} else if bound, _ := s.before(high.v, at); bound >= high.bound && s.origin(high) < s.origin(off) {
			reason = append(reason, high)
		} else {
			reason = append(reason, off)
		}
	}
	return reason
}

// explainOnly appends why all options but one were out before an event.
func (s *Solver) explainOnly(reason []Lit, why cause, at int32) []Lit {
	m := &s.minima[why.id]
	negHigh, _ := s.before(m.target.Neg(), at)
	return s.explainOptions(append(reason, m.target.AtMost(-negHigh)), m, why.detail, 1-negHigh, at)
}
