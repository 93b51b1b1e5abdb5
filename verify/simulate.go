package verify

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A simulation runs all cores at once. A job is ready when it is activated and its
// predecessors have finished, and each core runs its ready job of least priority.
// Free-running tasks take no part.
type simulation struct {
	*windows
	priority func(slot int32, shift system.Time) system.Time
	finish   []system.Time
	// let and done hold when each slot's last job was let go, and when it finished.
	let, done []system.Time
	end       system.Time // no job released from here on is run
	record    system.Time // finish times are kept from this release on
	tasks     []simulatedTask
	byRank    []int
	// events holds, by ID, the cores that may have finished a job, and after
	// them the ranks of the tasks that may have become ready.
	events jobs.Queue
	cores  []simulatedCore
}

type simulatedTask struct {
	rank    int
	index   int64 // the job that runs next
	left    system.Time
	ready   bool
	checked int // predecessors of that job known to have finished
}

type simulatedCore struct {
	ready jobs.Queue
	since system.Time // work is accounted for up to here
}

// simulate returns each slot's finish time once the schedule has settled. Ties go
// by the ranks of the tasks.
func (w *windows) simulate(ranks []int, priority func(slot int32, shift system.Time) system.Time) []system.Time {
	s := &simulation{
		windows: w, priority: priority, finish: make([]system.Time, w.Slots()), end: w.Hyperperiod,
		let: slices.Clone(w.r), done: slices.Clone(w.r),
		tasks: make([]simulatedTask, len(w.System.Tasks)), cores: make([]simulatedCore, len(w.Cores)), byRank: make([]int, len(ranks)),
	}
	for task, rank := range ranks {
		if s.byRank[rank], s.tasks[task].rank = task, rank; w.Free(task) {
			continue
		}
		s.tasks[task].index = w.firstFrom(task, 0)
		if _, d := w.window(task, s.tasks[task].index-1); d > 0 {
			// Work crosses time 0: let the schedule settle, and keep later jobs coming.
			s.record, s.end = 2*w.Hyperperiod, 4*w.Hyperperiod
		}
	}
	for task := range s.tasks {
		if !w.Free(task) {
			s.release(task, 0)
		}
	}
	for len(s.events) > 0 && !w.stopped() {
		e := s.events[0]
		s.events.Pop()
		if e.ID < len(s.cores) {
			s.advance(e.ID, e.At)
		} else {
			s.wake(s.byRank[e.ID-len(s.cores)], e.At)
		}
	}
	return s.finish
}

// release asks for a look at task once its next job is activated.
func (s *simulation) release(task int, now system.Time) {
	if slot, shift := s.Locate(task, s.tasks[task].index); s.activation(slot)+shift < s.end {
		s.events.Push(jobs.Event{At: max(s.activation(slot)+shift, now), ID: len(s.cores) + s.tasks[task].rank})
	}
}

// wake makes the next job of task ready, if it can run.
func (s *simulation) wake(task int, now system.Time) {
	t := &s.tasks[task]
	slot, shift := s.Locate(task, t.index)
	if r := s.activation(slot) + shift; t.ready || r > now || r >= s.end {
		return
	}
	for preds := s.preds.of(slot); t.checked < len(preds); t.checked++ {
		if pred, index := s.Job(preds[t.checked].slot, preds[t.checked].shift+shift); s.tasks[pred].index <= index {
			return
		}
	}
	if at := s.letGo(slot) + shift + s.System.Tasks[task].Jitter; at > now {
		s.events.Push(jobs.Event{At: at, ID: len(s.cores) + t.rank})
		return
	}
	core := s.CoreOf[task]
	s.advance(core, now)
	t.ready, t.left = true, s.WCET(slot)
	c := &s.cores[core]
	if c.ready.Push(jobs.Event{At: s.priority(slot, shift), ID: t.rank}); c.ready[0].ID == t.rank {
		s.events.Push(jobs.Event{At: now + t.left, ID: core})
	}
}

// letGo returns the release that a table would give a job whose predecessors have
// finished. Only jitter and a tick can put its activation after their finish.
func (s *simulation) letGo(slot int32) system.Time {
	task, r := int(s.TaskOf[slot]), s.r[slot]
	for _, a := range s.preds.of(slot) {
		pred := int(s.TaskOf[a.slot])
		after := s.let[a.slot] + max(s.WCET(a.slot), s.System.Tasks[pred].Jitter)
		if s.NeedsSplit(pred, task) {
			after = s.done[a.slot]
		}
		r = max(r, s.up(after+a.shift))
	}
	s.let[slot] = r
	return r
}

// advance runs a core up to now, which is no later than its job's finish.
func (s *simulation) advance(core int, now system.Time) {
	c := &s.cores[core]
	ran := now - c.since
	if c.since = now; len(c.ready) == 0 {
		return
	}
	task := s.byRank[c.ready[0].ID]
	t := &s.tasks[task]
	if t.left -= ran; t.left > 0 {
		return
	}
	if c.ready.Pop(); len(c.ready) > 0 {
		s.events.Push(jobs.Event{At: now + s.tasks[s.byRank[c.ready[0].ID]].left, ID: core})
	}
	slot, shift := s.Locate(task, t.index)
	s.done[slot] = now - shift
	if r := s.activation(slot) + shift; r >= s.record && r < s.record+s.Hyperperiod {
		s.finish[slot] = now - shift
	}
	*t = simulatedTask{rank: t.rank, index: t.index + 1}
	s.release(task, now)
	for _, b := range s.succs.of(slot) {
		s.events.Push(jobs.Event{At: now, ID: len(s.cores) + s.tasks[s.TaskOf[b.slot]].rank})
	}
}
