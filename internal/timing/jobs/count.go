package jobs

import (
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

// Precedences returns how many pairs of jobs jlds order in the hyperperiod h. A
// pair that two JLDs order counts twice.
func Precedences(jlds []system.JLD, h system.Time) (n int64) {
	for _, j := range jlds {
		n += int64(h / j.Hyperperiod)
	}
	return n
}
