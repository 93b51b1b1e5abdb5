package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

func clone(s *system.System) *system.System {
	c := *s
	c.Tasks, c.Chains, c.JLDs = slices.Clone(s.Tasks), slices.Clone(s.Chains), slices.Clone(s.JLDs)
	return &c
}

// Scale returns a copy of s with every time multiplied by factor.
func Scale(s *system.System, factor system.Time) *system.System {
	c := clone(s)
	for i := range c.Tasks {
		t := &c.Tasks[i]
		t.Period, t.WCET, t.Deadline, t.Offset = t.Period*factor, t.WCET*factor, t.Deadline*factor, t.Offset*factor
	}
	for i := range c.Chains {
		c.Chains[i].Budget *= factor
	}
	for i := range c.JLDs {
		c.JLDs[i].Hyperperiod *= factor
	}
	return c
}

// Reorder returns a copy of s with its tasks and its JLDs in a random order. The
// chains keep theirs.
func Reorder(s *system.System, seed uint64) *system.System {
	rng := rand.New(rand.NewPCG(seed, 2))
	c, place := clone(s), rng.Perm(len(s.Tasks))
	for i, t := range s.Tasks {
		c.Tasks[place[i]] = t
	}
	for i, chain := range s.Chains {
		c.Chains[i].Tasks = nil
		for _, task := range chain.Tasks {
			c.Chains[i].Tasks = append(c.Chains[i].Tasks, place[task])
		}
	}
	for i, at := range rng.Perm(len(s.JLDs)) {
		j := s.JLDs[at]
		j.Pred, j.Succ = place[j.Pred], place[j.Succ]
		c.JLDs[i] = j
	}
	return c
}

// Rename returns a copy of s whose tasks and cores have other names, which sort
// in another order.
func Rename(s *system.System, seed uint64) *system.System {
	c, number := clone(s), rand.New(rand.NewPCG(seed, 3)).Perm(len(s.Tasks))
	for _, tasks := range cores(s) {
		for _, task := range tasks {
			c.Tasks[task].Name = fmt.Sprint("task ", number[task])
			c.Tasks[task].Core = fmt.Sprint("core ", number[tasks[0]])
		}
	}
	return c
}
