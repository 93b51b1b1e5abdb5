package state

import (
	"cmp"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A class holds the tasks of one core that share their period, deadline, offset and jitter.
// Those of its jobs that share a window are played as one job, so a replay costs time
// for the classes and the tightened jobs, however many tasks there are.
type class struct {
	task int         // the first, which stands for all
	work system.Time // their WCETs together
}

// A player plays EDF on one core. Its queues name a single job by its task, and the
// joint job of a class by the number of tasks plus its class.
type player struct {
	classes []class
	classOf []int // by task
	// A job whose window has ever changed is on the list that starts at the same job
	// of its class's first task. Entries are slots plus 1; -1 ends a list and 0 is none.
	firstMoved, nextMoved []int32

	releases, ready jobs.Queue
	next            []int64 // by class: the job to release
	deadline, left  []system.Time
	quiet           []bool
}

// classify groups the tasks of one core, and returns their classes.
func (p *player) classify(s *system.System, tasks []int) (classes []int) {
	known := map[[4]system.Time]int{}
	for _, task := range tasks {
		t := s.Tasks[task]
		key := [4]system.Time{t.Period, t.RelativeDeadline(), t.Offset, t.Jitter}
		if _, seen := known[key]; !seen {
			known[key], classes = len(p.classes), append(classes, len(p.classes))
			p.classes = append(p.classes, class{task: task})
		}
		p.classOf[task] = known[key]
		p.classes[known[key]].work += t.WCET
	}
	return classes
}

// move puts a job on its list of moved jobs.
func (p *player) move(l *jobs.Layout, slot int32) {
	if p.nextMoved[slot] != 0 {
		return
	}
	task, index := l.Job(slot, 0)
	head, _ := l.Locate(p.classes[p.classOf[task]].task, index)
	p.nextMoved[slot], p.firstMoved[head] = cmp.Or(p.firstMoved[head], -1), slot+1
}

// begin starts a replay of the jobs activated from time t on. Each is activated as late
// as it can be.
func (p *player) begin(s *State, classes []int, t system.Time) {
	p.releases, p.ready, p.quiet = p.releases[:0], p.ready[:0], p.quiet[:0]
	for _, class := range classes {
		task := p.classes[class].task
		p.next[class] = s.IndexAt(task, t-s.System.Tasks[task].Jitter)
		p.releases.Push(jobs.Event{At: t, ID: len(p.classOf) + class})
	}
}

// playTo plays from now up to end, and reports whether no deadline is missed.
func (p *player) playTo(s *State, now, end system.Time) bool {
	for {
		until := min(p.releases[0].At, end)
		for len(p.ready) > 0 {
			left := &p.left[p.ready[0].ID]
			if now += *left; now > p.ready[0].At {
				return false
			}
			if now > until {
				*left = now - until
				break
			}
			p.ready.Pop()
		}
		if now = until; now == end {
			return true
		}
		s.steps++
		if id := p.releases[0].ID; id < len(p.classOf) {
			p.releases.Pop()
			p.ready.Push(jobs.Event{At: p.deadline[id], ID: id})
		} else {
			p.release(s, id, now)
		}
	}
}

// release takes the first event, which is the next job of a class. The jobs with a
// window of their own get their own events. Those due before now are left out.
func (p *player) release(s *State, id int, now system.Time) {
	class := id - len(p.classOf)
	task, index, work := p.classes[class].task, p.next[class], p.classes[class].work
	release, deadline := s.Layout.Window(task, index)
	jitter := s.System.Tasks[task].Jitter
	release += jitter
	p.next[class]++
	p.releases.Replace(jobs.Event{At: release + s.System.Tasks[task].Period, ID: id})
	head, shift := s.Locate(task, index)
	for entry := p.firstMoved[head]; entry > 0; entry = p.nextMoved[entry-1] {
		slot := entry - 1
		r, d := s.r[slot]+shift+jitter, s.d[slot]+shift
		if r == release && d == deadline {
			continue
		}
		if work -= s.WCET(slot); r >= now {
			own := int(s.TaskOf[slot])
			p.deadline[own], p.left[own] = d, s.WCET(slot)
			p.releases.Push(jobs.Event{At: r, ID: own})
		}
	}
	if work > 0 && release == now {
		p.left[id] = work
		p.ready.Push(jobs.Event{At: deadline, ID: id})
	}
}
