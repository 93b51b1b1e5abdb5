package boundsolver

// A choice is a Boolean variable that the search branches on.
type choice struct {
	v        Var
	activity float64
	place    int32 // in the heap, or none
	// target is the value to try: the one in the longest recent run of decisions
	// without a conflict.
	target bool
}

// brancher picks the open choice that took part in the most recent conflicts.
type brancher struct {
	choices   []choice
	heap      []int32 // a max-heap by activity
	increment float64
	chosen    int // choices that have a value
	longest   int // the most that have had one without a conflict
}

// Choice adds a Boolean variable to branch on, with the value to try first. A
// solution gives every choice a value; other variables keep their ranges.
func (s *Solver) Choice(first bool) Lit {
	v, b := s.Int(0, 1), &s.branch
	id := int32(len(b.choices))
	s.vars[v].choice, s.vars[v.Neg()].choice = id, id
	b.choices = append(b.choices, choice{v: v, place: none, target: first})
	b.release(id)
	return v.AtLeast(1)
}

// release makes a choice open again after it had a value.
func (b *brancher) release(id int32) {
	if c := &b.choices[id]; c.place == none {
		c.place = int32(len(b.heap))
		b.heap = append(b.heap, id)
		b.rise(id)
	}
}

// remember takes the values from before a level as targets, if they are the most
// so far.
func (b *brancher) remember(s *Solver, to level) {
	if to.chosen <= b.longest {
		return
	}
	b.longest = to.chosen
	for _, e := range s.trail[:to.trail] {
		if id := s.vars[e.v].choice; id != none {
			b.choices[id].target = e.v&1 == 0
		}
	}
}

// pick returns the next decision, or false when every choice has a value.
func (b *brancher) pick(s *Solver) (Lit, bool) {
	for len(b.heap) > 0 {
		c := &b.choices[b.pop()]
		if s.Low(c.v) == s.High(c.v) {
			continue
		}
		if c.target {
			return c.v.AtLeast(1), true
		}
		return c.v.AtMost(0), true
	}
	return True, false
}

func (b *brancher) bump(id int32) {
	c := &b.choices[id]
	if c.activity += b.increment; c.place != none {
		b.rise(id)
	}
}

// decay makes later bumps count for more.
func (b *brancher) decay() {
	const keep, rescaleAt = 0.95, 1e100
	if b.increment /= keep; b.increment > rescaleAt {
		for i := range b.choices {
			b.choices[i].activity /= rescaleAt
		}
		b.increment /= rescaleAt
	}
}

func (b *brancher) put(id, place int32) { b.heap[place], b.choices[id].place = id, place }

func (b *brancher) rise(id int32) {
	place, activity := b.choices[id].place, b.choices[id].activity
	for ; place > 0 && b.choices[b.heap[(place-1)/2]].activity < activity; place = (place - 1) / 2 {
		b.put(b.heap[(place-1)/2], place)
	}
	b.put(id, place)
}

func (b *brancher) pop() int32 {
	n := int32(len(b.heap) - 1)
	top, last := b.heap[0], b.heap[n]
	place := int32(0)
	for child := int32(1); child < n; child = 2*place + 1 {
		if child+1 < n && b.choices[b.heap[child+1]].activity > b.choices[b.heap[child]].activity {
			child++
		}
		if b.choices[b.heap[child]].activity <= b.choices[last].activity {
			break
		}
		b.put(b.heap[child], place)
		place = child
	}
	b.put(last, place)
	b.heap, b.choices[top].place = b.heap[:n], none
	return top
}

// Target returns the value that the choice l had in the longest recent run of
// decisions without a conflict.
func (s *Solver) Target(l Lit) bool { return s.branch.choices[s.vars[l.v].choice].target }
