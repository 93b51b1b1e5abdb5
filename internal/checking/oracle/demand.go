package oracle

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/transform"
	"github.com/jldsynth/jldsynth/system"
)

// cores returns the tasks of each core.
func cores(s *system.System) [][]int {
	var cores [][]int
	for i, t := range s.Tasks {
		at := slices.IndexFunc(cores, func(tasks []int) bool { return s.Tasks[tasks[0]].Core == t.Core })
		if at < 0 {
			at, cores = len(cores), append(cores, nil)
		}
		cores[at] = append(cores[at], i)
	}
	return cores
}

// repeat returns the time after which all of some tasks repeat, if the free-running ones
// arrive as often as they can.
func repeat(s *system.System, tasks []int) system.Time {
	h := s.Hyperperiod()
	for _, task := range tasks {
		h = arith.LCM(h, s.Tasks[task].Period)
	}
	return h
}

// loadFits reports whether the load of some tasks is at most 1.
func loadFits(s *system.System, tasks []int) bool {
	h := repeat(s, tasks)
	for free, i := h, 0; i < len(tasks); i++ {
		if free -= h / s.Tasks[tasks[i]].Period * s.Tasks[tasks[i]].WCET; free < 0 {
			return false
		}
	}
	return true
}

// Schedulable reports whether the load of each core is at most 1, and no interval from
// a latest activation to a deadline holds more work than fits.
func (w *Windows) Schedulable() bool {
	type work struct{ a, d, wcet system.Time }
	for _, tasks := range cores(w.system) {
		if !loadFits(w.system, tasks) {
			return false
		}
		length, starts := repeat(w.system, tasks)+w.hyperperiod, []system.Time{0}
		var table []work
		for _, task := range tasks {
			for _, j := range w.around(task, -w.system.Tasks[task].Jitter, w.hyperperiod+length) {
				_, d := w.Of(j)
				table, starts = append(table, work{w.activation(j), d, w.wcet(j)}), append(starts, w.activation(j))
			}
		}
		byDeadline := func(a, b work) int { return cmp.Compare(a.d, b.d) }
		slices.SortFunc(table, byDeadline) // That makes the sorts below quick.
		slices.Sort(starts)
		for _, start := range slices.Compact(starts) {
			if start < 0 || start > w.hyperperiod {
				continue
			}
			jobs := slices.DeleteFunc(slices.Clone(table), func(j work) bool { return j.a < start })
			for _, task := range tasks {
				t := w.system.Tasks[task]
				for arrival := start - t.Jitter; w.free[task] && arrival < start+length; arrival += t.Period {
					jobs = append(jobs, work{start, arrival + t.RelativeDeadline(), t.WCET})
				}
			}
			slices.SortFunc(jobs, byDeadline)
			var demand system.Time
			for _, j := range jobs {
				if demand += j.wcet; demand > j.d-start {
					return false
				}
			}
		}
	}
	return true
}

// Demand returns the most work of a core that may be activated from one time on, and is
// due by another. Jobs before the first do not count.
func (w *Windows) Demand(core string, from, to system.Time) (demand system.Time) {
	for task, t := range w.system.Tasks {
		if t.Core != core {
			continue
		} else if w.free[task] {
			demand += max(0, floor(to-from+t.Jitter-t.RelativeDeadline(), t.Period)+1) * t.WCET
		}
		for _, j := range w.around(task, from-t.Jitter, to) {
			if _, d := w.Of(j); j.Number >= 1 && w.activation(j) >= from && d <= to {
				demand += t.WCET
			}
		}
	}
	return demand
}

// PaperSchedulable is the paper's system check, core by core: its transform, then
// its demand-bound test. Its verdict is the verifier's when no JLD crosses cores.
func PaperSchedulable(s *system.System) bool {
	tasks, err := transform.Transform(s, nil)
	return err == nil && meetDemandBound(s, tasks)
}

// meetDemandBound runs the paper's demand-bound test on the virtual tasks of s.
func meetDemandBound(s *system.System, tasks []transform.Task) bool {
	for _, core := range cores(s) {
		others := func(v transform.Task) bool { return !slices.Contains(core, v.Of) }
		if !loadFits(s, core) || !demandBound(slices.DeleteFunc(slices.Clone(tasks), others), s.Hyperperiod()) {
			return false
		}
	}
	return true
}

func demandBound(tasks []transform.Task, hyperperiod system.Time) bool {
	var end system.Time
	for _, v := range tasks {
		end = max(end, v.Offset+2*hyperperiod)
	}
	var releases, deadlines []system.Time // Λ and Δ
	for _, v := range tasks {
		for at := v.Offset; at <= end; at += v.Period {
			releases = append(releases, at)
			if at+v.Deadline <= end {
				deadlines = append(deadlines, at+v.Deadline)
			}
		}
	}
	slices.Sort(releases)
	slices.Sort(deadlines)
	releases, deadlines = slices.Compact(releases), slices.Compact(deadlines)
	for _, t1 := range releases {
		for _, t2 := range deadlines {
			if t1 >= t2 {
				continue
			}
			var demand system.Time
			for _, v := range tasks {
				demand += v.WCET * max(0, floor(t2-v.Offset-v.Deadline, v.Period)-ceil(t1-v.Offset, v.Period)+1)
			}
			if demand > t2-t1 {
				return false
			}
		}
	}
	return true
}
