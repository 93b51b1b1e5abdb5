package amalthea

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// saturated stands for every count that does not fit, and is over every limit.
const saturated = math.MaxInt64

// A walker goes through the activity graph of one process, in the order in which
// a job runs it, to add up the ticks and to note where events happen.
type walker struct {
	*reader
	process *element
	task    inputerr.Subject
	// core is nil when the task has none yet. The walk then finds only the
	// problems that no core would solve.
	core *element
	// causes holds why the ticks do not bound the execution time.
	causes []string
	// recorded is nil when the points are known already.
	recorded map[pointKey]*point
	// position orders the points of a job. work counts the items so far that take
	// time or touch data, and measured those that give ticks.
	position, work, measured int
	timed, uninterruptible   bool
}

// A scope is what the enclosing items say about the items inside them.
type scope struct {
	// runnable is nil directly in the process, and stack holds its callers too.
	runnable *element
	stack    []*element
	depth    int
	// The items run in one job of every so many, first in job offset. That is
	// how the format's manual counts: prescaler 5 and offset 2 give jobs 2, 7, 12.
	every, offset int64
	// conditional is set in a branch, and unordered in a group that has no order.
	conditional, unordered bool
}

func (r *reader) newWalker(process, core *element) *walker {
	return &walker{reader: r, process: process, core: core, task: inputerr.Task(r.taskOf[process], process.name())}
}

// wcet walks the process. It returns 0 when the core is not known yet, or after
// a problem.
func (w *walker) wcet() system.Time {
	ticks := w.sum(w.process, scope{every: 1})
	w.finish()
	if w.measured == 0 && w.causes == nil {
		w.fail("it has no ticks")
	}
	var wcet system.Time
	if w.core != nil && ticks > 0 {
		var err error
		if wcet, err = w.duration(ticks, w.core); err != nil {
			w.fail("%v", err)
		}
	}
	if w.causes == nil {
		return wcet
	}
	rest := ""
	if wcet > 0 {
		rest = fmt.Sprintf(" (the ticks that it has take %v)", wcet)
	}
	w.Problems.Add(w.process.place, w.task.Field("wcet"), "its WCET is missing: %s; give it, any waiting included, with %s%s",
		strings.Join(w.causes, "; "), reading.Flag("wcet", w.task.Name+"=TIME"), rest)
	return 0
}

// fail records a cause. A few are enough, since one flag settles them all.
func (w *walker) fail(format string, args ...any) {
	if len(w.causes) >= 5 {
		return
	}
	if cause := fmt.Sprintf(format, args...); !slices.Contains(w.causes, cause) {
		w.causes = append(w.causes, cause)
	}
}

// sum returns the ticks of the items in e. Older versions keep them under
// callGraph, graphEntries, calls and runnableItems.
func (w *walker) sum(e *element, s scope) (ticks int64) {
	s.depth++
	for _, child := range e.children {
		if !w.step(child, 1, s.depth) {
			break
		}
		switch child.tag {
		case "activityGraph", "callGraph":
			ticks = arith.SaturatingAdd(ticks, w.sum(child, s))
		case "items", "graphEntries", "calls", "runnableItems":
			ticks = arith.SaturatingAdd(ticks, w.item(child, w.counted(child, s)))
		}
	}
	return ticks
}

// counted returns the scope of an item, which a counter may thin out.
func (w *walker) counted(item *element, s scope) scope {
	counter := item.first("counter")
	if counter == nil {
		return s
	}
	every, err := strconv.ParseInt(cmp.Or(counter.attr("prescaler"), "1"), 10, 32)
	offset, offsetErr := strconv.ParseInt(cmp.Or(counter.attr("offset"), "0"), 10, 64)
	if err != nil || offsetErr != nil || every < 1 || offset < 0 {
		w.Problems.Add(counter.place, w.task.Field(""), "a counter needs a prescaler of at least 1 and an offset that is not negative")
		return s
	}
	s.conditional = s.conditional || s.every > 1 || s.offset > 1 // Which jobs run it is no longer plain.
	s.every, s.offset = min(s.every*every, math.MaxInt32), offset
	return s
}

func (w *walker) item(item *element, s scope) int64 {
	switch item.class {
	case "Group", "CallSequence":
		s.unordered = s.unordered || item.attr("ordered") == "false"
		w.uninterruptible = w.uninterruptible || item.attr("interruptible") == "false"
		return w.sum(item, s)
	case "Switch", "ModeSwitch", "ProbabilitySwitch", "RunnableModeSwitch", "RunnableProbabilitySwitch":
		return w.longestBranch(item, s)
	case "RunnableCall", "TaskRunnableCall":
		return w.call(item, s)
	case "Ticks", "ExecutionNeed":
		return w.compute(item, s)
	case "LabelAccess", "ChannelSend", "ChannelReceive", "SenderReceiverRead", "SenderReceiverWrite":
		w.access(item, s)
	case "ModeLabelAccess", "LocalModeLabelAssignment", "ModeLabelAssignment", "InterProcessTrigger", "CustomEventTrigger",
		"SetEvent", "ClearEvent", "SchedulePoint", "TerminateProcess":
		// These take no time. A process that they activate is a problem of its own.
	case "WaitEvent":
		w.fail("it waits for another process (WaitEvent)")
	case "SemaphoreAccess":
		w.fail("it may block on a semaphore")
	case "WhileLoop":
		w.fail("it has a loop with no bound")
		w.sum(item, s)
	default:
		w.fail("it has a %.100s, which cannot be modelled", cmp.Or(item.class, "item of no type"))
	}
	return 0
}

func (w *walker) longestBranch(item *element, s scope) (ticks int64) {
	s.conditional = true
	for _, branch := range item.children {
		if w.step(branch, 1, s.depth) && (branch.tag == "entries" || branch.tag == "defaultEntry") {
			ticks = max(ticks, w.sum(branch, s))
		}
	}
	return ticks
}

func (w *walker) call(item *element, s scope) int64 {
	runnable := w.lookup(item, "runnable")
	if runnable == nil {
		w.fail("the runnable %.100q that it calls is not defined exactly once", item.id("runnable"))
		return 0
	} else if slices.Contains(s.stack, runnable) {
		w.fail("runnable %.100q calls itself", runnable.name())
		return 0
	}
	s.runnable, s.stack = runnable, append(s.stack, runnable)
	s.conditional = s.conditional || runnable.first("executionCondition") != nil
	measured := w.measured
	w.record(trigger{element: runnable, phase: start}, s)
	ticks := w.sum(runnable, s)
	w.record(trigger{element: runnable, phase: end}, s)
	if w.measured == measured {
		w.fail("runnable %.100q has no ticks", runnable.name())
	}
	return ticks
}

func (w *walker) access(item *element, s scope) {
	w.work++
	w.timed = w.timed || item.attr("implementation") == "timed"
	t := trigger{data: cmp.Or(item.id("data"), item.id("label")), phase: read}
	if item.attr("access") == "write" || item.is("ChannelSend") || item.is("SenderReceiverWrite") {
		t.phase = write
	}
	if item.is("ChannelReceive") {
		w.note("these tasks read the newest element of a channel, and never wait for one", w.task.Name)
	}
	w.record(t, s)
}
