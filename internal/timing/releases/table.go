// Package releases keeps a table of releases under fixed priorities, with the latest
// finishes and the latencies that follow from it, up to date under changes and with undo.
// It steers a search, and package verify has the last word.
//
// Start with [Table]. A change is some calls of [Table.Set], then [Table.Update], then
// [Table.Commit] or [Table.Undo]. busy.go finds the finishes on one core, links.go what
// each job reads, and chains.go the latencies.
package releases

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A Table holds a release for each job of one hyperperiod. Its fields are for reading.
// While Fault is zero, its finishes and latencies equal the verifier's.
type Table struct {
	*jobs.Layout
	// By slot: a release lies from Earliest, which stored windows may have moved, to
	// Latest, which leaves just room for the job before it is Due.
	Nominal, Earliest, Latest, Due []system.Time
	// By slot: the release, and the time by which the job has published. That is its
	// latest finish, or Due for a job that uses LET or is late.
	Release, Finish []system.Time
	// Response holds, by task, the response time of each free-running task in a chain.
	Response []system.Time
	Chains   []Chain
	// Orders holds the precedences of the system's own JLDs.
	Orders []Order
	// Fault sums the times by which jobs are late and Orders are broken.
	Fault system.Time
	// Tardy is the slot that was last found late. It need not be late any more.
	Tardy int32
	// Moved counts the releases that are after Earliest.
	Moved int
	// Work counts elementary steps, each of a few nanoseconds.
	Work int64

	ctx   context.Context
	tasks []task
	cores []core
	// By slot: the latest finish, also of a late job, and the place in its core's queue.
	done  []system.Time
	place []int32
	// ordersOf holds indices into Orders, for each slot that is in one.
	ordersOf map[int32][]int32
	links    []*Link

	stale, changed     set // slots whose finish is to be found, and whose links are
	staleCores, unsure set // cores with free-running tasks to check, and chains to measure
	// was holds the release and finish of each changed slot as the links last saw them.
	was     [][2]system.Time
	lagged  bool // whether a Response has changed
	journal journal
	starts  []start
}

// A task holds what the inner loops need of one.
type task struct {
	first, end           int32 // its slots
	period, wcet, jitter system.Time
	priority             int
	let                  bool
	uses                 int // how often the chains name it
	level
	// The links that it reads through, and those that its releases and its finishes feed.
	in, byRelease, byFinish []*Link
	// The chains whose latency rests on its releases, and on its finishes.
	startsOf, endsOf []int32
}

// A Job is the copy of a slot's job that lies Shift later, by whole hyperperiods.
type Job struct {
	Slot  int32
	Shift system.Time
}

// Size returns about how many entries a table for l holds, each of up to 100 bytes.
func Size(l *jobs.Layout) int64 {
	size := int64(l.Slots()) + jobs.Precedences(l.System.JLDs, l.Hyperperiod)
	for _, c := range l.System.Chains {
		for _, task := range c.Tasks {
			size += 1 + l.Count(task)/8
		}
	}
	return size
}

// New returns the table of the system's stored windows, rounded inwards to the grid of a
// tick, which is at least 1. No core may have a load over 1.
//
// Once ctx has ended, long updates stop short, and only [Table.Undo] gives the table a
// meaning again. If ctx has ended when New returns, the table must not be used.
func New(ctx context.Context, l *jobs.Layout, tick system.Time) *Table {
	n, s := l.Slots(), l.System
	t := &Table{
		Layout: l, ctx: ctx, tasks: make([]task, len(s.Tasks)), Response: make([]system.Time, len(s.Tasks)),
		Latest: make([]system.Time, n), done: make([]system.Time, n), place: make([]int32, n),
		stale: newSet(n), changed: newSet(n), staleCores: newSet(len(l.Cores)), unsure: newSet(len(s.Chains)),
	}
	t.Nominal, _ = l.Nominal()
	t.Earliest, t.Due = l.Windows()
	first := int32(0)
	for i, tk := range s.Tasks {
		end := first + int32(l.Count(i))
		t.tasks[i] = task{first: first, end: end, period: tk.Period, wcet: tk.WCET, jitter: tk.Jitter, priority: tk.Priority, let: tk.LET}
		for ; first < end; first++ {
			if t.Earliest[first] = arith.CeilDiv(t.Earliest[first], tick) * tick; tk.LET {
				t.Due[first] = arith.FloorDiv(t.Due[first], tick) * tick
			}
			t.Latest[first] = max(t.Earliest[first], arith.FloorDiv(t.Due[first]-tk.WCET-tk.Jitter, tick)*tick)
			t.stale.add(first)
		}
		t.Response[i] = tk.RelativeDeadline()
	}
	t.Release, t.Finish = slices.Clone(t.Earliest), slices.Clone(t.Due)
	t.addCores()
	t.journal.off = true
	t.Settle()
	t.changed.clear()
	t.was = nil
	t.addOrders()
	if t.addChains(); ctx.Err() == nil {
		t.Update()
	}
	t.journal.off = false
	return t
}

// Set changes a release, to a time from its Earliest to its Latest.
func (t *Table) Set(slot int32, release system.Time) {
	if old := t.Release[slot]; release != old {
		t.touch(slot)
		t.journal.releases = append(t.journal.releases, Change{slot, old})
		t.put(slot, release)
		t.disturb(slot, min(old, release), max(old, release))
	}
}

// put changes a release and its place in the queue, and nothing that follows from it.
func (t *Table) put(slot int32, release system.Time) {
	if t.Release[slot] == t.Earliest[slot] {
		t.Moved++
	}
	if t.Release[slot] = release; release == t.Earliest[slot] {
		t.Moved--
	}
	t.requeue(slot)
}

// touch notes that a slot's release or finish is about to change.
func (t *Table) touch(slot int32) {
	if t.changed.add(slot) {
		t.was = append(t.was, [2]system.Time{t.Release[slot], t.Finish[slot]})
	}
}

// Load sets all releases, and updates and commits the table.
func (t *Table) Load(releases []system.Time) {
	for slot, release := range releases {
		t.Set(int32(slot), release)
	}
	t.Work += int64(len(releases) / 4)
	t.Update()
	t.Commit()
}

// stopped reports, now and then in a loop that has come to round i, that ctx has ended.
func (t *Table) stopped(i int) bool { return i%256 == 255 && t.ctx.Err() != nil }

// ReleaseOf returns the release of any job.
func (t *Table) ReleaseOf(j Job) system.Time { return t.Release[j.Slot] + j.Shift }

// FinishOf returns the time by which any job has published.
func (t *Table) FinishOf(j Job) system.Time { return t.Finish[j.Slot] + j.Shift }

// Next returns the job of the same task after j.
func (t *Table) Next(j Job) Job { return t.next(&t.tasks[t.TaskOf[j.Slot]], j) }

// Previous returns the job of the same task before j.
func (t *Table) Previous(j Job) Job { return t.previous(&t.tasks[t.TaskOf[j.Slot]], j) }

func (t *Table) next(tk *task, j Job) Job {
	if j.Slot+1 == tk.end {
		return Job{tk.first, j.Shift + t.Hyperperiod}
	}
	return Job{j.Slot + 1, j.Shift}
}

func (t *Table) previous(tk *task, j Job) Job {
	if j.Slot == tk.first {
		return Job{tk.end - 1, j.Shift - t.Hyperperiod}
	}
	return Job{j.Slot - 1, j.Shift}
}

// JobAt returns the last job of a task whose nominal release is at or before a time.
func (t *Table) JobAt(task int, at system.Time) Job { return t.jobAt(&t.tasks[task], at) }

func (t *Table) jobAt(tk *task, at system.Time) Job {
	since := at - t.Nominal[tk.first]
	rest := t.wrap(since)
	return Job{tk.first + int32(uint64(rest)/uint64(tk.period)), since - rest}
}

// wrap returns a time's place in its hyperperiod.
func (t *Table) wrap(at system.Time) system.Time {
	if at < 0 {
		at += t.Hyperperiod
	} else if at >= t.Hyperperiod {
		at -= t.Hyperperiod
	}
	_, at = arith.DivMod(at, t.Hyperperiod)
	return at
}
