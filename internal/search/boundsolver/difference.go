package boundsolver

// A difference says that head >= tail + gap when cond holds. Differences come in
// pairs: 2i+1 is 2i read from the other side, -tail >= -head + gap.
type difference struct {
	cond       Lit
	gap        int64
	tail, head Var
}

// An arc is a difference as its tail lists it.
type arc struct {
	condBound, gap int64
	cond, head     Var
	id             int32
}

// Difference requires head >= tail + gap whenever cond holds.
func (s *Solver) Difference(cond Lit, tail Var, gap int64, head Var) {
	if s.fails(cond) || s.Low(head) >= s.High(tail)+gap {
		return
	}
	for _, d := range [2]difference{{cond, gap, tail, head}, {cond, gap, head.Neg(), tail.Neg()}} {
		id := int32(len(s.differences))
		s.differences = append(s.differences, d)
		s.vars[d.tail].arcs = append(s.vars[d.tail].arcs, arc{cond.bound, gap, cond.v, d.head, id})
		if !s.Holds(cond) {
			s.vars[cond.v].enables = append(s.vars[cond.v].enables, id)
		}
	}
}

// Implication requires then whenever cond holds. Both come from Choice.
func (s *Solver) Implication(cond, then Lit) {
	s.Difference(True, cond.v, then.bound-cond.bound, then.v)
}

// followArcs propagates the bound of v along its differences.
func (s *Solver) followArcs(v Var) bool {
	arcs, bound, lower := s.vars[v].arcs, s.lower[v], s.lower
	s.Work += int64(len(arcs))
	for i := range arcs {
		a := &arcs[i]
		reach := bound + a.gap
		switch {
		case reach <= lower[a.head]:
		case lower[a.cond] >= a.condBound:
			if !s.raise(a.id) {
				return false
			}
		case reach+lower[a.head.Neg()] > 0:
			s.set(Lit{a.condBound, a.cond}.Not(), cause{kind: byNoRoom, id: a.id})
		}
	}
	return true
}

// raise applies a difference whose condition holds.
func (s *Solver) raise(id int32) bool {
	d := &s.differences[id]
	reach := s.lower[d.tail] + d.gap
	if reach <= s.lower[d.head] {
		return true
	}
	parent, own := s.vars[d.tail].last, s.vars[d.head].last
	// If the head's own bound led to the tail's, the differences in between add
	// up to more than zero. Going round until a variable is empty could take
	// very long, so refute the cycle at once.
	top, oldest := parent, own
	if s.crept {
		oldest = 0 // two waves may be going round, each hiding the other's bound
	}
	for own != none && top > oldest && s.trail[top].v != d.head && s.trail[top].why.kind == byArc {
		top = s.trail[top].why.detail
	}
	if top == none || s.trail[top].v != d.head {
		return s.set(d.head.AtLeast(reach), cause{kind: byArc, id: id, detail: parent})
	}
	s.conflict = append(s.conflict[:0], d.cond)
	for at := parent; at != top; at = s.trail[at].why.detail {
		s.conflict = append(s.conflict, s.differences[s.trail[at].why.id].cond)
	}
	return false
}

// explainNoRoom appends bounds, from before an event, that leave d no room.
func (s *Solver) explainNoRoom(reason []Lit, d *difference, at int32) []Lit {
	tail, tailSince := s.before(d.tail, at)
	head, headSince := s.before(d.head.Neg(), at)
	// Weaken the newer bound, which may then come from an older event.
	if tailSince > headSince {
		tail = 1 - d.gap - head
	} else {
		head = 1 - d.gap - tail
	}
	return append(reason, d.tail.AtLeast(tail), d.head.Neg().AtLeast(head))
}
