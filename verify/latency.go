package verify

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// oldest returns the oldest job of producer that a job s of consumer can read:
// the later of the last one with d <= r(s) and the last one that precedes s.
//
// A producer job that precedes an earlier job of the consumer needs no case of
// its own: its d is below that job's d, which is at most r(s).
func (w *windows) oldest(producer, consumer int, s int64) int64 {
	slot, shift := w.Locate(consumer, s)
	r := w.r[slot] + shift
	// A window never leaves its job's period, so it is this job or the one before.
	j := w.IndexAt(producer, r)
	if _, d := w.window(producer, j); d > r {
		j--
	}
	for _, a := range w.preds.of(slot) {
		if int(w.TaskOf[a.slot]) == producer {
			_, index := w.Job(a.slot, a.shift+shift)
			j = max(j, index)
		}
	}
	return j
}

// latency returns the latency of c and the first sink job that has it.
//
// It follows the oldest producer back from each sink job of one hyperperiod.
// These pointers never cross, so a path that meets the previous sink's path has
// the same root and can stop: the time is linear in the jobs.
func (w *windows) latency(c system.Chain) (worst system.Time, worstSink int64) {
	last := len(c.Tasks) - 1
	previous := make([]int64, len(c.Tasks))
	for i := range previous {
		previous[i] = math.MinInt64
	}
	var start system.Time // r of the root of the previous path
	for sink := range w.Count(c.Tasks[last]) {
		for level, j := last, sink; previous[level] != j; level-- {
			previous[level] = j
			if level == 0 {
				start, _ = w.window(c.Tasks[0], j)
				break
			}
			j = w.oldest(c.Tasks[level-1], c.Tasks[level], j)
		}
		output := sink
		if c.Kind == system.Reaction {
			output++
		}
		if _, end := w.window(c.Tasks[last], output); end-start > worst {
			worst, worstSink = end-start, sink
		}
	}
	return worst, worstSink
}

// path returns the oldest path to a sink job of c, moved by whole hyperperiods to
// the first place where all its jobs exist.
func (w *windows) path(c system.Chain, sink int64) []Job {
	indices := make([]int64, len(c.Tasks))
	laps := int64(0)
	for level, j := len(c.Tasks)-1, sink; level >= 0; level-- {
		indices[level] = j
		laps = min(laps, arith.FloorDiv(j, w.Count(c.Tasks[level])))
		if level > 0 {
			j = w.oldest(c.Tasks[level-1], c.Tasks[level], j)
		}
	}
	path := make([]Job, len(c.Tasks))
	for level, task := range c.Tasks {
		path[level] = w.job(task, indices[level]-laps*w.Count(task))
	}
	return path
}
