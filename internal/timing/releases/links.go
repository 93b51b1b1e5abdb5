package releases

import (
	"fmt"

	"github.com/jldsynth/jldsynth/system"
)

// A Link carries data from one task of the table to the next in some chains, perhaps
// through free-running tasks.
type Link struct {
	Producer, Consumer int
	// Outranks is set when a job is visible from its activation, and not its finish.
	Outranks bool
	// Through lists the free-running tasks in between.
	Through []int

	producer, consumer *task
	// A job is visible lag after its entry in times.
	times []system.Time
	lag   system.Time
	reads
	uses []use
}

// A use is a link's place in one chain.
type use struct {
	chain, level int32
	// visited has a bit for each consumer slot, modulo 64, on one of the chain's paths,
	// and may have more.
	visited *uint64
}

// reads holds the oldest job that each of a consumer's slots can read.
type reads struct {
	oldest []Job
	first  int32 // the consumer's first slot
}

// Visible returns the time from which a job of the consumer, if released then, is sure
// to read a job of the producer or a newer one.
func (l *Link) Visible(j Job) system.Time { return l.times[j.Slot] + j.Shift + l.lag }

// Oldest returns the oldest job of the producer that a job of the consumer can read.
func (r *reads) Oldest(j Job) Job {
	oldest := r.oldest[j.Slot-r.first]
	oldest.Shift += j.Shift
	return oldest
}

// Reader returns the first job of the consumer that is sure to read j or a newer job.
func (t *Table) Reader(l *Link, j Job) Job {
	at := l.Visible(j)
	reader := t.jobAt(l.consumer, at)
	if t.ReleaseOf(reader) < at {
		return t.next(l.consumer, reader)
	}
	return reader
}

// OldestAt returns the oldest job that the consumer could read if released at a time.
func (t *Table) OldestAt(l *Link, at system.Time) Job {
	j := t.jobAt(l.producer, at-l.lag)
	for l.Visible(j) > at {
		j = t.previous(l.producer, j)
	}
	return j
}

// link returns the link along some tasks, of which the first and last are in the table.
func (t *Table) link(known map[string]*Link, tasks []int) *Link {
	key := fmt.Sprint(tasks)
	if l := known[key]; l != nil {
		return l
	}
	last := len(tasks) - 1
	l := &Link{Producer: tasks[0], Consumer: tasks[last], Through: tasks[1:last], Outranks: t.Outranks(tasks[0], tasks[1]), times: t.Finish}
	l.producer, l.consumer = &t.tasks[l.Producer], &t.tasks[l.Consumer]
	l.first, l.oldest = l.consumer.first, make([]Job, t.Count(l.Consumer))
	l.consumer.in = append(l.consumer.in, l)
	if l.Outranks {
		l.times, l.producer.byRelease = t.Release, append(l.producer.byRelease, l)
	} else {
		l.producer.byFinish = append(l.producer.byFinish, l)
	}
	t.relag(l)
	known[key], t.links = l, append(t.links, l)
	return l
}

// relag finds a link's lag, and all that is read through it.
func (t *Table) relag(l *Link) {
	lag := t.delay(l.Through)
	if l.Outranks {
		lag += l.producer.jitter
	}
	t.write(&l.lag, lag)
	for slot := l.first; slot < l.consumer.end && !t.stopped(int(slot)); slot++ {
		t.point(l, slot, t.OldestAt(l, t.Release[slot]))
	}
	t.Work += 4 * int64(len(l.oldest))
}

// delay returns how long data can take through free-running tasks.
func (t *Table) delay(free []int) (sum system.Time) {
	for _, task := range free {
		sum += t.gap(task) + t.Response[task]
	}
	return sum
}

// gap returns the greatest distance between the arrivals of a free-running task.
func (t *Table) gap(task int) system.Time {
	return max(t.System.Tasks[task].MaxPeriod, t.System.Tasks[task].Period)
}

// relink follows the changed releases and finishes through the links.
func (t *Table) relink() {
	for i, slot := range t.changed.items {
		if t.stopped(i) {
			break
		}
		tk := &t.tasks[t.TaskOf[slot]]
		if old := t.was[i][0]; old != t.Release[slot] {
			for _, l := range tk.in {
				t.reread(l, slot)
			}
			t.republish(tk.byRelease, tk.startsOf, old, t.Release[slot])
		}
		if old := t.was[i][1]; old != t.Finish[slot] {
			t.republish(tk.byFinish, tk.endsOf, old, t.Finish[slot])
		}
	}
	t.changed.clear()
	t.was = t.was[:0]
}

// republish follows one time that has changed to the links and chains that rest on it.
func (t *Table) republish(links []*Link, chains []int32, old, now system.Time) {
	for _, l := range links {
		low, high := min(old, now)+l.lag, max(old, now)+l.lag
		for j := t.jobAt(l.consumer, low); t.ReleaseOf(j) < high; j = t.next(l.consumer, j) {
			if t.ReleaseOf(j) >= low {
				t.reread(l, j.Slot)
			}
		}
	}
	t.Work += 4 * int64(len(links))
	for _, chain := range chains {
		t.unsure.add(chain)
	}
}

// reread finds what a slot of the consumer reads, from what it read before.
func (t *Table) reread(l *Link, slot int32) {
	j, at := l.oldest[slot-l.first], t.Release[slot]
	for l.Visible(j) > at {
		j = t.previous(l.producer, j)
	}
	for next := t.next(l.producer, j); l.Visible(next) <= at; next = t.next(l.producer, j) {
		j = next
	}
	t.Work += 3
	t.point(l, slot, j)
}

func (t *Table) point(l *Link, slot int32, j Job) {
	at := &l.oldest[slot-l.first]
	if *at == j {
		return
	}
	if !t.journal.off {
		t.journal.reads = append(t.journal.reads, saved[Job]{at, *at})
	}
	// A link can occur twice in a chain, and then changes at its lower level first.
	old := *at
	*at = j
	for _, u := range l.uses {
		if *u.visited&(1<<(slot&63)) != 0 && !t.unsure.has[u.chain] && !t.merge(&t.Chains[u.chain], int(u.level), old, j) {
			t.unsure.add(u.chain)
		}
	}
	t.Work += int64(2 + len(l.uses))
}

// merge reports whether the paths from two jobs at some level of a chain soon meet, so
// that no latency changes when a path leads through now in place of old.
func (t *Table) merge(c *Chain, level int, old, now Job) bool {
	for stop := max(level-12, 0); level > stop; level-- {
		c.visited[level-1] |= 1 << (now.Slot & 63)
		r := &c.reads[level-1]
		if t.Work += 2; r.Oldest(old) == r.Oldest(now) {
			return true
		}
		old, now = r.Oldest(old), r.Oldest(now)
	}
	return false
}

// Links returns the links of all chains.
func (t *Table) Links() []*Link { return t.links }

// Suppose has a slot of the consumer read an older job than it does, to see what rests
// on the newer one. No release may be set while a supposition stands.
func (t *Table) Suppose(l *Link, slot int32, oldest Job) { t.point(l, slot, oldest) }
