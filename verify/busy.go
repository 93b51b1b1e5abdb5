package verify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// finishes returns w with each d replaced by the job's latest finish under fixed
// priorities, and with the response time of each free-running task. A LET job keeps
// its d, at which it publishes, and so does a job that can miss it.
//
// A job j that is activated by A finishes by the greatest, over all t0 <= A, of the
// least t > A with
//
//	t0 + B + W(t0, t) <= t
//
// where B is its blocking, and W the work of at least its priority that may be
// activated in [t0, t). docs/reference/guarantees.md has the argument.
func (w *windows) finishes() (bounds *windows, first *miss) {
	bounds = w.clone()
	for core := range w.Cores {
		m := w.overloaded(core)
		if m == nil {
			m = w.finishesOn(core, bounds)
		}
		first = cmp.Or(first, m)
	}
	return bounds, first
}

// A level holds the work of one core from the highest priority down to some other.
type level struct {
	*windows
	table *workTree
	free  []*system.Task
	// An interval of length x holds at most load * x + burst of the level's work.
	load, burst float64
}

// finishesOn fills in bounds for a core whose load is at most 1.
func (w *windows) finishesOn(core int, bounds *windows) (first *miss) {
	tasks := slices.Concat(w.Cores[core], w.FreeOn[core])
	priority := func(i int) int { return w.System.Tasks[tasks[i]].Priority }
	slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(w.System.Tasks[b].Priority, w.System.Tasks[a].Priority) })
	// below[i] is the longest WCET of a non-preemptive task from i on.
	below := make([]system.Time, len(tasks)+1)
	for i, task := range slices.Backward(tasks) {
		if below[i] = below[i+1]; w.System.Tasks[task].NonPreemptive {
			below[i] = max(below[i], w.System.Tasks[task].WCET)
		}
	}
	l := level{windows: w, table: w.newWorkTree(core)}
	added := 0
	for i, task := range tasks {
		for ; added < len(tasks) && priority(added) == priority(i); added++ {
			l.add(tasks[added])
		}
		first = cmp.Or(first, l.bound(task, max(w.System.Tasks[task].Blocking, below[added]), bounds))
	}
	return first
}

func (l *level) add(task int) {
	t := &l.System.Tasks[task]
	share := float64(t.WCET) / float64(t.Period)
	l.load, l.burst = l.load+share, l.burst+share*float64(2*t.Period+t.Jitter)
	if l.Free(task) {
		l.free = append(l.free, t)
	}
	for j := int64(0); j < l.Count(task) && !l.stopped(); j++ {
		r, _ := l.window(task, j)
		l.table.add(r, r+t.Jitter, t.WCET)
	}
}

// bound fills in bounds for one task of the level's lowest priority.
func (l *level) bound(task int, blocking system.Time, bounds *windows) (first *miss) {
	t := &l.System.Tasks[task]
	if l.Free(task) {
		response := t.Jitter + l.busyPeriod(blocking, t.RelativeDeadline()-t.Jitter)
		if response > t.RelativeDeadline() {
			return &miss{task: task, jld: -1, reason: fmt.Sprintf("a job of %q can miss its deadline of %v", t.Name, t.RelativeDeadline())}
		} else if !t.LET {
			bounds.response[task] = response
		}
	}
	longest := outlasts(l.load, l.burst+float64(blocking))
	for j := int64(0); j < l.Count(task) && !l.stopped(); j++ {
		slot, _ := l.Locate(task, j)
		previous, _ := l.window(task, j-1)
		finish := l.finish(max(previous+t.Jitter, l.activation(slot)-longest), l.activation(slot), blocking, l.d[slot])
		if finish > l.d[slot] && first == nil {
			first = &miss{task: task, jld: -1, reason: fmt.Sprintf("%s, released at %v, can miss its deadline at %v", l.name(slot), l.r[slot], l.d[slot])}
		} else if !t.LET {
			bounds.d[slot] = min(finish, l.d[slot])
		}
	}
	return first
}

// finish returns the latest finish of a job that is activated by a, or some time after
// due. A busy period that starts by from has ended by a.
//
// That holds for the activation of the task's previous job too, or else that job misses.
// And the task's later jobs, which W should leave out, are not released before this one
// is due.
func (l *level) finish(from, a, blocking, due system.Time) (finish system.Time) {
	for t0, idle := l.table.busySince(a); ; t0, idle = l.table.busySince(t0 - 1) {
		finish = max(finish, l.settle(t0, idle+blocking, a, due))
		// The table's own work is greatest from the first t0; only free-running tasks
		// gain from an earlier one.
		if len(l.free) == 0 || t0 <= from || finish > due || l.stopped() {
			return finish
		}
	}
}

// busyPeriod returns the level's longest busy period, or some length over limit.
func (l *level) busyPeriod(blocking, limit system.Time) (longest system.Time) {
	if l.table.empty() {
		return l.settle(0, blocking, 0, limit)
	}
	for t0 := l.Hyperperiod; t0 > 0 && longest <= limit && !l.stopped(); {
		var idle system.Time
		t0, idle = l.table.busySince(t0 - 1)
		longest = max(longest, l.settle(t0, idle+blocking, t0, t0+limit)-t0)
	}
	return longest
}

// settle returns the least t > after by which the work since t0 is done, or some time
// over limit. base is t0 plus the blocking, less the table's work activated before t0.
func (l *level) settle(t0, base, after, limit system.Time) system.Time {
	t := after + 1
	for t <= limit && !l.stopped() {
		done := base + l.table.releasedBefore(t)
		for _, f := range l.free {
			done += arith.CeilDiv(t-t0+f.Jitter, f.Period) * f.WCET
		}
		if done <= t {
			break
		}
		t = done
	}
	return t
}
