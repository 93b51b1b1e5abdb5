package releases

import (
	"sort"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// disturb marks the jobs whose finish may depend on a slot's release, which has moved
// between low and high. A finish depends on the jobs of at least its priority from its
// task's previous activation on.
func (t *Table) disturb(slot int32, low, high system.Time) {
	own := &t.tasks[t.TaskOf[slot]]
	c := &t.cores[own.core]
	high += own.jitter
	for _, tk := range c.table[own.peers:] {
		j := t.jobAt(tk, low)
		before := t.previous(tk, j)
		if t.done[before.Slot]+before.Shift > low {
			t.stale.add(before.Slot)
		}
		for ; t.ReleaseOf(before)+tk.jitter <= high; before, j = j, t.next(tk, j) {
			if t.Work += 2; t.done[j.Slot]+j.Shift > low {
				t.stale.add(j.Slot)
			}
		}
	}
	t.stale.add(slot)
	if len(c.free) == 0 || c.free[len(c.free)-1].rank < own.rank {
		return
	}
	if t.staleCores.add(own.core) {
		c.low, c.high = low, high
	}
	c.low, c.high = min(c.low, low), max(c.high, high)
}

// Settle brings the finishes and Fault up to date, but not the chains.
func (t *Table) Settle() {
	// One finish can take as long as all others, so the work decides when to look at ctx.
	const look = 100_000
	next := t.Work + look
	for _, slot := range t.stale.items {
		if t.Work > next && t.ctx.Err() != nil {
			break
		} else if t.Work > next {
			next = t.Work + look
		}
		tk := &t.tasks[t.TaskOf[slot]]
		done, due := t.finish(tk, slot), t.Due[slot]
		if done == t.done[slot] {
			continue
		}
		t.write(&t.Fault, t.Fault+max(done, due)-max(t.done[slot], due))
		if done > due {
			t.Tardy = slot
		}
		if t.write(&t.done[slot], done); !tk.let {
			t.touch(slot)
			t.write(&t.Finish[slot], min(done, due))
		}
	}
	t.stale.clear()
	for _, core := range t.staleCores.items {
		t.checkFree(&t.cores[core])
	}
	t.staleCores.clear()
	t.checkOrders()
}

// Lateness returns by how much a slot's job can miss its deadline.
func (t *Table) Lateness(slot int32) system.Time { return max(t.done[slot]-t.Due[slot], 0) }

// A start is a time t0 at which a busy period may begin, and the time by which the
// table's work from then up to some job is done.
type start struct{ t0, done system.Time }

// finish returns the latest finish of a slot's job, by the rule of verify/busy.go, or
// some time past its deadline. It counts times as the job's queue does.
func (t *Table) finish(tk *task, slot int32) system.Time {
	queue, place := t.cores[tk.core].queue, int(t.place[slot])
	a := queue[place].at
	origin := t.Release[slot] + tk.jitter - a
	previous := t.ReleaseOf(t.previous(tk, Job{Slot: slot})) + tk.jitter - origin
	limit := t.Due[slot] - origin + tk.period/2

	// Only free-running tasks gain from a start whose own work ends sooner.
	starts, best, work, rank := t.starts[:0], a, tk.blocking, tk.rank
	for i, shift := place, system.Time(0); ; i, shift = len(queue)-1, shift-t.Hyperperiod {
		from := i
		for ; i >= 0 && queue[i].at+shift > previous; i-- {
			if e := &queue[i]; len(tk.free) == 0 {
				wcet := e.wcet
				if e.rank > rank {
					wcet = 0
				}
				work += wcet
				best = max(best, e.at+shift+work)
			} else if e.rank <= rank {
				work += e.wcet
				for len(starts) > 0 && starts[len(starts)-1].done <= e.at+shift+work {
					starts = starts[:len(starts)-1]
				}
				starts = append(starts, start{e.at + shift, e.at + shift + work})
			}
		}
		if t.Work += int64(4 + (from-i)/2); i >= 0 {
			break
		}
	}
	if len(tk.free) == 0 {
		return origin + t.drain(tk, place, start{a, best}, limit)
	}
	for _, s := range starts {
		best = max(best, t.drain(tk, place, s, limit))
	}
	t.starts = starts
	return origin + best
}

// drain returns the least time after the activation at place by which the work of a
// task's level since a start is done, or some time over limit. The start holds the work
// up to that place.
func (t *Table) drain(tk *task, place int, s start, limit system.Time) system.Time {
	queue := t.cores[tk.core].queue
	at, i, shift := max(s.done, queue[place].at+1), place, system.Time(0)
	for at <= limit {
		for at <= limit {
			next, nextShift := i+1, shift
			if next == len(queue) {
				next, nextShift = 0, shift+t.Hyperperiod
			}
			e := &queue[next]
			if e.at+nextShift >= at {
				break
			}
			if i, shift = next, nextShift; e.rank <= tk.rank {
				s.done += e.wcet
				at = max(at, s.done)
			}
			t.Work++
		}
		extra := system.Time(0)
		if tk.spread > 0 {
			extra = t.early(tk, i, at-shift)
		}
		for _, f := range tk.free {
			extra += arith.CeilDiv(at-s.t0+f.jitter, f.period) * f.wcet
			t.Work += 3
		}
		if s.done+extra <= at {
			break
		}
		at = s.done + extra
	}
	return min(at, limit+1)
}

// early returns the work of a task's level that comes after place in the queue, and
// that jitter lets be activated before a time.
func (t *Table) early(tk *task, place int, before system.Time) (work system.Time) {
	queue := t.cores[tk.core].queue
	for i := place + 1; ; i++ {
		if i == len(queue) {
			i, before = 0, before-t.Hyperperiod
		}
		e := &queue[i]
		if t.Work++; e.at-tk.spread >= before {
			return work
		}
		if e.rank <= tk.rank && e.at-e.jitter < before {
			work += e.wcet
		}
	}
}

// checkFree brings the responses of a core's free-running tasks up to date.
func (t *Table) checkFree(c *core) {
	for i, tk := range c.free {
		response := t.longest(tk, c.low-tk.response, c.high)
		if response < tk.response && (tk.uses > 0 || tk.response > tk.deadline) {
			response = t.longest(tk, 0, t.Hyperperiod)
		} else {
			response = max(response, tk.response)
		}
		t.write(&t.Fault, t.Fault+max(response, tk.deadline)-max(tk.response, tk.deadline))
		t.write(&tk.response, response)
		if shown := &t.Response[c.freeIDs[i]]; tk.uses > 0 && !tk.let && *shown != min(response, tk.deadline) {
			t.write(shown, min(response, tk.deadline))
			t.lagged = true
		}
	}
}

// longest returns the longest response of a free-running task in the busy periods that
// start from low to high.
func (t *Table) longest(tk *task, low, high system.Time) system.Time {
	queue, limit := t.cores[tk.core].queue, tk.deadline+tk.deadline/2
	if c := &t.cores[tk.core]; len(queue) == 0 || c.table[0].rank > tk.rank {
		return tk.jitter + t.drainAlone(tk, limit)
	}
	from := t.wrap(low)
	to := from + min(high-low, t.Hyperperiod)
	longest, busy := system.Time(0), from-1
	i := sort.Search(len(queue), func(i int) bool { return queue[i].at >= from })
	for n := 0; !t.stopped(n); i, n = i+1, n+1 {
		if i == len(queue) {
			i, to, busy = 0, to-t.Hyperperiod, busy-t.Hyperperiod
		}
		e := &queue[i]
		if t.Work++; e.at > to {
			break
		} else if e.rank > tk.rank {
			continue
		}
		// A start inside the work of an earlier one gives no more than that.
		if e.at > busy {
			longest = max(longest, t.drain(tk, i, start{e.at, e.at + e.wcet + tk.blocking}, e.at+limit)-e.at)
		}
		busy = max(busy, e.at) + e.wcet
	}
	return tk.jitter + longest
}

// drainAlone returns the busy period of a level that holds only free-running tasks.
func (t *Table) drainAlone(tk *task, limit system.Time) system.Time {
	for at, n := system.Time(1), 0; ; n++ {
		done := tk.blocking
		for _, f := range tk.free {
			done += arith.CeilDiv(at+f.jitter, f.period) * f.wcet
		}
		if done <= at || at > limit || t.stopped(n) {
			return min(at, limit+1)
		}
		at = done
	}
}
