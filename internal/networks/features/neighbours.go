package features

import (
	"cmp"

	"github.com/jldsynth/jldsynth/system"
)

// neighbours describes the other chains that share tasks with this one and are
// still over budget.
type neighbours struct {
	needs
	byLevel []sharing
	// pending counts every other chain over budget, also one that shares no task.
	pending int
	// place is scratch: one more than each task's level in a neighbour, or 0.
	place []int
}

// sharing counts what the neighbours do with the task at one level.
type sharing struct {
	// They read for it, read from it, start at it and end at it.
	feed, drain, start, end int
	// direction adds 1 for each of their edges at the task that leads to a slower
	// task, and -1 for each that leads to a faster one.
	direction int
	// same have the edge to the next level too. opposed have its tasks the other way round.
	same, opposed int
}

func (x *Extractor) surveyNeighbours() {
	st, n := x.st, &x.neighbours
	n.reset(st, x.spec.Tasks)
	n.byLevel, n.place, n.pending = resize(n.byLevel, len(x.spec.Tasks)), resize(n.place, len(st.System.Tasks)), 0
	clear(n.byLevel)
	for i, other := range st.System.Chains {
		if i == x.chain || st.Excess(i) == 0 {
			continue
		}
		n.pending++
		if n.count(st.System, x.spec.Tasks, other.Tasks) {
			x.corridors.find(st, i)
			n.add(st, &x.corridors, other.Tasks)
		}
	}
}

// count adds the chain through other to byLevel, and reports whether it shares a
// task with the chain through own.
func (n *neighbours) count(s *system.System, own, other []int) (shares bool) {
	for i, task := range other {
		n.place[task] = i + 1
	}
	for level, task := range own {
		at, u := n.place[task]-1, &n.byLevel[level]
		if at < 0 {
			continue
		}
		shares = true
		if at == 0 {
			u.start++
		} else {
			u.feed++
			u.direction += cmp.Compare(s.Tasks[task].Period, s.Tasks[other[at-1]].Period)
		}
		if at == len(other)-1 {
			u.end++
		} else {
			u.drain++
			u.direction += cmp.Compare(s.Tasks[other[at+1]].Period, s.Tasks[task].Period)
		}
		if level+1 < len(own) {
			switch next := n.place[own[level+1]] - 1; {
			case next == at+1:
				u.same++
			case next >= 0 && next < at:
				u.opposed++
			}
		}
	}
	for _, task := range other {
		n.place[task] = 0
	}
	return shares
}
