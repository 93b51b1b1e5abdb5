package system

import (
	"errors"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// Validate reports every way in which s breaks the task model or a limit, one a
// line. A valid system has
//   - tasks with distinct names, 0 < WCET ≤ deadline ≤ period and offset ≥ 0;
//   - a priority for each task under fixed priorities, and under EDF no blocking
//     and no non-preemptive task;
//   - chains with distinct names and at least one task;
//   - JLDs whose hyperperiods are common multiples of their tasks' periods;
//   - windows inside their jobs' own, and no JLD or window on a free-running task;
//   - sizes and times within the limits that keep all arithmetic exact.
func (s *System) Validate() error {
	if s == nil {
		return errNil
	}
	v := validator{System: s}
	if v.sizes() {
		v.free = s.FreeRunning()
		v.tasks()
		v.chains()
		v.jlds()
		v.windows()
		v.hyperperiod()
	}
	return v.problems.Err()
}

var errNil = errors.New("the system is nil")

// A validator builds a message only for a rule that is broken, since every
// verification starts with it.
type validator struct {
	*System
	free     []bool
	problems inputerr.List
}

func (v *validator) fail(key inputerr.Key, format string, args ...any) {
	v.problems.Add(inputerr.Place{}, key, format, args...)
}

// sizes reports whether the system is small enough to look at.
func (v *validator) sizes() bool {
	whole := inputerr.Subject{}
	if v.Unit.Duration() == 0 {
		v.fail(whole.Field("time_unit"), "unknown time unit %.40q: use ns, us, ms or s", string(v.Unit))
	}
	if v.Scheduler != EDF && v.Scheduler != FixedPriority {
		v.fail(whole.Field("scheduler"), "unknown scheduler %v: use EDF or FixedPriority", v.Scheduler)
	}
	if len(v.Tasks) == 0 {
		v.fail(whole.Field("tasks"), "the system has no tasks")
	}
	if len(v.Tasks) > arith.MaxTasks {
		v.fail(whole.Field("tasks"), "more tasks than the limit of %d", arith.MaxTasks)
	}
	if len(v.Chains) > arith.MaxChains {
		v.fail(whole.Field("chains"), "more chains than the limit of %d", arith.MaxChains)
	}
	return len(v.Tasks) <= arith.MaxTasks && len(v.Chains) <= arith.MaxChains
}

// positive reports whether t lies in (0, most], and is a problem otherwise.
func (v *validator) positive(key inputerr.Key, t, most Time) bool {
	switch {
	case t == 0:
		v.fail(key, "%s is zero or missing: give a positive time", key.Field)
	case t < 0:
		v.fail(key, "%s %v is negative: give a positive time", key.Field, t)
	case t > most:
		v.fail(key, "%s %v is over the limit of %v: check its unit", key.Field, t, most)
	default:
		return true
	}
	return false
}

func (v *validator) chains() {
	seen := make(map[string]bool, len(v.Chains))
	for i, c := range v.Chains {
		chain := inputerr.Chain(i, c.Name)
		if c.Name != "" && seen[c.Name] {
			v.fail(chain.Field("name"), "duplicate name: every chain needs its own")
		}
		seen[c.Name] = true
		if len(c.Tasks) == 0 {
			v.fail(chain.Field("tasks"), "it has no tasks: list them in the order that the data flows")
		} else if len(c.Tasks) > arith.MaxChainLength {
			v.fail(chain.Field("tasks"), "longer than the limit of %d tasks", arith.MaxChainLength)
		}
		for place, t := range c.Tasks {
			if !v.isTask(t) {
				v.fail(chain.Field("tasks"), "no task has index %d", t)
			} else if task := &v.Tasks[t]; task.Sporadic && task.MaxPeriod == 0 && c.waitsFor(place) {
				v.fail(inputerr.Task(t, task.Name).Field("max_period"),
					"it is sporadic, so chain %.100q may wait for it without end: give it a max_period", c.Name)
			}
		}
		if c.Budget != 0 {
			v.positive(chain.Field("budget"), c.Budget, arith.MaxHyperperiod)
		}
		if c.Kind < Age || c.Kind > ReducedReaction {
			v.fail(chain.Field("kind"), "unknown kind %d: use Age, Reaction or ReducedReaction", int(c.Kind))
		}
		if w := c.Importance(); !(w >= 0 && w <= maxWeight) {
			v.fail(chain.Field("weight"), "weight %v is not between 0 and %v", w, maxWeight)
		}
	}
}

// maxWeight keeps sums of weights finite.
const maxWeight = 1e12

// waitsFor reports whether the chain's latency grows with the time between two
// jobs of the task at place.
func (c Chain) waitsFor(place int) bool {
	return (c.Kind != Age || place < len(c.Tasks)-1) && (c.Kind != ReducedReaction || place > 0)
}

func (v *validator) isTask(i int) bool { return i >= 0 && i < len(v.Tasks) }

// inTable reports whether a JLD or a window can name the jobs of a task, and is a
// problem otherwise. A bad period is reported elsewhere.
func (v *validator) inTable(key inputerr.Key, task int) bool {
	switch {
	case !v.isTask(task):
		v.fail(key, "no task has index %d", task)
	case v.Tasks[task].Sporadic:
		v.fail(key, "task %.100q is sporadic, so it has no job to name", v.Tasks[task].Name)
	case v.free[task]:
		v.fail(key, "task %.100q is free-running, since its period of %v would take the hyperperiod over the limit of %d jobs, so it has no job to name: give it a rounder period",
			v.Tasks[task].Name, v.Tasks[task].Period, arith.MaxJobs)
	default:
		return usable(v.Tasks[task].Period)
	}
	return false
}

func (v *validator) jlds() {
	for i, j := range v.JLDs {
		jld := inputerr.JLD(i)
		if hasPred, hasSucc := v.inTable(jld.Field("pred"), j.Pred), v.inTable(jld.Field("succ"), j.Succ); hasPred && hasSucc {
			pred, succ := &v.Tasks[j.Pred], &v.Tasks[j.Succ]
			v.jobNumber(jld.Field("pred_job"), j.PredJob, pred)
			v.jobNumber(jld.Field("succ_job"), j.SuccJob, succ)
			v.jldHyperperiod(i, j.Hyperperiod, pred, succ)
		}
	}
}

func usable(period Time) bool { return period > 0 && period <= arith.MaxTime }

// jobNumber reports whether t has such a job, and is a problem otherwise.
func (v *validator) jobNumber(key inputerr.Key, job int64, t *Task) bool {
	most := int64(4 * arith.MaxHyperperiod / t.Period)
	if job < 1 {
		v.fail(key, "%s is %d or missing: jobs count from 1", key.Field, job)
	} else if job > most {
		v.fail(key, "%s %d is over the limit of %d for task %.100q", key.Field, job, most, t.Name)
	}
	return job >= 1 && job <= most
}
