package oracle

import (
	"cmp"
	"slices"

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

// horizon returns the paper's Φ + 2 HP for the tasks of one core, and whether
// their load is at most 1.
func horizon(s *system.System, tasks []int) (end system.Time, fits bool) {
	h := s.Hyperperiod()
	free := h
	for _, i := range tasks {
		t := s.Tasks[i]
		if free -= h / t.Period * t.WCET; free < 0 {
			return 0, false
		}
		end = max(end, t.Offset+2*h)
	}
	return end, true
}

// Schedulable reports whether the load of each core is at most 1, and no
// interval from a release to a deadline holds more work than fits.
func (w *Windows) Schedulable() bool {
	type work struct{ r, d, wcet system.Time }
	for _, tasks := range cores(w.system) {
		end, fits := horizon(w.system, tasks)
		if !fits {
			return false
		}
		var jobs []work
		for _, task := range tasks {
			for _, j := range w.around(task, end-2*w.hyperperiod, end) {
				r, d := w.Of(j)
				jobs = append(jobs, work{r, d, w.wcet(j)})
			}
		}
		slices.SortFunc(jobs, func(a, b work) int { return cmp.Compare(a.d, b.d) })
		for _, first := range jobs {
			var demand system.Time
			for _, j := range jobs {
				if j.r < first.r {
					continue
				}
				if demand += j.wcet; demand > j.d-first.r {
					return false
				}
			}
		}
	}
	return true
}

// Demand returns the total WCET of the jobs of a core whose windows lie between
// from and to. Jobs before the first do not count.
func (w *Windows) Demand(core string, from, to system.Time) (demand system.Time) {
	for task, t := range w.system.Tasks {
		for _, j := range w.around(task, from, to) {
			if r, d := w.Of(j); t.Core == core && j.Number >= 1 && r >= from && d <= to {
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
		if _, fits := horizon(s, core); !fits || !demandBound(slices.DeleteFunc(slices.Clone(tasks), others), s.Hyperperiod()) {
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
