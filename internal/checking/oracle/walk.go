package oracle

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// written reports whether job j has written when a job of consumer reads, given that
// that job is released at r.
func (w *Windows) written(j Job, consumer int, r system.Time) bool {
	p, c := w.system.Tasks[j.Task], w.system.Tasks[consumer]
	outranks := w.system.Scheduler == system.FixedPriority && p.Core == c.Core && p.Priority > c.Priority && !p.LET && !c.LET
	_, d := w.Of(j)
	return d <= r || outranks && w.activation(j) <= r
}

// gap returns the greatest distance between the arrivals of a free-running task.
func (w *Windows) gap(task int) system.Time {
	return cmp.Or(w.system.Tasks[task].MaxPeriod, w.system.Tasks[task].Period)
}

// Walk returns the latency of c by following the oldest data back from every job of
// its last task. Unlike the paper's DP, it covers the whole task model.
func (w *Windows) Walk(c system.Chain) (worst system.Time) {
	last := c.Tasks[len(c.Tasks)-1]
	for n := range w.count(last) {
		sink, output := Job{last, n + 1}, Job{last, n + 1}
		if c.Kind != system.Age {
			output.Number++
		}
		r, _ := w.Of(sink)
		_, end := w.Of(output)
		worst = max(worst, end-w.oldestStart(c, sink, r))
	}
	for _, arrival := range w.arrivals(c) {
		end := arrival + w.responses[last]
		if c.Kind != system.Age {
			end += w.gap(last)
		}
		// The worst comes just before the data changes, and time has no least step.
		start := w.oldestStart(c, Job{Task: last}, arrival-1)
		if !slices.ContainsFunc(c.Tasks, w.inTable) {
			start++
		}
		worst = max(worst, end-start)
	}
	return worst
}

func (w *Windows) inTable(task int) bool { return !w.free[task] }

// arrivals returns the times at which the data can change that a job of the last task
// of c is sure to have, if that task is free-running.
func (w *Windows) arrivals(c system.Chain) (times []system.Time) {
	if w.inTable(c.Tasks[len(c.Tasks)-1]) {
		return nil
	}
	var lag system.Time
	for _, task := range slices.Backward(c.Tasks[:len(c.Tasks)-1]) {
		for n := range w.count(task) {
			_, d := w.Of(Job{task, n + 1})
			times = append(times, d+lag, w.activation(Job{task, n + 1})+lag)
		}
		if times != nil {
			return times
		}
		lag += w.gap(task) + w.responses[task]
	}
	return []system.Time{0}
}

// oldestStart returns where the latency starts for the oldest data that a job of the
// last task of c can have, when it is released or arrives at r.
func (w *Windows) oldestStart(c system.Chain, j Job, r system.Time) system.Time {
	for _, task := range slices.Backward(c.Tasks[:len(c.Tasks)-1]) {
		if w.free[task] {
			j, r = Job{Task: task}, r-w.gap(task)-w.responses[task]
			continue
		}
		var oldest Job
		for _, producer := range w.around(task, r-2*w.system.Tasks[task].Period, r) {
			if w.written(producer, j.Task, r) {
				oldest = producer
			}
		}
		for _, p := range w.precedences {
			if p.pred.Task == task && p.succ.Task == j.Task {
				laps := floor(j.Number-p.succ.Number, w.count(j.Task))
				oldest.Number = max(oldest.Number, p.pred.Number+laps*w.count(task))
			}
		}
		j = oldest
		r, _ = w.Of(j)
	}
	switch {
	case !w.free[j.Task]:
		return w.start(c, j)
	case c.Kind == system.ReducedReaction:
		return r + w.gap(j.Task)
	}
	return r
}

// start returns where the latency of a path from a root in the table starts.
func (w *Windows) start(c system.Chain, root Job) system.Time {
	if c.Kind == system.ReducedReaction {
		root.Number++
	}
	if t := w.system.Tasks[root.Task]; c.FromRelease {
		return t.Offset + system.Time(root.Number-1)*t.Period
	}
	r, _ := w.Of(root)
	return r
}
