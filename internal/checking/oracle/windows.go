package oracle

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A Job is a job of a task. Its number may be any integer: job 1 is released at
// the task's offset.
type Job struct {
	Task   int
	Number int64
}

type precedence struct{ pred, succ Job }

// Windows holds the earliest start r and the latest finish d of every job.
type Windows struct {
	system      *system.System
	hyperperiod system.Time
	r, d        [][]system.Time // by task, for the jobs of the first hyperperiod
	precedences []precedence    // those of one hyperperiod
	// A free-running task has no jobs here, but a response time.
	free      []bool
	responses []system.Time
}

// Tighten returns the windows under the JLDs of s, and whether the JLDs are
// enforceable.
func Tighten(s *system.System) (*Windows, bool) {
	w := stored(s)
	for task := range s.Tasks {
		for n := range w.count(task) {
			if !w.fits(Job{task, n + 1}) {
				return w, false
			}
		}
	}
	return w, w.settle()
}

// stored returns the windows that s stores, and its precedences, which are not applied.
func stored(s *system.System) *Windows {
	w := &Windows{system: s, hyperperiod: s.Hyperperiod(), free: s.FreeRunning()}
	for task, t := range s.Tasks {
		var r, d []system.Time
		for at := t.Offset; at < t.Offset+w.hyperperiod && !w.free[task]; at += t.Period {
			r, d = append(r, at), append(d, at+t.RelativeDeadline())
		}
		w.r, w.d, w.responses = append(w.r, r), append(w.d, d), append(w.responses, t.RelativeDeadline())
	}
	for _, window := range s.Windows {
		for later := system.Time(0); later < w.hyperperiod; later += window.Hyperperiod {
			j := Job{window.Task, window.Job + int64(later/s.Tasks[window.Task].Period)}
			if window.Release != 0 {
				w.startAfter(j, window.Release+later)
			}
			if window.Deadline != 0 {
				w.finishBy(j, window.Deadline+later)
			}
		}
	}
	for _, j := range s.JLDs {
		for n := range int64(w.hyperperiod / j.Hyperperiod) {
			w.precedences = append(w.precedences, nth(s, j, n))
		}
	}
	return w
}

// nth returns precedence n of a JLD.
func nth(s *system.System, j system.JLD, n int64) precedence {
	return precedence{
		Job{j.Pred, j.PredJob + n*int64(j.Hyperperiod/s.Tasks[j.Pred].Period)},
		Job{j.Succ, j.SuccJob + n*int64(j.Hyperperiod/s.Tasks[j.Succ].Period)},
	}
}

// settle applies every precedence until nothing moves, and reports whether each
// job still fits its window. WCETs are positive, so a cycle never stops moving;
// without one, a round for each precedence is enough.
func (w *Windows) settle() bool {
	for range len(w.precedences) + 1 {
		moved := false
		for _, p := range w.precedences {
			r, _ := w.Of(p.pred)
			_, d := w.Of(p.succ)
			later := w.startAfter(p.succ, max(r+w.wcet(p.pred), w.activation(p.pred)))
			earlier := w.finishBy(p.pred, d-w.wcet(p.succ))
			if !w.fits(p.pred) || !w.fits(p.succ) {
				return false
			}
			moved = moved || later || earlier
		}
		if !moved {
			return true
		}
	}
	return false
}

// Of returns the window of a job.
func (w *Windows) Of(j Job) (r, d system.Time) {
	i, shift := w.fold(j)
	return w.r[j.Task][i] + shift, w.d[j.Task][i] + shift
}

// fold returns the place of j's copy in the first hyperperiod, and how much
// later j is than that copy.
func (w *Windows) fold(j Job) (i int64, shift system.Time) {
	laps := floor(j.Number-1, w.count(j.Task))
	return j.Number - 1 - laps*w.count(j.Task), system.Time(laps) * w.hyperperiod
}

func (w *Windows) count(task int) int64 { return int64(len(w.r[task])) }

func (w *Windows) wcet(j Job) system.Time { return w.system.Tasks[j.Task].WCET }

// activation returns the latest time at which j is activated.
func (w *Windows) activation(j Job) system.Time {
	r, _ := w.Of(j)
	return r + w.system.Tasks[j.Task].Jitter
}

// Response returns the longest time from a task's nominal release, or arrival, to its d.
func (w *Windows) Response(task int) (longest system.Time) {
	if w.free[task] {
		return w.responses[task]
	}
	for i, d := range w.d[task] {
		longest = max(longest, d-w.system.Tasks[task].Offset-system.Time(i)*w.system.Tasks[task].Period)
	}
	return longest
}

func (w *Windows) fits(j Job) bool {
	r, d := w.Of(j)
	return r+w.wcet(j) <= d
}

func (w *Windows) startAfter(j Job, t system.Time) (moved bool) {
	i, shift := w.fold(j)
	if moved = t-shift > w.r[j.Task][i]; moved {
		w.r[j.Task][i] = t - shift
	}
	return moved
}

func (w *Windows) finishBy(j Job, t system.Time) (moved bool) {
	i, shift := w.fold(j)
	if moved = t-shift < w.d[j.Task][i]; moved {
		w.d[j.Task][i] = t - shift
	}
	return moved
}

// around returns every job of task whose window can touch the interval from..to.
func (w *Windows) around(task int, from, to system.Time) []Job {
	t := w.system.Tasks[task]
	var jobs []Job
	for n := floor(from-t.Offset, t.Period); n <= floor(to-t.Offset, t.Period)+1 && !w.free[task]; n++ {
		jobs = append(jobs, Job{task, int64(n)})
	}
	return jobs
}

func (w *Windows) clone() *Windows {
	c := *w
	c.r, c.d, c.responses = slices.Clone(w.r), slices.Clone(w.d), slices.Clone(w.responses)
	for task := range c.r {
		c.r[task], c.d[task] = slices.Clone(w.r[task]), slices.Clone(w.d[task])
	}
	return &c
}
