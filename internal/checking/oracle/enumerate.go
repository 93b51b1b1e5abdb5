package oracle

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// An Answer is the outcome of an exhaustive search that may run out of steps.
type Answer int

// The answers.
const (
	Unknown Answer = iota // out of steps
	Yes
	No
)

func (a Answer) String() string { return [...]string{"unknown", "yes", "no"}[a] }

// Solve looks for JLDs to add to s under which [Verdict.Holds]. It tries every
// set of JLDs that run from a task to its successor in some chain and repeat with
// the hyperperiod, up to a limit on the number of sets. So No is `infeasible`.
//
// Split times are left aside, so across cores or under LET a Yes need not mean
// that any set is valid.
func Solve(s *system.System, limit int) ([]system.JLD, Answer) {
	var found []system.JLD
	answer := No
	complete := enumerate(s, limit, func(w *Windows) bool {
		if w.withinBudgets(-1) {
			found, answer = slices.Clone(w.system.JLDs[len(s.JLDs):]), Yes
		}
		return answer == No
	})
	if answer == No && !complete {
		return nil, Unknown
	}
	return found, answer
}

// LeastLatency returns the least latency of one chain, whatever its own budget,
// over the sets of [Solve] that keep every other budget. No means that there is
// no such set.
func LeastLatency(s *system.System, chain, limit int) (system.Time, Answer) {
	var least system.Time
	answer := No
	complete := enumerate(s, limit, func(w *Windows) bool {
		if latency := w.ForwardDP(s.Chains[chain]); (answer == No || latency < least) && w.withinBudgets(chain) {
			least, answer = latency, Yes
		}
		return true
	})
	if !complete {
		return 0, Unknown
	}
	return least, answer
}

func (w *Windows) withinBudgets(except int) bool {
	for i, c := range w.system.Chains {
		if i != except && c.Budget != 0 && w.ForwardDP(c) > c.Budget {
			return false
		}
	}
	return true
}

// enumerate visits each enforceable, schedulable extension of s until visit
// returns false or limit sets were tried. It reports whether it saw them all.
//
// It takes two short cuts. More JLDs never mend a set that is unenforceable or
// overloaded. And of two jobs of one task ordered before the same job, the
// earlier adds nothing.
func enumerate(s *system.System, limit int, visit func(*Windows) bool) (complete bool) {
	var extend func(s *system.System, groups [][]system.JLD) bool
	extend = func(s *system.System, groups [][]system.JLD) bool {
		if limit--; limit < 0 {
			return false
		}
		w, ok := Tighten(s)
		if !ok || !w.Schedulable() {
			return true
		}
		if !visit(w) {
			return false
		}
		for i, group := range groups {
			for _, j := range group {
				if !extend(s.WithJLDs([]system.JLD{j}), groups[i+1:]) {
					return false
				}
			}
		}
		return true
	}
	return extend(s, candidates(s))
}

// candidates returns, for each edge of a chain and each job of its consumer, the
// JLDs from the producer's jobs whose windows overlap that job's. The others hold
// anyway, or never can.
func candidates(s *system.System) (groups [][]system.JLD) {
	var edges [][2]int
	for _, c := range s.Chains {
		for i := 1; i < len(c.Tasks); i++ {
			if e := [2]int{c.Tasks[i-1], c.Tasks[i]}; !slices.Contains(edges, e) && !s.Tasks[e[0]].Sporadic && !s.Tasks[e[1]].Sporadic {
				edges = append(edges, e)
			}
		}
	}
	h := s.Hyperperiod()
	for _, e := range edges {
		for n := range int64(h / s.Tasks[e[1]].Period) {
			groups = append(groups, overlapping(s, e[0], Job{e[1], n + 1}, h))
		}
	}
	return groups
}

// overlapping returns the JLDs with hyperperiod h that order before succ a job of
// task pred whose own release and deadline overlap those of succ.
func overlapping(s *system.System, pred int, succ Job, h system.Time) (jlds []system.JLD) {
	p, c := s.Tasks[pred], s.Tasks[succ.Task]
	release := c.Offset + system.Time(succ.Number-1)*c.Period
	for i := floor(release-p.Offset, p.Period); p.Offset+i*p.Period < release+c.RelativeDeadline(); i++ {
		if p.Offset+i*p.Period+p.RelativeDeadline() > release {
			jlds = append(jlds, numbered(s, precedence{Job{pred, int64(i) + 1}, succ}, h))
		}
	}
	return jlds
}

// numbered returns the JLD that repeats p every h, with job numbers from 1.
func numbered(s *system.System, p precedence, h system.Time) system.JLD {
	j := system.JLD{Pred: p.pred.Task, Succ: p.succ.Task, PredJob: p.pred.Number, SuccJob: p.succ.Number, Hyperperiod: h}
	for j.PredJob < 1 || j.SuccJob < 1 {
		j = moved(s, j, 1)
	}
	return j
}

// moved returns the same JLD, written with its precedence n.
func moved(s *system.System, j system.JLD, n int64) system.JLD {
	p := nth(s, j, n)
	j.PredJob, j.SuccJob = p.pred.Number, p.succ.Number
	return j
}
