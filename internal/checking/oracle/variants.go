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
	c.Windows = slices.Clone(s.Windows)
	return &c
}

// Scale returns a copy of s with every time multiplied by factor.
func Scale(s *system.System, factor system.Time) *system.System {
	c := clone(s)
	eachTime(c, true, func(t *system.Time) { *t *= factor })
	return c
}

// eachTime visits every time of s, perhaps without its budgets.
func eachTime(s *system.System, budgets bool, visit func(*system.Time)) {
	var times []*system.Time
	for i := range s.Tasks {
		t := &s.Tasks[i]
		times = append(times, &t.Period, &t.WCET, &t.Deadline, &t.Offset, &t.Jitter, &t.Blocking, &t.MaxPeriod)
	}
	for i := 0; budgets && i < len(s.Chains); i++ {
		times = append(times, &s.Chains[i].Budget)
	}
	for i := range s.JLDs {
		times = append(times, &s.JLDs[i].Hyperperiod)
	}
	for i := range s.Windows {
		times = append(times, &s.Windows[i].Release, &s.Windows[i].Deadline, &s.Windows[i].Hyperperiod)
	}
	for _, t := range times {
		visit(t)
	}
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
	for i, w := range s.Windows {
		c.Windows[i].Task = place[w.Task]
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
