// Package transform is the paper's task-set transform (its section "Schedule
// Enforceability"): a task in any JLD becomes one virtual task for each of its
// jobs in a hyperperiod, and cases C.1 to C.4 move their offsets and deadlines
// until EDF alone keeps every precedence.
//
// Start with [Transform]. The package shares no code with the verifier, so it
// serves as an oracle for it as well as for `jld schedule --transform paper`.
package transform

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A Task is released at Offset and then every Period.
type Task struct {
	// Of is the index of the system's task that this one stands for.
	Of int
	// Job is the number of its first job among those of that task.
	Job                  int64
	Offset, Period, WCET system.Time
	// Deadline is relative to the release.
	Deadline system.Time
}

// Windows gives the verified window of a job of the first hyperperiod.
type Windows func(task int, job int64) (release, deadline system.Time)

// errUnenforceable is the transform's rejection of a JLD set.
var errUnenforceable = errors.New("the precedences form a cycle or leave a job less than its WCET")

// Transform returns the virtual tasks of s, which must have passed Validate, by
// task and then by job. A task in no JLD stays one task. It refuses fixed
// priorities, stored windows, jitter and free-running tasks.
//
// With verified nil it is the transform as printed, which assumes one core, no
// LET and no offsets. Otherwise the two jobs of a precedence that those
// assumptions do not cover take their verified deadline and release. That is a
// precedence across cores, one with a LET task, or one whose other job falls
// before the start of the system and so cannot hold its partner in place.
func Transform(s *system.System, verified Windows) ([]Task, error) {
	if err := covers(s); err != nil {
		return nil, err
	}
	t := newTransform(s)
	for _, j := range s.JLDs {
		if err := t.add(j, verified); err != nil {
			return nil, err
		}
	}
	if verified != nil {
		// Verified releases rise along every precedence: a topological order.
		release := func(p pair) system.Time { r, _ := verified(t.tasks[p.b].Of, t.tasks[p.b].Job); return r }
		slices.SortStableFunc(t.pairs, func(p, q pair) int { return cmp.Compare(release(p), release(q)) })
	}
	// No path without a cycle is longer than the number of pairs.
	for range len(t.pairs) + 1 {
		moved, fits := t.pass()
		if !fits {
			break
		}
		if !moved {
			return t.tasks, nil
		}
	}
	return nil, errUnenforceable
}

// covers refuses what deadline order cannot enforce, or the transform would drop.
func covers(s *system.System) error {
	switch {
	case s.Scheduler != system.EDF:
		return errors.New("it orders jobs by their deadlines, which only EDF does")
	case len(s.Windows) > 0:
		return errors.New("it derives the table from the JLDs alone, and the system stores windows")
	}
	for i, free := range s.FreeRunning() {
		if task := s.Tasks[i]; free {
			return fmt.Errorf("it has no virtual tasks for %.100q, which runs free", task.Name)
		} else if task.Jitter > 0 {
			return fmt.Errorf("it knows no jitter, which %.100q has", task.Name)
		}
	}
	return nil
}

// A pair orders virtual task a, shift later, before virtual task b.
type pair struct {
	a, b  int
	shift system.Time
}

type transform struct {
	system      *system.System
	hyperperiod system.Time
	tick        system.Time // the paper's "1"
	tasks       []Task
	first       []int // each task's first virtual task
	pairs       []pair
}

func newTransform(s *system.System) *transform {
	t := &transform{system: s, hyperperiod: s.Hyperperiod(), tick: s.Unit.Duration()}
	inJLD := make([]bool, len(s.Tasks))
	for _, j := range s.JLDs {
		inJLD[j.Pred], inJLD[j.Succ] = true, true
	}
	for i, task := range s.Tasks {
		// A step of one unit could be longer than a WCET that is a fraction of it.
		for t.tick > 1 && task.WCET%t.tick != 0 {
			t.tick /= 10
		}
		period := task.Period
		if inJLD[i] {
			period = t.hyperperiod
		}
		t.first = append(t.first, len(t.tasks))
		for j := range period / task.Period {
			t.tasks = append(t.tasks, Task{
				Of: i, Job: int64(j) + 1, Offset: task.Offset + j*task.Period,
				Period: period, WCET: task.WCET, Deadline: task.RelativeDeadline(),
			})
		}
	}
	return t
}

// add adds the pairs of j, except those that are trivially satisfied.
func (t *transform) add(j system.JLD, verified Windows) error {
	pred, succ := t.system.Tasks[j.Pred], t.system.Tasks[j.Succ]
	// Both are counted from the task's offset.
	predAt, succAt := system.Time(j.PredJob-1)*pred.Period, system.Time(j.SuccJob-1)*succ.Period
	switch gap := succ.Offset + succAt - pred.Offset - predAt; {
	case gap >= pred.RelativeDeadline():
		return nil
	case -gap >= succ.RelativeDeadline():
		return errUnenforceable
	}
	for at := system.Time(0); at < t.hyperperiod; at += j.Hyperperiod {
		predLap, predRest := arith.DivMod(predAt+at, t.hyperperiod)
		succLap, succRest := arith.DivMod(succAt+at, t.hyperperiod)
		p := pair{
			a: t.first[j.Pred] + int(predRest/pred.Period), b: t.first[j.Succ] + int(succRest/succ.Period),
			shift: (predLap - succLap) * t.hyperperiod,
		}
		t.pairs = append(t.pairs, p)
		if verified != nil && (p.shift != 0 || pred.Core != succ.Core || pred.LET || succ.LET) {
			a, b := &t.tasks[p.a], &t.tasks[p.b]
			_, deadline := verified(a.Of, a.Job)
			release, _ := verified(b.Of, b.Job)
			a.pullDeadline(deadline)
			b.pushOffset(release)
		}
	}
	return nil
}

// pass applies the four cases to every pair: offsets forward, deadlines backward.
// C.1 is the case in which neither moves, and C.4 the one in which both do.
//
// C.2's other choice, to push the successor's deadline, never arises: deadlines
// start as late as they may be, and move only as far as they must.
func (t *transform) pass() (moved, fits bool) {
	for _, p := range t.pairs {
		moved = t.tasks[p.b].pushOffset(t.tasks[p.a].Offset+p.shift) || moved // C.3
	}
	for _, p := range slices.Backward(t.pairs) {
		b := t.tasks[p.b]
		moved = t.tasks[p.a].pullDeadline(b.Offset+b.Deadline-t.tick-p.shift) || moved // C.2
	}
	return moved, !slices.ContainsFunc(t.tasks, func(v Task) bool { return v.Deadline < v.WCET })
}

// pushOffset delays the release to at least at, and keeps the absolute deadline.
func (v *Task) pushOffset(at system.Time) (moved bool) {
	by := max(at-v.Offset, 0)
	v.Offset, v.Deadline = v.Offset+by, v.Deadline-by
	return by > 0
}

// pullDeadline brings the absolute deadline forward to at most at.
func (v *Task) pullDeadline(at system.Time) (moved bool) {
	moved = at-v.Offset < v.Deadline
	v.Deadline = min(v.Deadline, at-v.Offset)
	return moved
}
