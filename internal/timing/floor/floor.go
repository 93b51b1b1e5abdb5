// Package floor bounds a chain's latency from below, under any scheduler and any table.
//
// It gives the chain the cores alone, and runs each job for its WCET, activated as late
// as its jitter allows, and otherwise as early as its window does. Only the time at
// which each job of the first task reads is free, and that is chosen for the best.
//
// Start with [Of].
package floor

import (
	"context"
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// Of returns the floor of a chain: its latency is at least this.
func Of(l *jobs.Layout, chain int) system.Time {
	w := newWalker(context.Background(), l)
	w.begin(chain)
	return w.least(w.busy)
}

// OverBudget returns, for each chain whose floor is over its budget, that floor, and 0
// for the others. If ctx ends it returns what it has proven by then.
func OverBudget(ctx context.Context, l *jobs.Layout) []system.Time {
	w, floors := newWalker(ctx, l), make([]system.Time, len(l.System.Chains))
	for chain, c := range l.System.Chains {
		if w.begin(chain); c.Budget > 0 && (c.Budget < w.busy || !w.allows(c.Budget)) {
			floors[chain] = w.least(max(c.Budget+1, w.busy))
		}
	}
	return floors
}

// A walker follows data forward through one chain at a time.
type walker struct {
	*jobs.Layout
	ctx  context.Context
	r, d []system.Time

	chain system.Chain
	// busy is the floor that takes no window into account.
	busy system.Time
	// used holds, by task, the last job on the path.
	used []int64
}

func newWalker(ctx context.Context, l *jobs.Layout) *walker {
	w := &walker{Layout: l, ctx: ctx, used: make([]int64, len(l.System.Tasks))}
	w.r, w.d = l.Windows()
	return w
}

func (w *walker) begin(chain int) {
	w.chain, w.busy = w.System.Chains[chain], 0
	for _, task := range w.chain.Tasks {
		w.busy += w.System.Tasks[task].WCET
	}
	if w.chain.Kind == system.Reaction {
		w.busy += w.System.Tasks[w.chain.Tasks[0]].Period
	}
}

// least returns the least latency from low on that the windows allow. low must be a
// floor, and at least busy.
func (w *walker) least(low system.Time) system.Time {
	// Each task of a chain costs at most two periods, unless a job does not fit its window.
	high := low
	for _, task := range w.chain.Tasks {
		high += 2 * w.System.Tasks[task].Period
	}
	for low < high {
		if middle := low + (high-low)/2; w.allows(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// allows reports whether the windows leave room for a latency, which is at least busy.
// It errs towards true.
func (w *walker) allows(latency system.Time) bool {
	first, last := w.chain.Tasks[0], w.chain.Tasks[len(w.chain.Tasks)-1]
	switch {
	case w.Free(first):
		return true
	case w.chain.Kind != system.Age:
		return w.allowsReaction(first, latency)
	}
	for sink := int64(0); sink < w.Count(last) && w.ctx.Err() == nil; sink++ {
		if !w.allowsAge(first, last, sink, latency) {
			return false
		}
	}
	return true
}

// allowsAge looks for the earliest output of a sink job that can rest on data so fresh.
func (w *walker) allowsAge(first, last int, sink int64, age system.Time) bool {
	for end := w.finish(last, sink, math.MinInt64); w.ctx.Err() == nil; {
		root, read := w.readerAt(first, end-age), end-age
		if w.chain.FromRelease {
			root = w.IndexAt(first, end-age-1) + 1
		}
		switch output := w.output(root, read); {
		case w.used[last] > sink:
			return false
		case output <= end:
			return true
		default:
			end = output
		}
	}
	return true
}

// allowsReaction looks for the earliest reads of the first task's jobs that are each
// followed by an output in time: that of the job itself if the reaction time is reduced,
// else that of the next job.
func (w *walker) allowsReaction(first int, latency system.Time) bool {
	ahead, count := int64(1), w.Count(first)
	if w.chain.Kind == system.ReducedReaction {
		ahead = 0
	}
	reads := make([]system.Time, count)
	for j := range count {
		reads[j], _ = w.window(first, j)
	}
	for moved := true; moved; {
		moved = false
		for j := count - 1; j >= 0; j-- {
			next := reads[(j+ahead)%count] + system.Time((j+ahead)/count)*w.Hyperperiod
			need := w.output(j+ahead, next) - latency
			nominal, _ := w.Window(first, j)
			_, latest := w.window(first, j)
			switch {
			case w.ctx.Err() != nil:
				return true
			case need > latest || w.chain.FromRelease && need > nominal:
				return false
			case need > reads[j]:
				reads[j], moved = need, true
			}
		}
	}
	return true
}

// output returns the earliest time at which the chain's last task can write data that a
// job of its first task read at some time, or later.
func (w *walker) output(root int64, at system.Time) system.Time {
	for _, task := range w.chain.Tasks {
		w.used[task] = math.MinInt64
	}
	for place, task := range w.chain.Tasks {
		if w.Free(task) {
			at += w.System.Tasks[task].WCET
			continue
		}
		job := root
		if place > 0 {
			job = max(w.readerAt(task, at), w.used[task]+1)
		}
		w.used[task], at = job, w.finish(task, job, at)
	}
	return at
}

// window returns the earliest and the latest time at which a job can read.
func (w *walker) window(task int, job int64) (earliest, latest system.Time) {
	slot, shift := w.Locate(task, job)
	return w.r[slot] + shift, w.d[slot] + shift - w.WCET(slot)
}

// readerAt returns the first job of task that can read at some time, or later.
func (w *walker) readerAt(task int, at system.Time) int64 {
	job := w.IndexAt(task, at)
	if _, latest := w.window(task, job); latest < at {
		job++
	}
	return job
}

// finish returns the earliest finish of a job that reads at some time, or later.
func (w *walker) finish(task int, job int64, read system.Time) system.Time {
	release, _ := w.window(task, job)
	return max(read, release+w.System.Tasks[task].Jitter) + w.System.Tasks[task].WCET
}
