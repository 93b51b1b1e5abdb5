package amalthea

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// readTasks turns every task and ISR into a task, and reports whether there are
// some, and not too many.
func (r *reader) readTasks(model inputerr.Place) bool {
	r.processes = slices.AppendSeq(slices.Collect(r.model.all("swModel", "tasks")), r.model.all("swModel", "isrs"))
	if len(r.processes) == 0 {
		r.Problems.Add(model, inputerr.Subject{}.Field("tasks"), "the model has no tasks: if it has several files, pass their folder; if it has only runnables, map them to tasks")
		return false
	} else if len(r.processes) > arith.MaxTasks {
		r.Problems.Add(model, inputerr.Subject{}.Field("tasks"), "more tasks than the limit of %d", arith.MaxTasks)
		return false
	}
	for i, process := range r.processes {
		r.taskOf[process], r.named[process.name()] = i, process
		r.Tasks = append(r.Tasks, r.task(i, process))
	}
	r.readDeadlines()
	return true
}

func (r *reader) task(i int, process *element) system.Task {
	t := system.Task{Name: process.name()}
	task := inputerr.Task(i, t.Name)
	r.Problems.Locate(task, process.place)
	r.activation(&t, process, task)
	core := r.coreOf(process, task)
	w := r.newWalker(process, core)
	w.recorded = map[pointKey]*point{}
	t.Core, t.WCET, t.LET = coreName(core), w.wcet(), w.timed
	if t.LET {
		r.note("these tasks have timed label accesses, so they communicate by LET, from release to deadline", t.Name)
	}
	if preemption := process.attr("preemption"); preemption == "non_preemptive" || preemption == "cooperative" || w.uninterruptible {
		r.note("these tasks can be preempted anywhere, although the model restricts that", t.Name)
	}
	if process.is("ISR") {
		r.note("these ISRs are scheduled like tasks", t.Name)
	}
	return t
}

// activation sets the period and the offset.
func (r *reader) activation(t *system.Task, process *element, task inputerr.Subject) {
	key := task.Field("period")
	stimuli := r.follow(process, "stimuli", key)
	if len(stimuli) < len(process.ids("stimuli")) {
		return
	}
	cause := "it has no stimulus"
	if len(stimuli) > 1 {
		cause = fmt.Sprintf("it has several stimuli (%s)", inputerr.Quote(names(stimuli)))
	} else if len(stimuli) == 1 {
		stimulus := stimuli[0]
		var recurrence *element
		recurrence, cause = periodOf(stimulus)
		t.Period, t.Offset = r.time(recurrence, key), r.time(stimulus.first("offset"), task.Field("offset"))
		if stimulus.first("executionCondition") != nil || stimulus.first("enablingModeValueList") != nil || stimulus.first("disablingModeValueList") != nil {
			r.note("these stimuli are always on, although modes can turn them off", stimulus.name())
		}
	}
	if cause != "" {
		r.Problems.Add(process.place, key, "%s, and only strictly periodic tasks can be modelled: treat it as one with %s, or leave it out with %s",
			cause, reading.Flag("period", t.Name+"=TIME"), reading.Flag("exclude", t.Name))
	}
}

// periodOf returns the element that holds a stimulus's period, or why it has none.
func periodOf(stimulus *element) (period *element, cause string) {
	named := fmt.Sprintf("%s %.100q", stimulus.class, stimulus.name())
	switch stimulus.class {
	case "PeriodicStimulus":
		if jitter := stimulus.first("jitter"); jitter != nil && !isZero(jitter) {
			return nil, "its " + named + " has jitter"
		}
		return stimulus.first("recurrence"), ""
	case "RelativePeriodicStimulus":
		if next := stimulus.first("nextOccurrence"); next.is("TimeConstant") {
			return next.first("value"), ""
		}
	case "InterProcessStimulus", "EventStimulus":
		return nil, "it is triggered, by " + named
	}
	return nil, "it is sporadic or irregular, with " + named
}

// isZero reports whether a deviation of time is always zero.
func isZero(deviation *element) bool {
	zero := func(tag string) bool {
		value := deviation.first(tag)
		return value != nil && (value.attr("value") == "" || value.attr("value") == "0")
	}
	return deviation.is("TimeConstant") && zero("value") || zero("lowerBound") && zero("upperBound")
}

// isDeadline reports whether a requirement is an upper limit on the response time
// of a process. A limit of no stated direction counts as one.
func isDeadline(requirement *element) bool {
	bound := requirement.first("limit")
	return requirement.is("ProcessRequirement") && bound.attr("metric") == "ResponseTime" && bound.attr("limitType") != "LowerLimit"
}

func (r *reader) readDeadlines() {
	for requirement := range r.model.all("constraintsModel", "requirements") {
		i, isTask := 0, false
		if isDeadline(requirement) {
			i, isTask = r.taskOf[r.followOne(requirement, "process", inputerr.Key{})]
		}
		if !isTask {
			r.unchecked(requirement)
			continue
		}
		t := &r.Tasks[i]
		key := inputerr.Task(i, t.Name).Field("deadline")
		deadline := r.bound(requirement, requirement.first("limit", "limitValue"), key)
		if t.Period > 0 && deadline > t.Period {
			deadline = t.Period
			r.note("these tasks must finish within their period, although the model allows longer", t.Name)
		}
		if t.Deadline == 0 || deadline < t.Deadline {
			t.Deadline = deadline
		}
	}
}

// bound reads the time that a constraint sets. It refuses zero, which in memory
// stands for no bound at all.
func (r *reader) bound(constraint, value *element, key inputerr.Key) system.Time {
	before := len(r.Problems.Problems)
	t := r.time(value, key)
	if t == 0 && len(r.Problems.Problems) == before {
		r.Problems.Add(constraint.place, key, "%.100q sets a %s of zero: correct it, or pass %s", constraint.name(), key.Field, reading.Flag(key.Field, key.Name+"=TIME"))
	}
	return t
}
