package system

import (
	"errors"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// Validate reports every way in which s breaks the task model or a limit, one a
// line. A valid system has
//   - tasks with distinct names, 0 < WCET ≤ deadline ≤ period and offset ≥ 0;
//   - chains with distinct names and at least one task;
//   - JLDs whose hyperperiods are common multiples of their tasks' periods;
//   - sizes and times within the limits that keep all arithmetic exact.
func (s *System) Validate() error {
	if s == nil {
		return errors.New("the system is nil")
	}
	v := validator{System: s}
	if v.sizes() {
		v.tasks()
		v.chains()
		v.jlds()
		v.hyperperiod()
	}
	return v.problems.Err()
}

// A validator builds a message only for a rule that is broken, since every
// verification starts with it.
type validator struct {
	*System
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
	if period && deadline && t.Deadline > t.Period {
		v.fail(task.Field("deadline"), "deadline %v is over its period of %v: shorten it to the period or less", t.Deadline, t.Period)
	}
	switch {
	case wcet && deadline && t.WCET > t.Deadline:
		v.fail(task.Field("deadline"), "wcet %v is over its deadline of %v, so no job can finish in time: check both and their units", t.WCET, t.Deadline)
	case wcet && period && t.WCET > t.Period:
		v.fail(task.Field("wcet"), "wcet %v is over its deadline, the period of %v, so no job can finish in time: check both and their units", t.WCET, t.Period)
	}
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
		for _, t := range c.Tasks {
			if !v.isTask(t) {
				v.fail(chain.Field("tasks"), "no task has index %d", t)
			}
		}
		if c.Budget != 0 {
			v.positive(chain.Field("budget"), c.Budget, arith.MaxHyperperiod)
		}
		if c.Kind != Age && c.Kind != Reaction {
			v.fail(chain.Field("kind"), "unknown kind %d: use Age or Reaction", int(c.Kind))
		}
	}
}

func (v *validator) isTask(i int) bool { return i >= 0 && i < len(v.Tasks) }

func (v *validator) jlds() {
	for i, j := range v.JLDs {
		if !v.isTask(j.Pred) {
			v.fail(inputerr.JLD(i).Field("pred"), "no task has index %d", j.Pred)
		}
		if !v.isTask(j.Succ) {
			v.fail(inputerr.JLD(i).Field("succ"), "no task has index %d", j.Succ)
		}
		if !v.isTask(j.Pred) || !v.isTask(j.Succ) {
			continue
		}
		pred, succ := &v.Tasks[j.Pred], &v.Tasks[j.Succ]
		if usable(pred.Period) && usable(succ.Period) {
			v.jobNumber(i, "pred_job", j.PredJob, pred)
			v.jobNumber(i, "succ_job", j.SuccJob, succ)
			v.jldHyperperiod(i, j.Hyperperiod, pred, succ)
		}
	}
}

func usable(period Time) bool { return period > 0 && period <= arith.MaxTime }

func (v *validator) jobNumber(jld int, field string, job int64, t *Task) {
	if job < 1 {
		v.fail(inputerr.JLD(jld).Field(field), "%s is %d or missing: jobs count from 1", field, job)
	} else if most := int64(4 * arith.MaxHyperperiod / t.Period); job > most {
		v.fail(inputerr.JLD(jld).Field(field), "%s %d is over the limit of %d for task %.100q", field, job, most, t.Name)
	}
}
