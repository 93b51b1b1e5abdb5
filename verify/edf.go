package verify

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// overload returns an overloaded interval, or nil when EDF meets every window on
// every core.
func (w *windows) overload() *Overload {
	inJLD := make([]bool, len(w.System.Tasks))
	for _, j := range w.System.JLDs {
		inJLD[j.Pred], inJLD[j.Succ] = true, true
	}
	for _, tasks := range w.Cores {
		o := &Overload{Core: w.System.Tasks[tasks[0]].Core, End: w.Hyperperiod}
		if deadline, missed := w.play(w.streams(tasks, inJLD)); missed {
			o.End = deadline
			o.Start, o.Demand = w.overloadUpTo(tasks, deadline)
			return w.afterOffsets(o, tasks)
		}
		for _, t := range tasks {
			o.Demand = arith.SaturatingAdd(o.Demand, w.System.Tasks[t].WCET*system.Time(w.Count(t)))
		}
		if o.Demand > w.Hyperperiod {
			return w.afterOffsets(o, tasks)
		}
	}
	return nil
}

// afterOffsets moves o by whole hyperperiods to where all its jobs exist.
func (w *windows) afterOffsets(o *Overload, tasks []int) *Overload {
	laps := int64(0)
	for _, t := range tasks {
		laps = max(laps, arith.CeilDiv(-w.firstFrom(t, o.Start), w.Count(t)))
	}
	o.Start += system.Time(laps) * w.Hyperperiod
	o.End += system.Time(laps) * w.Hyperperiod
	return o
}

// firstFrom returns the first job of task with r >= t.
func (w *windows) firstFrom(task int, t system.Time) int64 {
	j := w.IndexAt(task, t)
	if r, _ := w.window(task, j); r < t {
		j++
	}
	return j
}

// A stream is a task, or several whose jobs share their windows. To EDF, such jobs
// are one job with all their work.
type stream struct {
	task int
	wcet system.Time
	// Its windows do not overlap: until a miss, one job at a time is ready.
	next int64
	left system.Time
}

// streams joins the tasks that are in no JLD and have the same timing.
func (w *windows) streams(tasks []int, inJLD []bool) []stream {
	streams, place := make([]stream, 0, len(tasks)), map[[3]system.Time]int{}
	for _, task := range tasks {
		t := &w.System.Tasks[task]
		if timing := [3]system.Time{t.Period, t.RelativeDeadline(), t.Offset}; !inJLD[task] {
			// Keeping the sum within a period keeps it from overflowing.
			if i, ok := place[timing]; ok && streams[i].wcet+t.WCET <= t.Period {
				streams[i].wcet += t.WCET
				continue
			}
			place[timing] = len(streams)
		}
		streams = append(streams, stream{task: task, wcet: t.WCET, next: w.firstFrom(task, 0)})
	}
	return streams
}

// play runs preemptive EDF on the streams of one core, and returns the first
// deadline that it misses.
//
// The windows repeat without end in both directions, so offsets only shift them.
// With a load of at most 1, if any interval is overloaded then so is one that
// starts in [0, H) and is at most H long. So it is enough to play the jobs with
// r >= 0 up to 2H, or up to the first idle instant from H on.
func (w *windows) play(streams []stream) (deadline system.Time, missed bool) {
	releases, ready := make(jobs.Queue, 0, len(streams)), make(jobs.Queue, 0, len(streams))
	for i, s := range streams {
		r, _ := w.window(s.task, s.next)
		releases.Push(jobs.Event{At: r, ID: i})
	}
	for now := system.Time(0); now < 2*w.Hyperperiod; {
		release := releases[0]
		for len(ready) > 0 {
			job := &streams[ready[0].ID]
			if now+job.left > ready[0].At {
				return ready[0].At, true
			}
			if now+job.left > release.At {
				job.left -= release.At - now
				break
			}
			now += job.left
			ready.Pop()
		}
		now = release.At
		if len(ready) == 0 && now >= w.Hyperperiod {
			break
		}
		job := &streams[release.ID]
		_, d := w.window(job.task, job.next)
		ready.Push(jobs.Event{At: d, ID: release.ID})
		job.left = job.wcet
		job.next++
		r, _ := w.window(job.task, job.next)
		releases.Replace(jobs.Event{At: r, ID: release.ID})
	}
	return 0, false
}

// overloadUpTo returns the shortest overloaded interval that ends at a missed
// deadline.
func (w *windows) overloadUpTo(tasks []int, end system.Time) (start, demand system.Time) {
	type work struct{ r, wcet system.Time }
	var due []work
	for _, t := range tasks {
		for j := w.firstFrom(t, 0); ; j++ {
			r, d := w.window(t, j)
			if d > end {
				break
			}
			due = append(due, work{r, w.System.Tasks[t].WCET})
		}
	}
	slices.SortFunc(due, func(a, b work) int { return cmp.Compare(b.r, a.r) })
	for _, job := range due {
		if job.r != start && demand > end-start {
			break
		}
		start, demand = job.r, arith.SaturatingAdd(demand, job.wcet)
	}
	return start, demand
}
