package oracle

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// Finishes returns the stored windows of s with each d replaced by the job's latest
// finish under fixed priorities, and whether every job is in time. It follows the
// definition term by term.
func Finishes(s *system.System) (*Windows, bool) {
	due := stored(s)
	w := due.clone()
	for _, tasks := range cores(s) {
		if !loadFits(s, tasks) {
			return w, false
		}
		for _, task := range tasks {
			if t := s.Tasks[task]; w.free[task] {
				response := t.Jitter + due.response(task, tasks)
				if response > t.RelativeDeadline() {
					return w, false
				} else if !t.LET {
					w.responses[task] = response
				}
			}
			for n := range w.count(task) {
				finish := due.finish(Job{task, n + 1}, tasks)
				if finish > due.d[task][n] {
					return w, false
				} else if !s.Tasks[task].LET {
					w.d[task][n] = finish
				}
			}
		}
	}
	return w, true
}

// interfering returns the table's jobs between two times that have at least the
// priority of task, and the free-running tasks that do. tasks are those of its core.
func (w *Windows) interfering(task int, tasks []int, from, to system.Time) (jobs []Job, free []int, blocking system.Time) {
	blocking = w.system.Tasks[task].Blocking
	for _, other := range tasks {
		switch t := w.system.Tasks[other]; {
		case t.Priority < w.system.Tasks[task].Priority:
			if t.NonPreemptive {
				blocking = max(blocking, t.WCET)
			}
		case w.free[other]:
			free = append(free, other)
		default:
			jobs = append(jobs, w.around(other, from-t.Jitter, to)...)
		}
	}
	return jobs, free, blocking
}

// settleAfter returns the least t > after with t0 + blocking + W(t0, t) <= t, or some
// time over limit.
func (w *Windows) settleAfter(t0, after, limit, blocking system.Time, jobs []Job, free []int) system.Time {
	for t := after + 1; ; {
		done := t0 + blocking
		for _, j := range jobs {
			if r, _ := w.Of(j); w.activation(j) >= t0 && r < t {
				done += w.wcet(j)
			}
		}
		for _, task := range free {
			f := w.system.Tasks[task]
			done += ceil(t-t0+f.Jitter, f.Period) * f.WCET
		}
		if done <= t || t > limit {
			return t
		}
		t = done
	}
}

func (w *Windows) finish(j Job, tasks []int) (finish system.Time) {
	a := w.activation(j)
	_, due := w.Of(j)
	// No busy period of a schedulable task is longer than two of its periods.
	from := a - 3*w.system.Tasks[j.Task].Period
	jobs, free, blocking := w.interfering(j.Task, tasks, from, due)
	jobs = slices.DeleteFunc(jobs, func(other Job) bool { return other.Task == j.Task && other.Number > j.Number })
	for _, first := range jobs {
		if t0 := w.activation(first); from <= t0 && t0 <= a {
			finish = max(finish, w.settleAfter(t0, a, due, blocking, jobs, free))
		}
	}
	return finish
}

// response returns the longest time from the activation of a free-running job to its finish.
func (w *Windows) response(task int, tasks []int) (longest system.Time) {
	limit := w.system.Tasks[task].RelativeDeadline()
	jobs, free, blocking := w.interfering(task, tasks, 0, w.hyperperiod+limit)
	starts := []system.Time{0}
	for _, j := range jobs {
		starts = append(starts, w.activation(j))
	}
	for _, t0 := range starts {
		if 0 <= t0 && t0 <= w.hyperperiod {
			longest = max(longest, w.settleAfter(t0, t0, t0+limit, blocking, jobs, free)-t0)
		}
	}
	return longest
}

// ordered reports whether the latest finishes w keep every precedence.
func (w *Windows) ordered() bool {
	return !slices.ContainsFunc(w.precedences, func(p precedence) bool {
		r, _ := w.Of(p.succ)
		return !w.written(p.pred, p.succ.Task, r)
	})
}
