package boundsolver

// Outcome is what Solve found out.
type Outcome int

// The outcomes of Solve.
const (
	// Stopped means that the search was told to stop. Solve can go on from there.
	Stopped Outcome = iota
	// Solved means that every choice has a value, and no constraint objects.
	Solved
	// Refuted means that there is no solution.
	Refuted
)

// The search restarts after restartUnit conflicts times the Luby sequence, and takes
// new targets every targetRestarts. It forgets clauses after forgetFirst conflicts,
// and waits forgetGrowth longer each time.
const (
	restartUnit    = 64
	targetRestarts = 16
	forgetFirst    = 1000
	forgetGrowth   = 100
)

// schedule says when to restart and when to forget clauses.
type schedule struct {
	started             bool
	restartAt, forgetAt int64 // in conflicts
	restarts, forgets   int64
}

// Solve searches until it has an answer, or stop returns true. It calls stop before
// each decision.
func (s *Solver) Solve(stop func() bool) Outcome {
	if !s.schedule.started {
		s.schedule = schedule{started: true, restartAt: restartUnit, forgetAt: forgetFirst}
		s.refuted = s.refuted || !s.start()
	}
	for complete := false; !s.refuted; {
		if !s.propagate(complete) {
			s.refuted, complete = !s.learn(), false
			continue
		}
		if complete {
			if !s.decideMore() {
				return Solved
			}
			complete = false
			continue
		}
		if stop() {
			return Stopped
		}
		if s.conflicts >= s.schedule.restartAt {
			s.restart()
		}
		decision, open := s.branch.pick(s)
		if complete = !open; open {
			s.decide(decision)
		}
	}
	return Refuted
}

func (s *Solver) decide(l Lit) {
	s.levels = append(s.levels, level{len(s.trail), s.branch.chosen})
	s.set(l, cause{})
}

// decideMore takes the caller's decision, if it has one.
func (s *Solver) decideMore() bool {
	if s.decider == nil {
		return false
	}
	decision, open := s.decider()
	if open {
		s.decide(decision)
	}
	return open
}

// Reject treats reason, which holds in the solution just found, as a conflict. The
// search learns from it and moves on; should it meet reason again, reject it again.
func (s *Solver) Reject(reason []Lit) {
	s.Refute(reason)
	s.refuted = !s.learn()
}

func (s *Solver) restart() {
	c := &s.schedule
	s.backtrack(0)
	c.restarts++
	c.restartAt = s.conflicts + restartUnit*luby(c.restarts)
	if c.restarts%targetRestarts == 0 {
		s.branch.longest = 0
	}
	if s.conflicts >= c.forgetAt {
		s.forget()
		c.forgets++
		c.forgetAt = s.conflicts + forgetFirst + forgetGrowth*c.forgets
	}
}

// luby returns term i, from 1, of 1 1 2 1 1 2 4 1 1 2 ...
func luby(i int64) int64 {
	for size := int64(1); ; size = 2*size + 1 {
		if i == size {
			return (size + 1) / 2
		}
		if i < size {
			return luby(i - size/2)
		}
	}
}
