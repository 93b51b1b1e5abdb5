package system

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

func (v *validator) tasks() {
	seen := make(map[string]bool, len(v.Tasks))
	for i, t := range v.Tasks {
		task := inputerr.Task(i, t.Name)
		if t.Name == "" {
			v.fail(task.Field("name"), "it has no name")
		} else if seen[t.Name] {
			v.fail(task.Field("name"), "duplicate name: every task needs its own")
		}
		seen[t.Name] = true
		v.timing(task, t)
		v.activation(task, t)
	}
	v.scheduling()
}

func (v *validator) activation(task inputerr.Subject, t Task) {
	if t.Jitter != 0 {
		v.positive(task.Field("jitter"), t.Jitter, arith.MaxTime)
	}
	if t.Blocking != 0 {
		v.positive(task.Field("blocking"), t.Blocking, arith.MaxTime)
	}
	switch key := task.Field("max_period"); {
	case t.MaxPeriod == 0 || !v.positive(key, t.MaxPeriod, arith.MaxTime):
	case !t.Sporadic:
		v.fail(key, "max_period is for a sporadic task: set sporadic, or leave it out")
	case t.MaxPeriod < t.Period:
		v.fail(key, "max_period %v is under its period of %v, the least distance between arrivals", t.MaxPeriod, t.Period)
	}
}

// scheduling checks that the scheduler has what it needs, and nothing that it
// cannot analyse.
func (v *validator) scheduling() {
	const assign = "or assign all with --priorities rate-monotonic or --priorities deadline-monotonic"
	const instead = "only under fixed priorities: use --scheduler fixed-priority"
	if v.Scheduler == FixedPriority && len(v.Tasks) > 1 && !slices.ContainsFunc(v.Tasks, Task.HasPriority) {
		v.fail(inputerr.Subject{}.Field("scheduler"), "no task has a priority: give each one, "+assign)
		return
	}
	for i, t := range v.Tasks {
		switch task := inputerr.Task(i, t.Name); {
		case v.Scheduler == FixedPriority && !t.HasPriority():
			v.fail(task.Field("priority"), "it has no priority: give it one, "+assign)
		case v.Scheduler == EDF && t.NonPreemptive:
			v.fail(task.Field("preemptive"), "a non-preemptive task is analysed "+instead)
		case v.Scheduler == EDF && t.Blocking > 0:
			v.fail(task.Field("blocking"), "blocking is analysed "+instead)
		}
	}
}

func (v *validator) timing(task inputerr.Subject, t Task) {
	period := v.positive(task.Field("period"), t.Period, arith.MaxTime)
	wcet := v.positive(task.Field("wcet"), t.WCET, arith.MaxTime)
	deadline := t.Deadline != 0 && v.positive(task.Field("deadline"), t.Deadline, arith.MaxTime)
	if t.Offset < 0 {
		v.fail(task.Field("offset"), "offset %v is negative: add a multiple of the period", t.Offset)
	} else if t.Offset > 0 {
		v.positive(task.Field("offset"), t.Offset, arith.MaxTime)
	}
	switch {
	case !period || !deadline || t.Deadline <= t.Period:
	case t.LET:
		v.fail(task.Field("deadline"), "its LET of %v is over its period of %v, and a shorter one would understate the latency: write it as two LET tasks in a row, "+
			"in every chain: this one with a LET of %v, then one on a core of its own, with the same period, a tiny WCET, an offset of %v and a LET of %v",
			t.Deadline, t.Period, t.Period, t.Offset+t.Period, t.Deadline-t.Period)
	default:
		v.fail(task.Field("deadline"), "deadline %v is over its period of %v: shorten it to the period or less", t.Deadline, t.Period)
	}
	switch {
	case wcet && period && t.WCET > t.Period:
		v.fail(task.Field(inputerr.Overrun), "wcet %v is over its deadline and its period of %v: alone it is a load of %s, so no job can finish in time: check both and their units",
			t.WCET, t.Period, inputerr.Percent(float64(t.WCET)/float64(t.Period)))
	case wcet && deadline && t.WCET > t.Deadline:
		v.fail(task.Field(inputerr.Overrun), "wcet %v is over its deadline of %v, so no job can finish in time: check both and their units", t.WCET, t.Deadline)
	}
}
