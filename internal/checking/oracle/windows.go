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
}

// Tighten returns the windows under the JLDs of s, and whether the JLDs are
// enforceable.
func Tighten(s *system.System) (*Windows, bool) {
	w := &Windows{system: s, hyperperiod: s.Hyperperiod()}
	for _, t := range s.Tasks {
		var r, d []system.Time
		for at := t.Offset; at < t.Offset+w.hyperperiod; at += t.Period {
			r, d = append(r, at), append(d, at+t.RelativeDeadline())
		}
		w.r, w.d = append(w.r, r), append(w.d, d)
	}
	for _, j := range s.JLDs {
		for n := range int64(w.hyperperiod / j.Hyperperiod) {
			w.precedences = append(w.precedences, nth(s, j, n))
		}
	}
	return w, w.settle()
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
			later := w.startAfter(p.succ, r+w.wcet(p.pred))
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
	for n := floor(from-t.Offset, t.Period); n <= floor(to-t.Offset, t.Period)+1; n++ {
		jobs = append(jobs, Job{task, int64(n)})
	}
	return jobs
}

func (w *Windows) clone() *Windows {
	c := *w
	c.r, c.d = slices.Clone(w.r), slices.Clone(w.d)
	for task := range c.r {
		c.r[task], c.d[task] = slices.Clone(w.r[task]), slices.Clone(w.d[task])
	}
	return &c
}
