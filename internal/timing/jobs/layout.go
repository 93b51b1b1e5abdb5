// Package jobs numbers the jobs of one hyperperiod, and converts between JLDs
// and the precedences that they stand for. It decides nothing about timing.
//
// A job's index counts from 0 and may be any integer: index i is job i+1 of a
// system file. Jobs whose indices differ by whole hyperperiods share one slot.
package jobs

import (
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A Layout gives each job of one hyperperiod a slot in a flat array.
type Layout struct {
	System      *system.System
	Hyperperiod system.Time
	// Cores lists the table's tasks on each core, with the cores in order of first
	// mention. FreeOn lists each core's free-running tasks, which have no slots. One
	// of a core's two lists may be empty.
	Cores, FreeOn [][]int
	// CoreOf holds each task's index into Cores.
	CoreOf []int
	// TaskOf holds each slot's task.
	TaskOf []int32
	first  []int32 // each task's first slot, then the number of slots
}

// NewLayout lays out the jobs of s, which must have passed Validate.
func NewLayout(s *system.System) *Layout {
	l := &Layout{
		System: s, Hyperperiod: s.Hyperperiod(),
		CoreOf: make([]int, len(s.Tasks)), first: make([]int32, len(s.Tasks)+1),
	}
	cores := map[string]int{}
	for i, free := range s.FreeRunning() {
		t := &s.Tasks[i]
		core, seen := cores[t.Core]
		if !seen {
			core = len(l.Cores)
			cores[t.Core] = core
			l.Cores, l.FreeOn = append(l.Cores, nil), append(l.FreeOn, nil)
		}
		l.CoreOf[i], l.first[i+1] = core, l.first[i]
		if free {
			l.FreeOn[core] = append(l.FreeOn[core], i)
		} else {
			l.Cores[core] = append(l.Cores[core], i)
			l.first[i+1] += int32(l.Hyperperiod / t.Period)
		}
	}
	l.TaskOf = make([]int32, l.first[len(s.Tasks)])
	for i := range s.Tasks {
		for slot := l.first[i]; slot < l.first[i+1]; slot++ {
			l.TaskOf[slot] = int32(i)
		}
	}
	return l
}

// Slots returns the number of jobs in a hyperperiod.
func (l *Layout) Slots() int { return len(l.TaskOf) }

// Count returns the number of jobs of task in a hyperperiod.
func (l *Layout) Count(task int) int64 { return int64(l.first[task+1] - l.first[task]) }

// Free reports whether a task is free-running. It then has no jobs to locate.
func (l *Layout) Free(task int) bool { return l.first[task+1] == l.first[task] }

// Locate returns a job's slot, and the time by which the job lies after the
// slot's own job: a multiple of the hyperperiod.
func (l *Layout) Locate(task int, index int64) (slot int32, shift system.Time) {
	laps, rest := arith.DivMod(index, l.Count(task))
	return l.first[task] + int32(rest), system.Time(laps) * l.Hyperperiod
}

// Job is the inverse of Locate.
func (l *Layout) Job(slot int32, shift system.Time) (task int, index int64) {
	task = int(l.TaskOf[slot])
	index = int64(slot - l.first[task])
	if shift != 0 {
		index += int64(shift/l.Hyperperiod) * l.Count(task)
	}
	return task, index
}

// WCET returns the WCET of the jobs in slot.
func (l *Layout) WCET(slot int32) system.Time { return l.System.Tasks[l.TaskOf[slot]].WCET }

// Window returns a job's nominal release and absolute deadline.
func (l *Layout) Window(task int, index int64) (release, deadline system.Time) {
	t := &l.System.Tasks[task]
	release = t.Offset + system.Time(index)*t.Period
	return release, release + t.RelativeDeadline()
}

// Nominal returns each slot's nominal release and absolute deadline.
func (l *Layout) Nominal() (release, deadline []system.Time) {
	release, deadline = make([]system.Time, l.Slots()), make([]system.Time, l.Slots())
	for task := range l.System.Tasks {
		for i := range l.Count(task) {
			slot := l.first[task] + int32(i)
			release[slot], deadline[slot] = l.Window(task, i)
		}
	}
	return release, deadline
}

// IndexAt returns the last job of task that is released, before any JLD, at or
// before time t.
func (l *Layout) IndexAt(task int, t system.Time) int64 {
	tk := &l.System.Tasks[task]
	return int64(arith.FloorDiv(t-tk.Offset, tk.Period))
}

// Outranks reports whether priorities alone keep a job of succ from reading before an
// activated job of pred has written: they share a core, pred is strictly more urgent,
// and neither uses LET.
func (l *Layout) Outranks(pred, succ int) bool {
	s := l.System
	return s.Scheduler == system.FixedPriority && s.Tasks[pred].Priority > s.Tasks[succ].Priority && !l.NeedsSplit(pred, succ)
}

// NeedsSplit reports whether deadline order is not enough to enforce a
// precedence between two tasks: they are on different cores, or one uses LET.
func (l *Layout) NeedsSplit(pred, succ int) bool {
	return l.CoreOf[pred] != l.CoreOf[succ] || l.System.Tasks[pred].LET || l.System.Tasks[succ].LET
}
