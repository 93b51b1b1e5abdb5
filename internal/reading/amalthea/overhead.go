package amalthea

import (
	"cmp"
	"slices"
)

// systemCalls gives the overheads of the operating system that each class of item
// may cause. All count, since a model does not say which of them a call takes.
var systemCalls = map[string][]string{
	"InterProcessTrigger": {"apiActivateTask", "apiSendMessage"},
	"SetEvent":            {"apiSetEvent", "apiSendMessage"},
	"ClearEvent":          {"apiClearEvent"},
	"SchedulePoint":       {"apiSchedule"},
	"SenderReceiverRead":  {"apiSenderReceiverRead", "apiIocRead"},
	"SenderReceiverWrite": {"apiSenderReceiverWrite", "apiIocWrite"},
}

// readSystems finds the operating system of each scheduler. That of a process with no
// scheduler is the model's only one.
func (r *reader) readSystems() {
	all := slices.Collect(r.model.all("osModel", "operatingSystems"))
	r.systems, r.hasOverheads = map[*element]*element{}, r.model.first("osModel", "osOverheads") != nil
	for _, os := range all {
		for _, scheduler := range os.children {
			r.systems[scheduler] = os
		}
	}
	if len(all) == 1 {
		r.systems[nil] = all[0]
	}
}

// enterSystem begins a job.
func (w *walker) enterSystem() {
	os := w.systems[cmp.Or(w.schedulers[w.process]...)]
	w.overhead = w.lookup(os, "overhead")
	if w.overhead == nil && (os.id("overhead") != "" || os == nil && w.hasOverheads) {
		w.fail("the overhead of its operating system is not known")
	}
	stability := os.first("osDataConsistency", "dataStability")
	w.timed = stability.attr("enabled") == "true" && stability.attr("level") == "period"
	for _, scheduler := range w.schedulers[w.process] {
		for item := range scheduler.all("computationItems") {
			if !item.is("Ticks") || w.core != nil && w.ticksOf(item, "its scheduler") > 0 {
				w.fail("scheduler %.100q takes time of its own, as often as it decides", scheduler.name())
			}
		}
	}
}

// leaveSystem ends a job. An ISR of no category has the overheads of both.
func (w *walker) leaveSystem() {
	if w.process.is("Task") {
		w.charge("apiOverhead", "apiTerminateTask")
		return
	}
	for tag, other := range map[string]string{"isrCategory1Overhead": "CATEGORY_2", "isrCategory2Overhead": "CATEGORY_1"} {
		if w.process.attr("category") != other {
			w.charge(tag, "preExecutionOverhead", "postExecutionOverhead")
		}
	}
}

// callSystem spends the overheads of an item. A release is charged before it takes
// effect, and both ends of a section at once, so that the section includes them.
func (w *walker) callSystem(item *element) {
	switch {
	case w.overhead == nil:
	case item.attr("interruptible") == "false":
		w.charge("apiOverhead", "apiSuspendOsInterrupts", "apiResumeOsInterrupts")
	case !item.is("SemaphoreAccess"):
		w.charge("apiOverhead", systemCalls[item.class]...)
	case item.attr("access") != "release":
	case w.lookup(item, "semaphore").attr("semaphoreType") == "Spinlock":
		w.charge("apiOverhead", "apiRequestSpinlock", "apiReleaseSpinlock")
	default:
		w.charge("apiOverhead", "apiRequestResource", "apiReleaseResource")
	}
}

func (w *walker) charge(group string, calls ...string) {
	for _, call := range calls {
		if item := w.overhead.first(group, call); item != nil && w.core != nil {
			w.spend(w.ticksOf(item, "the operating system"))
			w.note("the WCETs of these tasks include the overheads of the operating system", w.task.Name)
		}
	}
}
