package oracle

import (
	"cmp"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A label is a state of the paper's DP at one job: the earliest output d' of a
// path to that job, and the earliest read S of the path's root.
type label struct{ output, start system.Time }

// A reader is a job with the bounds that say what it can read.
type reader struct {
	Job
	rMin, rMax, dMax system.Time
	// newest is the last job of the chain's previous task that precedes this job
	// or an earlier one of its task. Older ones are blocked.
	newest int64
}

// reads reports whether s can read what j puts out no earlier than output.
func (s reader) reads(j reader, output system.Time) bool {
	return s.rMax >= output && s.rMin < j.dMax && j.Number >= s.newest
}

// reader returns the bounds of job s at a level of chain c.
func (w *Windows) reader(c system.Chain, level int, s Job) reader {
	r, d := w.Of(s)
	_, next := w.Of(Job{s.Task, s.Number + 1})
	x := reader{Job: s, rMin: r, rMax: d - w.wcet(s), dMax: next, newest: math.MinInt64}
	for _, p := range w.precedences {
		if level > 0 && p.pred.Task == c.Tasks[level-1] && p.succ.Task == s.Task {
			laps := floor(s.Number-p.succ.Number, w.count(s.Task))
			x.newest = max(x.newest, p.pred.Number+laps*w.count(p.pred.Task))
		}
	}
	return x
}

// levels returns the jobs of each task of c: the roots of one hyperperiod, then
// all jobs of the analysis window. Algorithm 2 as printed limits every level to
// one hyperperiod, which misses the paths that leave it.
func (w *Windows) levels(c system.Chain) [][]reader {
	from := w.system.Tasks[c.Tasks[0]].Offset
	to := from + w.hyperperiod + longest(w.system, c)
	levels := make([][]reader, len(c.Tasks))
	for n := range w.count(c.Tasks[0]) {
		levels[0] = append(levels[0], w.reader(c, 0, Job{c.Tasks[0], n + 1}))
	}
	for level := 1; level < len(c.Tasks); level++ {
		for _, s := range w.around(c.Tasks[level], from, to) {
			levels[level] = append(levels[level], w.reader(c, level, s))
		}
	}
	return levels
}

// longest returns the paper's WCL, a bound on the latency of c.
func longest(s *system.System, c system.Chain) (sum system.Time) {
	for _, task := range c.Tasks {
		sum += s.Tasks[task].Period + max(s.Tasks[task].Period, s.Tasks[task].MaxPeriod)
	}
	return sum
}

// end returns the time up to which the latency of a path to sink runs.
func (w *Windows) end(c system.Chain, sink reader) system.Time {
	if c.Kind != system.Age {
		return sink.dMax
	}
	return sink.rMax + w.wcet(sink.Job)
}

// ForwardDP returns the latency of c by the paper's Algorithm 2, with dominance
// pruning. It is for EDF and chains without a free-running task.
func (w *Windows) ForwardDP(c system.Chain) (worst system.Time) {
	levels := w.levels(c)
	var labels [][]label
	for _, root := range levels[0] {
		labels = append(labels, []label{{root.rMin + w.wcet(root.Job), w.start(c, root.Job)}})
	}
	for level := 1; level < len(levels); level++ {
		next := make([][]label, len(levels[level]))
		for j, producer := range levels[level-1] {
			for _, l := range labels[j] {
				for s, consumer := range levels[level] {
					if consumer.reads(producer, l.output) {
						next[s] = append(next[s], label{max(l.output, consumer.rMin) + w.wcet(consumer.Job), l.start})
					}
				}
			}
		}
		for s := range next {
			next[s] = undominated(next[s])
		}
		labels = next
	}
	for s, sink := range levels[len(levels)-1] {
		for _, l := range labels[s] {
			worst = max(worst, w.end(c, sink)-l.start)
		}
	}
	return worst
}

// undominated drops each label for which another has no later output and no
// later start.
func undominated(labels []label) []label {
	slices.SortFunc(labels, func(a, b label) int {
		return cmp.Or(cmp.Compare(a.output, b.output), cmp.Compare(a.start, b.start))
	})
	kept := labels[:0]
	for _, l := range labels {
		if len(kept) == 0 || l.start < kept[len(kept)-1].start {
			kept = append(kept, l)
		}
	}
	return kept
}

// AllPaths returns the latency of c by walking every path of its data
// propagation trees. The time is exponential in the length of c.
func (w *Windows) AllPaths(c system.Chain) (worst system.Time) {
	levels := w.levels(c)
	var walk func(level int, j reader, l label)
	walk = func(level int, j reader, l label) {
		if level == len(levels)-1 {
			worst = max(worst, w.end(c, j)-l.start)
			return
		}
		for _, s := range levels[level+1] {
			if s.reads(j, l.output) {
				walk(level+1, s, label{max(l.output, s.rMin) + w.wcet(s.Job), l.start})
			}
		}
	}
	for _, root := range levels[0] {
		walk(0, root, label{root.rMin + w.wcet(root.Job), w.start(c, root.Job)})
	}
	return worst
}

// PathLatency returns the latency of one path of c, and whether data can take it.
func (w *Windows) PathLatency(c system.Chain, path []Job) (system.Time, bool) {
	if !slices.EqualFunc(path, c.Tasks, func(j Job, task int) bool { return j.Task == task }) {
		return 0, false
	}
	j := w.reader(c, 0, path[0])
	start, output := w.start(c, j.Job), j.rMin+w.wcet(j.Job)
	for level := 1; level < len(path); level++ {
		s := w.reader(c, level, path[level])
		if !s.reads(j, output) {
			return 0, false
		}
		j, output = s, max(output, s.rMin)+w.wcet(s.Job)
	}
	return w.end(c, j) - start, true
}
