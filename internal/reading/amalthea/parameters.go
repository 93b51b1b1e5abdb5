package amalthea

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// The standard algorithms that run by fixed priorities, and those that ration time.
const (
	fixedPriorities = "OSEK FixedPriorityPreemptive RateMonotonic DeadlineMonotonic"
	rationing       = "FixedPriorityPreemptiveWithBudgetEnforcement DeferrableServer PollingPeriodicServer SporadicServer " +
		"ConstantBandwidthServer ConstantBandwidthServerWithCASH"
)

func among(list, word string) bool { return slices.Contains(strings.Fields(list), word) }

// A policy is how the model schedules one process.
type policy struct {
	// algorithm is that of the topmost scheduler, or "".
	algorithm string
	// group is the task group, whose members do not preempt each other.
	group string
	// rank orders the tasks under RateMonotonic, unless it is zero.
	rank system.Time
	// rationed says what limits the time that the process gets, and nested what else
	// keeps its priority from deciding alone.
	rationed, nested string
}

func (p policy) plain() bool { return among(fixedPriorities, p.algorithm) && p.nested+p.rationed == "" }

func (p policy) impliesPriority() bool { return among("RateMonotonic DeadlineMonotonic", p.algorithm) }

// scheduler returns the one that the system will have.
func (r *reader) scheduler() system.Scheduler { return *cmp.Or(r.Asked, &r.Scheduler) }

// algorithm returns the name of a scheduler's algorithm, or "".
func (r *reader) algorithm(scheduler *element) string {
	if e := scheduler.first("schedulingAlgorithm"); e != nil {
		return e.class
	}
	return r.target(scheduler, "definition").name()
}

// parameters returns the scheduling parameters that e sets, in the form of any
// version, with the defaults of those that a scheduler's definition has under role.
func (r *reader) parameters(e, scheduler *element, role string) map[string]*element {
	values := map[string]*element{}
	for _, id := range r.lookup(scheduler, "definition").ids(role) {
		if value := r.index[id].first("defaultValue"); value != nil {
			values[r.index[id].name()] = value
		}
	}
	for p := range e.all("schedulingParameters") {
		if key := r.target(p, "key"); key != nil {
			values[key.name()] = cmp.Or(p.first("value"), p)
			continue
		}
		if p.attr("priority") != "" {
			values["priority"] = &element{attrs: []attribute{{"value", p.attr("priority")}}, place: p.place}
		}
		for _, budget := range p.children {
			values[budget.tag] = budget
		}
	}
	for p := range e.all("parameterExtensions") {
		values[p.attr("key")] = p
	}
	r.step(r.model, len(values), 0)
	return values
}

// readParameters takes a task's priority and deadline, and its policy.
func (r *reader) readParameters(t *system.Task, process *element, task inputerr.Subject) {
	p := r.hierarchyPolicy(r.schedulers[process])
	for _, a := range r.allocations[process] {
		if a.attr("priority") != "" {
			r.setPriority(t, a.attr("priority"), a, task)
		}
		values := r.parameters(a, r.lookup(a, "scheduler"), "processParameters")
		for _, name := range slices.Sorted(maps.Keys(values)) {
			switch value := values[name]; strings.ToLower(name) {
			case "priority":
				if value.class != "SchedulingParameter" && !p.impliesPriority() {
					r.setPriority(t, cmp.Or(value.attr("value"), "0"), value, task)
				}
			case "deadline":
				limit(t, r.bound(&element{attrs: []attribute{{"name", name}}, place: value.place}, value, task.Field("deadline")))
			case "taskgroup":
				p.group = cmp.Or(value.attr("value"), "0")
			case "period":
				if p.algorithm == "RateMonotonic" {
					p.rank = r.time(value, task.Field(""))
					break
				}
				fallthrough
			default:
				if field := strings.ToLower(timingKey.FindString(executionTime.ReplaceAllString(name, "wcet"))); field != "" && field != "period" {
					r.Problems.Add(value.place, task.Field(field), "the scheduling parameter %.100q (%.40s) is not read, but may change its %s: say which holds with %s",
						name, value.attr("value")+value.attr("unit"), field, reading.Flag(field, t.Name+"=TIME"))
					break
				}
				p.rationed = "the scheduling parameter " + inputerr.Quote([]string{name})
			}
		}
	}
	if r.walks[process].core == nil { // The user picks a core, and with it another scheduler.
		p.rationed, p.nested = "", ""
	}
	if r.policies[process] = p; p.nested != "" && p.rationed == "" && r.scheduler() == system.FixedPriority {
		value := "N"
		if t.HasPriority() {
			value = strconv.Itoa(t.Priority)
		}
		r.Problems.Add(process.place, task.Field("priority"), "%s, so priorities alone do not say when it runs: for a kernel in which they do, pass %s or --priorities; or leave it out with %s",
			p.nested, reading.Flag("priority", t.Name+"="+value), reading.Flag("exclude", t.Name))
	}
}

func (r *reader) setPriority(t *system.Task, text string, at *element, task inputerr.Subject) {
	priority, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		r.Problems.Add(at.place, task.Field("priority"), "its priority %.40q is no whole number of 32 bits", text)
	} else if t.HasPriority() && t.Priority != int(priority) {
		r.Problems.Add(at.place, task.Field("priority"), "it has the priorities %d and %d: choose with %s", t.Priority, priority, reading.Flag("priority", t.Name+"=N"))
	}
	t.SetPriority(int(priority))
}

// hierarchyPolicy returns what a process's schedulers, from its own upwards, say.
func (r *reader) hierarchyPolicy(schedulers []*element) (p policy) {
	for _, scheduler := range schedulers {
		name, association := inputerr.Quote([]string{scheduler.name()}), scheduler.first("parentAssociation")
		p.algorithm = r.algorithm(scheduler)
		values := r.parameters(scheduler, scheduler, "algorithmParameters")
		maps.Copy(values, r.parameters(scheduler.first("schedulingAlgorithm"), nil, ""))
		maps.Copy(values, r.parameters(association, nil, ""))
		ranked, sliced := values["priority"] != nil, values["timeSliceLength"] != nil
		// Slices and quanta only share out the time among the tasks that are ready.
		maps.DeleteFunc(values, func(name string, _ *element) bool { return among("priority timeSliceLength quantSize", name) })
		switch {
		case among(rationing, p.algorithm):
			p.rationed = "scheduler " + name + ", a " + p.algorithm
		case len(values) > 0:
			p.rationed = "the parameters " + inputerr.Quote(slices.Sorted(maps.Keys(values))) + " of scheduler " + name
		case association != nil && (ranked || p.algorithm != "Grouping"):
			p.nested = "scheduler " + name + " runs below another"
		case p.algorithm == "PriorityBasedRoundRobin" || sliced:
			p.nested = "scheduler " + name + " takes turns among equal priorities"
		}
	}
	return p
}
