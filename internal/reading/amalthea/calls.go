package amalthea

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

func (w *walker) call(item *element, feature string, s scope) {
	runnable := w.lookup(item, feature)
	if runnable == nil {
		w.fail("the runnable %.100q that it calls is not defined exactly once", item.id(feature))
		return
	} else if slices.Contains(s.stack, runnable) {
		w.fail("runnable %.100q calls itself", runnable.name())
		return
	}
	s.runnable, s.stack = runnable, append(s.stack, runnable)
	if runnable.first("customProperties") != nil {
		w.called = append(w.called, runnable)
	}
	if isConditional(runnable) {
		s.guard = &guard{s.guard, fmt.Sprintf("runnable %.100q has a condition", runnable.name())}
	}
	count := w.count(item.first("statistic", "statistic"), &s)
	before, measured := w.ticks, w.measured
	w.record(trigger{runnable, start}, s)
	w.items(runnable, s)
	w.record(trigger{runnable, end}, s)
	w.spend(times(w.ticks-before, count-1))
	if w.measured == measured {
		w.fail("runnable %.100q has no ticks", runnable.name())
	}
}

// count returns the most times that a statistic lets an item run in one pass, at
// least 1, and tells the item's scope.
func (w *walker) count(statistic *element, s *scope) int64 {
	if statistic == nil {
		return 1
	}
	least, most := number(statistic.attr("min")), number(statistic.attr("max"))
	if statistic.is("SingleValueStatistic") {
		least, most = number(statistic.attr("value")), number(statistic.attr("value"))
	}
	if !(most >= max(least, number(statistic.attr("avg")), 0) && most < math.MaxInt32) {
		w.fail("the statistic on line %d has no maximum that bounds it", statistic.place.Line)
		if most = max(least, number(statistic.attr("avg"))); !(most < math.MaxInt32) { // It is no less than that.
			most = 1
		}
	}
	if !(least >= 1) {
		s.guard = &guard{s.guard, "its statistic allows a job without it"}
	}
	s.repeated = s.repeated || most > 1
	return max(1, int64(math.Ceil(most)))
}

// isConditional reports whether modes can turn off a runnable or a stimulus.
func isConditional(e *element) bool {
	return cmp.Or(e.first("executionCondition", "entries"), e.first("enablingModeValueList"), e.first("disablingModeValueList")) != nil
}

// checkRunnables refuses a runnable that is allocated away from the core of a task
// that calls it, and lists those that no task calls.
func (r *reader) checkRunnables() {
	for a := range r.model.all("mappingModel", "runnableAllocation") {
		runnable, cores := r.lookup(a, "entity"), r.responsibility[r.lookup(a, "scheduler")]
		calls := r.points[trigger{runnable, start}]
		if r.expected[runnable] = true; cores == nil || !r.step(a, len(calls)*len(cores), 0) {
			continue
		}
		for _, call := range calls {
			if w := r.walks[r.processes[call.task]]; w.core != nil && !slices.Contains(cores, w.core) {
				r.Problems.Add(a.place, w.task.Field("core"), "it calls %.100q, which is allocated to another core: correct the mapping, or run all of it on one core with %s",
					runnable.name(), reading.Flag("core", w.task.Name+"=CORE"))
			}
		}
	}
	for runnable := range r.model.all("swModel", "runnables") {
		switch {
		case r.points[trigger{runnable, start}] != nil:
			r.checkActivations(runnable)
		case r.expected[runnable] || runnable.id("activations") != "":
			r.leaveOut("the load of the runnables that are activated but in no task", runnable.name())
		default:
			r.note("no task calls these runnables, so they do not run", runnable.name())
		}
	}
}

// checkActivations holds the calls of a runnable against what its activations ask for.
func (r *reader) checkActivations(runnable *element) {
	calls := r.points[trigger{runnable, start}]
	for _, id := range runnable.ids("activations") {
		activation, rate := r.index[id], 0.0
		if !r.step(runnable, len(calls), 0) {
			return
		}
		for _, call := range calls {
			t := r.Tasks[call.task]
			if rate += 1 / float64(t.Period) / float64(call.every); call.irregular { // It may run several times a job.
				rate = math.Inf(1)
			}
			if deadline := r.time(activation.first("deadline"), inputerr.Key{}); deadline > 0 {
				r.needDeadline(activation, "runnable's response time", t, deadline)
			}
		}
		if most := r.time(cmp.Or(activation.first("max"), activation.first("recurrence")), inputerr.Key{}); most > 0 && rate*float64(most) < 1-1e-9 {
			r.leaveOut("the load of the runnables that are activated more often than they are called", runnable.name())
		}
	}
}
