package jobs

import (
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// ChainHyperperiod returns the least common multiple of a chain's periods, without
// those of free-running tasks.
func ChainHyperperiod(s *system.System, chain int) system.Time {
	h, free := system.Time(1), s.FreeRunning()
	for _, t := range s.Chains[chain].Tasks {
		if !free[t] {
			h = arith.LCM(h, s.Tasks[t].Period)
		}
	}
	return h
}

// Total returns the number of jobs in one hyperperiod of s, without laying them out.
func Total(s *system.System) (n int64) {
	h := s.Hyperperiod()
	for t, free := range s.FreeRunning() {
		if !free {
			n += int64(h / s.Tasks[t].Period)
		}
	}
	return n
}

// CheckChainJobs returns an error if the chains hold more jobs than the limit. A task's
// jobs count once for each place that it has in a chain.
func (l *Layout) CheckChainJobs() error {
	var n int64
	for _, c := range l.System.Chains {
		for _, task := range c.Tasks {
			n += l.Count(task)
		}
	}
	if n > arith.MaxChainJobs {
		return fmt.Errorf("system %.100q: its chains hold %d jobs in the hyperperiod of %v, over the limit of %d: take fewer chains at a time, or shorten the longest period",
			l.System.Name, n, l.Hyperperiod, arith.MaxChainJobs)
	}
	return nil
}

// Precedences returns how many pairs of jobs jlds order in the hyperperiod h. A
// pair that two JLDs order counts twice.
func Precedences(jlds []system.JLD, h system.Time) (n int64) {
	for _, j := range jlds {
		n += int64(h / j.Hyperperiod)
	}
	return n
}
