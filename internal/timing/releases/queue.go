package releases

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A core holds the jobs of one core.
type core struct {
	// queue holds the table's jobs by latest activation within the hyperperiod.
	queue []entry
	// table and free list the tasks, the most urgent first.
	table, free []*task
	freeIDs     []int
	// Releases from low to high have changed since the free-running tasks were checked.
	low, high system.Time
}

type entry struct {
	at, wcet, jitter system.Time
	rank, slot       int32
}

// A level is what one task sees of its core.
type level struct {
	core int32
	// rank counts the tasks that are more urgent, and peers those of them in the table.
	rank, peers int32
	blocking    system.Time
	// spread is the greatest jitter of the table's tasks that interfere.
	spread system.Time
	// free holds the free-running tasks that interfere.
	free []*task
	// Of a free-running task: response is at least its response time, and exactly that
	// if the task is in a chain or late.
	response, deadline system.Time
}

func (t *Table) addCores() {
	t.cores = make([]core, len(t.Cores))
	for i := range t.cores {
		c, ids := &t.cores[i], slices.Concat(t.Cores[i], t.FreeOn[i])
		slices.SortStableFunc(ids, func(a, b int) int { return cmp.Compare(t.tasks[b].priority, t.tasks[a].priority) })
		// below[k] is the longest WCET of a non-preemptive task from k on.
		below := make([]system.Time, len(ids)+1)
		for k, id := range slices.Backward(ids) {
			if below[k] = below[k+1]; t.System.Tasks[id].NonPreemptive {
				below[k] = max(below[k], t.tasks[id].wcet)
			}
		}
		l, added := level{core: int32(i)}, 0
		for k, id := range ids {
			if k == added {
				l.rank, l.peers = int32(k), int32(len(c.table))
			}
			for ; added < len(ids) && t.tasks[ids[added]].priority == t.tasks[id].priority; added++ {
				if tk := &t.tasks[ids[added]]; t.Free(ids[added]) {
					c.free, c.freeIDs = append(c.free, tk), append(c.freeIDs, ids[added])
				} else {
					c.table, l.spread = append(c.table, tk), max(l.spread, tk.jitter)
				}
			}
			l.free, l.blocking, l.deadline = c.free, max(t.System.Tasks[id].Blocking, below[added]), t.Response[id]
			t.tasks[id].level = l
		}
		t.fillQueue(c)
		c.low, c.high = 0, t.Hyperperiod
		t.staleCores.add(int32(i))
	}
	for _, c := range t.System.Chains {
		for _, id := range c.Tasks {
			t.tasks[id].uses++
		}
	}
}

func (t *Table) fillQueue(c *core) {
	size := int32(0)
	for _, tk := range c.table {
		size += tk.end - tk.first
	}
	c.queue = make([]entry, 0, size)
	for _, tk := range c.table {
		for slot := tk.first; slot < tk.end; slot++ {
			c.queue = append(c.queue, entry{t.wrap(t.Release[slot] + tk.jitter), tk.wcet, tk.jitter, tk.rank, slot})
		}
	}
	slices.SortFunc(c.queue, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
	for i, e := range c.queue {
		t.place[e.slot] = int32(i)
	}
}

// Uses returns how often the chains name a task.
func (t *Table) Uses(task int) int { return t.tasks[task].uses }

// requeue moves a slot's entry to where its release puts it.
func (t *Table) requeue(slot int32) {
	queue, from := t.cores[t.tasks[t.TaskOf[slot]].core].queue, int(t.place[slot])
	e, i := queue[from], from
	e.at = t.wrap(t.Release[slot] + e.jitter)
	for ; i > 0 && queue[i-1].at > e.at; i-- {
		queue[i] = queue[i-1]
		t.place[queue[i].slot] = int32(i)
	}
	for ; i+1 < len(queue) && queue[i+1].at < e.at; i++ {
		queue[i] = queue[i+1]
		t.place[queue[i].slot] = int32(i)
	}
	queue[i], t.place[slot] = e, int32(i)
	t.Work += int64(4 + max(i-from, from-i))
}

// Rivals appends the jobs of other tasks that may delay j: those on its core, with at
// least its priority, that are released before it finishes and finish after its release.
func (t *Table) Rivals(rivals []Job, j Job) []Job {
	own := &t.tasks[t.TaskOf[j.Slot]]
	from, to := t.ReleaseOf(j), t.done[j.Slot]+j.Shift
	for _, tk := range t.cores[own.core].table {
		if tk.rank > own.rank {
			break
		} else if tk == own {
			continue
		}
		for k := t.jobAt(tk, from); t.ReleaseOf(k) < to; k = t.next(tk, k) {
			if t.Work += 2; t.done[k.Slot]+k.Shift > from {
				rivals = append(rivals, k)
			}
		}
	}
	return rivals
}
