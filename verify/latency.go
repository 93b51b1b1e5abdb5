package verify

import (
	"cmp"
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// On a path through a chain, a job of the table goes by its index. A job of a
// free-running task has none, and goes by the earliest time at which it arrived.

// read returns the earliest time at which a job reads.
func (w *windows) read(task int, job int64) system.Time {
	if w.Free(task) {
		return system.Time(job)
	}
	r, _ := w.window(task, job)
	return r
}

// visible returns the time from which a job of consumer, if released then, is sure to
// read job j of producer or a newer one.
func (w *windows) visible(producer, consumer int, j int64) system.Time {
	r, d := w.window(producer, j)
	if w.Outranks(producer, consumer) {
		return min(d, r+w.System.Tasks[producer].Jitter)
	}
	return d
}

// gap returns the greatest distance between the arrivals of a free-running task. A
// sporadic task has none only where no latency depends on it.
func (w *windows) gap(task int) system.Time {
	t := &w.System.Tasks[task]
	return cmp.Or(t.MaxPeriod, t.Period)
}

// oldest returns the oldest job of producer that a job s of consumer can read:
// the later of the last one that is visible at r(s) and the last one that precedes s.
//
// A producer job that precedes an earlier job of the consumer needs no case of
// its own: its d is below that job's d, which is at most r(s).
func (w *windows) oldest(producer, consumer int, s int64) int64 {
	r := w.read(consumer, s)
	if w.Free(producer) {
		return int64(r - w.gap(producer) - w.response[producer])
	}
	// A window never leaves its job's period, so it is this job or the one before.
	j := w.IndexAt(producer, r)
	if w.visible(producer, consumer, j) > r {
		j--
	}
	if w.preds.start == nil || w.Free(consumer) {
		return j
	}
	slot, shift := w.Locate(consumer, s)
	for _, a := range w.preds.of(slot) {
		if int(w.TaskOf[a.slot]) == producer {
			_, index := w.Job(a.slot, a.shift+shift)
			j = max(j, index)
		}
	}
	return j
}

// sinkOf returns the place of the last task of c that is in the table, or 0 if none is.
func (w *windows) sinkOf(c system.Chain) int {
	place := len(c.Tasks) - 1
	for place > 0 && w.Free(c.Tasks[place]) {
		place--
	}
	return place
}

// latency returns the latency of c and the first sink job that has it.
//
// It follows the oldest producer back from each sink job of one hyperperiod.
// These pointers never cross, so a path that meets the previous sink's path has
// the same root and can stop: the time is linear in the jobs.
func (w *windows) latency(c system.Chain) (worst system.Time, worstSink int64) {
	last := w.sinkOf(c)
	previous := make([]int64, last+1)
	for i := range previous {
		previous[i] = math.MinInt64
	}
	var start system.Time // of the previous path
	for sink := range max(w.Count(c.Tasks[last]), 1) {
		if w.stopped() {
			break
		}
		for level, j := last, sink; previous[level] != j; level-- {
			previous[level] = j
			if level == 0 {
				start = w.start(c, j)
				break
			}
			j = w.oldest(c.Tasks[level-1], c.Tasks[level], j)
		}
		if end := w.end(c, last, sink); end-start > worst {
			worst, worstSink = end-start, sink
		}
	}
	return worst, worstSink
}

// start returns the time from which the latency of a path with this root counts.
func (w *windows) start(c system.Chain, root int64) system.Time {
	task := c.Tasks[0]
	if c.Kind == system.ReducedReaction && w.Free(task) {
		root += int64(w.gap(task))
	} else if c.Kind == system.ReducedReaction {
		root++
	}
	if c.FromRelease && !w.Free(task) {
		nominal, _ := w.Window(task, root)
		return nominal
	}
	return w.read(task, root)
}

// end returns the time up to which the latency of the path to a sink job counts. The
// tasks after place last are free-running.
func (w *windows) end(c system.Chain, last int, sink int64) system.Time {
	task := c.Tasks[len(c.Tasks)-1]
	if w.Free(task) {
		end := w.arrival(c, last, sink, len(c.Tasks)-1) + w.response[task]
		if c.Kind != system.Age {
			end += w.gap(task)
		}
		return end
	}
	if c.Kind != system.Age {
		sink++
	}
	_, end := w.window(task, sink)
	return end
}

// arrival returns the latest time at which a job of the free-running task at place
// can arrive, and still rest on the sink job at place last.
func (w *windows) arrival(c system.Chain, last int, sink int64, place int) (at system.Time) {
	if !w.Free(c.Tasks[last]) {
		at = w.visible(c.Tasks[last], c.Tasks[last+1], sink+1)
		last++
	}
	for _, task := range c.Tasks[last:place] {
		at += w.gap(task) + w.response[task]
	}
	return at
}

// path returns the oldest path to a sink job of c, moved by whole hyperperiods to
// the first place where all its jobs exist.
func (w *windows) path(c system.Chain, sink int64) []Job {
	last := w.sinkOf(c)
	jobs := make([]int64, len(c.Tasks))
	jobs[last] = sink
	for place := last + 1; place < len(jobs); place++ {
		jobs[place] = int64(w.arrival(c, last, sink, place))
	}
	for place := last; place > 0; place-- {
		jobs[place-1] = w.oldest(c.Tasks[place-1], c.Tasks[place], jobs[place])
	}
	lap := func(task int) int64 { return cmp.Or(w.Count(task), int64(w.Hyperperiod)) }
	laps := int64(0)
	for place, task := range c.Tasks {
		laps = min(laps, arith.FloorDiv(jobs[place], lap(task)))
	}
	path := make([]Job, len(c.Tasks))
	for place, task := range c.Tasks {
		if j := jobs[place] - laps*lap(task); w.Free(task) {
			path[place] = Job{Task: task, Release: system.Time(j), Deadline: system.Time(j) + w.response[task]}
		} else {
			path[place] = w.job(task, j)
		}
	}
	return path
}
