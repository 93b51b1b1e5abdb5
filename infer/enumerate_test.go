package infer_test

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// An option returns a system with one more JLD or window.
type option func(*system.System) *system.System

// jldOptions returns, for each job on each edge of a chain, the JLDs that may end at it.
func jldOptions(s *system.System) (groups [][]option) {
	l, seen := jobs.NewLayout(s), map[[2]int]bool{}
	for _, c := range s.Chains {
		for i := 1; i < len(c.Tasks); i++ {
			pred, succ := c.Tasks[i-1], c.Tasks[i]
			for job := int64(0); job < l.Count(succ) && !seen[[2]int{pred, succ}]; job++ {
				var group []option
				for first, last := l.Useful(pred, succ, job); first <= last; first++ {
					j := l.JLD(jobs.Precedence{Pred: pred, Succ: succ, PredIndex: first, SuccIndex: job}, l.Hyperperiod)
					group = append(group, func(s *system.System) *system.System { return s.WithJLDs([]system.JLD{j}) })
				}
				groups = append(groups, group)
			}
			seen[[2]int{pred, succ}] = true
		}
	}
	return groups
}

// heaviest asks the verifier about every way to take at most one option of each group.
// It returns the greatest weight of budgets met, or -1 if s is not schedulable; whether
// some way is valid; and whether it saw them all.
func heaviest(s *system.System, groups [][]option) (weight float64, valid, complete bool) {
	left := enumerationLimit
	var extend func(s *system.System, groups [][]option)
	extend = func(s *system.System, groups [][]option) {
		if left--; left < 0 || valid {
			return
		}
		check, err := verify.Check(s)
		if err != nil || !check.Schedulable {
			return
		}
		met := 0.0
		for i, c := range s.Chains {
			if c.Budget > 0 && check.Chains[i].WithinBudget {
				met += c.Importance()
			}
		}
		weight, valid = max(weight, met), check.Valid
		for i, group := range groups {
			for _, add := range group {
				extend(add(s), groups[i+1:])
			}
		}
	}
	weight = -1
	extend(s, groups)
	return weight, valid, valid || left >= 0
}

// windowOptions returns, for each job of a chain, every later release and every earlier
// deadline in whole nanoseconds, and then the JLDs.
func windowOptions(s *system.System) (groups [][]option) {
	l := jobs.NewLayout(s)
	for slot := range int32(l.Slots()) {
		task, job := l.Job(slot, 0)
		if !slices.ContainsFunc(s.Chains, func(c system.Chain) bool { return slices.Contains(c.Tasks, task) }) {
			continue
		}
		var releases, deadlines []option
		add := func(w system.Window) option {
			w.Task, w.Job, w.Hyperperiod = task, job+1, l.Hyperperiod
			return func(s *system.System) *system.System { return s.WithWindows([]system.Window{w}) }
		}
		r, d := l.Window(task, job)
		for by := system.Time(1); by <= d-r-l.WCET(slot); by++ {
			releases, deadlines = append(releases, add(system.Window{Release: r + by})), append(deadlines, add(system.Window{Deadline: d - by}))
		}
		groups = append(groups, releases, deadlines)
	}
	return append(groups, jldOptions(s)...)
}
