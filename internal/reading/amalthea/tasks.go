package amalthea

import (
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
	for i, process := range r.processes {
		if r.Tasks[i].WCET = r.walks[process].wcet(); r.Tasks[i].Period == 0 {
			r.proveRate(process)
		}
	}
	r.byProcess = r.Tasks
	r.readRequirements()
	return true
}

func (r *reader) task(i int, process *element) system.Task {
	t := system.Task{Name: process.name(), NonPreemptive: process.attr("preemption") == "non_preemptive"}
	task := inputerr.Task(i, t.Name)
	r.Problems.Locate(task, process.place)
	r.arrivals(&t, process, task)
	core := r.coreOf(process, task)
	if t.Core, t.LET = coreName(core), r.walk(process, core).timed; t.LET {
		r.note("these tasks have timed label accesses or the like, so they communicate by LET, from release to deadline", t.Name)
	}
	r.readParameters(&t, process, task)
	r.readTaskProperties(&t, process, task)
	return t
}

// limit lowers the deadline of a task to one that the model gives.
func limit(t *system.Task, deadline system.Time) {
	if deadline != 0 && (t.Deadline == 0 || deadline < t.Deadline) {
		t.Deadline = deadline
	}
}

// readRequirements takes the upper limits on response times as deadlines. A limit of
// no stated direction counts as one.
func (r *reader) readRequirements() {
	var others []*element
	for requirement := range r.model.all("constraintsModel", "requirements") {
		bound := requirement.first("limit")
		i, isTask := r.taskOf[r.followOne(requirement, "process", inputerr.Key{})]
		if !isTask || bound.attr("metric") != "ResponseTime" || bound.attr("limitType") == "LowerLimit" {
			others = append(others, requirement)
			continue
		}
		limit(&r.Tasks[i], r.bound(requirement, bound.first("limitValue"), inputerr.Task(i, r.Tasks[i].Name).Field("deadline")))
	}
	for _, requirement := range others {
		r.readIndirectDeadline(requirement)
	}
}

// readIndirectDeadline takes a requirement that is no deadline, although a short
// enough one would meet it. Whether the task is to have that one is for the user to say.
func (r *reader) readIndirectDeadline(requirement *element) {
	var tasks []int
	if i, ok := r.taskOf[r.lookup(requirement, "process")]; ok {
		tasks = append(tasks, i)
	}
	for _, call := range r.points[trigger{r.lookup(requirement, "runnable"), start}] {
		tasks = append(tasks, call.task)
	}
	bound := requirement.first("limit")
	metric := bound.attr("metric")
	if tasks == nil || bound.attr("limitType") == "LowerLimit" || !r.step(requirement, len(tasks), 0) ||
		!slices.Contains([]string{"ResponseTime", "StartDelay", "GrossExecutionTime", "ReadyTime", "Lateness", "NormalizedResponseTime", "NormalizedLateness"}, metric) {
		r.unchecked(requirement)
		return
	}
	for _, i := range tasks {
		t, key := r.Tasks[i], inputerr.Task(i, r.Tasks[i].Name).Field("deadline")
		enough, share := r.time(bound.first("limitValue"), key), number(bound.attr("limitValue"))/100
		switch metric {
		case "Lateness":
			enough += t.RelativeDeadline()
		case "NormalizedResponseTime":
			enough = system.Time(min(share, 1) * float64(t.RelativeDeadline()))
		case "NormalizedLateness":
			enough = system.Time(min(1+share, 1) * float64(t.RelativeDeadline()))
		}
		r.needDeadline(requirement, metric, t, enough)
	}
}

// needDeadline refuses a requirement on a metric unless the deadline of t is short enough.
func (r *reader) needDeadline(requirement *element, metric string, t system.Task, enough system.Time) {
	if r.indirect = append(r.indirect, indirectDeadline{requirement, t.Name, enough}); enough >= min(t.RelativeDeadline(), t.Period) {
		return
	}
	value := "TIME"
	if enough >= t.WCET && enough > 0 {
		value = compact(enough)
	}
	r.Problems.Add(requirement.place, inputerr.Task(0, t.Name).Field("deadline"),
		"requirement %.100q bounds a %s, which is checked only through a deadline of at most %v: set that with %s (a longer one leaves it unchecked)",
		requirement.name(), metric, enough, reading.Flag("deadline", t.Name+"="+value))
}

// An indirectDeadline is a requirement that holds if a task's deadline is short enough.
type indirectDeadline struct {
	requirement *element
	task        string
	enough      system.Time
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
