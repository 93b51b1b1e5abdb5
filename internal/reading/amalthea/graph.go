package amalthea

import (
	"cmp"
	"fmt"
	"math"
	"slices"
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
	// overhead is that of the operating system, or nil.
	overhead *element
	// ticks are those of the longest way so far, and known is their time at the end.
	ticks int64
	known system.Time
	// causes holds why the ticks do not bound the execution time.
	causes []string
	// measured counts the items so far that give ticks.
	measured int
	// timed is set for LET, and suspends when the job may wait and give up its core.
	timed, suspends bool
	// called holds the runnables with custom properties that the process calls.
	called []*element
	// shares holds the ticks that run in every nth job, by n and by the first such job.
	shares map[[2]int64]int64
	recorder
	locks
}

// A scope is what the enclosing items say about the items inside them.
type scope struct {
	// runnable is nil directly in the process, and stack holds its callers too.
	runnable *element
	stack    []*element
	depth    int
	cadence
	// repeated is set where one job may pass several times, and unordered in a group
	// that has no order.
	repeated, unordered bool
}

// walk goes through a process on a core. Only its first walk records points.
func (r *reader) walk(process, core *element) *walker {
	w := &walker{reader: r, process: process, core: core, task: inputerr.Task(r.taskOf[process], process.name())}
	if r.walks[process] == nil {
		w.recorded = map[pointKey]*point{}
	}
	r.walks[process], w.thinned = w, 1
	s := scope{cadence: cadence{every: 1, gap: 1}}
	if stimulus := r.lookup(process, "stimuli"); isConditional(stimulus) {
		s.guard = &guard{why: fmt.Sprintf("stimulus %.100q has a condition", stimulus.name())}
	}
	w.enterSystem()
	w.items(process, s)
	w.leaveSystem()
	w.closeLocks()
	w.ticks -= w.neverTogether()
	w.finish(s)
	if w.measured == 0 && w.causes == nil {
		w.fail("it has no ticks")
	}
	if core != nil && w.ticks > 0 {
		var err error
		if w.known, err = w.duration(w.ticks, core); err != nil {
			w.fail("%v", err)
		}
	}
	return w
}

// wcet returns the time of the walk, once every process has been walked. It is 0
// when the core is not known yet, or after a problem.
func (w *walker) wcet() system.Time {
	w.checkSemaphores()
	w.Prove(w.task.Name, "wcet", w.known)
	if w.causes == nil {
		return w.known
	}
	rest := ""
	if w.known > 0 {
		rest = fmt.Sprintf(" (the ticks that it has take %v)", w.known)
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

func (w *walker) spend(ticks int64) { w.ticks = arith.SaturatingAdd(w.ticks, ticks) }

// items walks the items in e. Older versions keep them under callGraph,
// graphEntries, calls and runnableItems.
func (w *walker) items(e *element, s scope) {
	s.depth++
	for _, child := range e.children {
		if !w.step(child, 1, s.depth) {
			break
		}
		switch child.tag {
		case "activityGraph", "callGraph":
			w.items(child, s)
		case "items", "graphEntries", "calls", "runnableItems":
			inner, before := w.counted(child, s), w.ticks
			w.item(child, inner)
			w.share(s, inner, w.ticks-before)
		}
	}
}

func (w *walker) item(item *element, s scope) {
	before := w.ticks
	w.callSystem(item)
	switch item.class {
	case "Group", "CallSequence":
		s.unordered = s.unordered || item.attr("ordered") == "false"
		w.items(item, s)
		if item.attr("interruptible") == "false" {
			w.hold(nil, w.ticks-before)
		}
	case "Switch", "ModeSwitch", "RunnableModeSwitch":
		w.branches(item, s, item.first("defaultEntry") != nil)
	case "ProbabilitySwitch", "RunnableProbabilitySwitch":
		w.branches(item, s, true)
	case "RunnableCall", "TaskRunnableCall":
		w.call(item, "runnable", s)
	case "Ticks", "ExecutionNeed":
		w.compute(item, s)
	case "LabelAccess", "ChannelSend", "ChannelReceive", "SenderReceiverRead", "SenderReceiverWrite":
		w.access(item, s)
	case "SemaphoreAccess":
		w.semaphore(item, s)
	case "SchedulePoint":
		w.yield(s)
	case "TerminateProcess":
		w.terminate(s)
		w.loose = w.loose || len(w.held) > 0
	case "InterProcessTrigger", "CustomEventTrigger":
		w.record(trigger{cmp.Or(w.lookup(item, "stimulus"), w.lookup(item, "event")), signal}, s)
	case "ModeLabelAccess", "LocalModeLabelAssignment", "ModeLabelAssignment", "SetEvent", "ClearEvent":
	default:
		w.fail("%s", cmp.Or(refusal(item), fmt.Sprintf("it has an item with %s", describeClass(item.class))))
		if item.is("WhileLoop") {
			s.guard, s.repeated = &guard{s.guard, "it is in a loop"}, true
			w.items(item, s)
		} else if item.is("SynchronousServerCall") && w.lookup(item, "serverRunnable") != nil {
			w.call(item, "serverRunnable", s) // The wait is at least that long.
		}
		w.suspends = w.suspends || !item.is("WhileLoop") && item.attr("waitingBehaviour") != "active"
	}
}

// branches walks a switch, of which the longest branch counts. A total switch takes
// some branch in every job.
func (w *walker) branches(item *element, s scope, total bool) {
	before, longest := w.ticks, w.ticks
	var common map[pointKey]bool
	for _, branch := range item.children {
		if !w.step(branch, 1, s.depth) || branch.tag != "entries" && branch.tag != "defaultEntry" {
			continue
		}
		inner, from := s, len(w.fired)
		inner.guard, w.ticks = &guard{s.guard, "it is in a branch of a switch"}, before
		w.items(branch, inner)
		longest, common = max(longest, w.ticks), w.surely(from, inner, common)
	}
	if w.ticks = longest; total {
		w.promote(common, s)
	}
}
