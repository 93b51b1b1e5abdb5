package amalthea

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// A phase is the moment in a process or runnable at which an event happens.
type phase int

const (
	activation phase = iota
	start
	read
	write
	end
)

// A trigger is what fires an event: a process, runnable or stimulus, or else an
// access to the data with that identifier.
type trigger struct {
	element *element
	data    string
	phase   phase
}

// A point is where in the jobs of one task a trigger fires.
type point struct {
	task int
	// runnable is nil directly in the process.
	runnable *element
	phase    phase
	// first and last are positions in the job. They differ when the trigger fires
	// several times, or at a moment that is not known.
	first, last int
	// every, offset and conditional are as in a scope.
	every, offset int64
	conditional   bool
	// leads is set when the job has done no work yet, and trails when it has none
	// left. work is the work done so far.
	leads, trails bool
	work          int
}

type pointKey struct {
	trigger
	runnable *element
}

// record notes that t fires at the walker's position.
func (w *walker) record(t trigger, s scope) {
	if w.recorded == nil {
		return
	}
	if !s.unordered {
		w.position += 2
	}
	// All that is in an unordered group shares the position between its neighbours.
	position := w.position
	if s.unordered {
		position++
	}
	key := pointKey{t, s.runnable}
	if p := w.recorded[key]; p != nil {
		p.last, p.every, p.conditional = position, max(p.every, s.every), p.conditional || s.conditional
		return
	}
	p := &point{
		task: w.taskOf[w.process], runnable: s.runnable, phase: t.phase, first: position, last: position,
		every: s.every, offset: s.offset, conditional: s.conditional, work: w.work,
		leads: w.work == 0 && !s.unordered, trails: !s.unordered,
	}
	w.recorded[key], w.points[t] = p, append(w.points[t], p)
}

// finish completes the points of a process, and adds those of its own events.
func (w *walker) finish() {
	if w.recorded == nil {
		return
	}
	for _, p := range w.recorded {
		p.trails = p.trails && p.work == w.work
	}
	add := func(e *element, at phase, position int) {
		t := trigger{element: e, phase: at}
		w.points[t] = append(w.points[t], &point{task: w.taskOf[w.process], phase: at, first: position, last: position, every: 1})
	}
	add(w.process, activation, -1)
	add(w.process, start, 0)
	add(w.process, end, math.MaxInt)
	for _, id := range w.process.ids("stimuli") {
		if stimulus := w.index[id]; stimulus != nil {
			add(stimulus, activation, -2)
		}
	}
}

// phasesOf gives the earliest and the latest phase of each type of event that
// has a fixed place in a job.
var phasesOf = map[string][2]phase{
	"activate": {activation, activation}, "start": {start, start}, "terminate": {end, end},
	"read": {read, read}, "receive": {read, read}, "write": {write, write}, "send": {write, write},
}

// locate returns the points of an event, one for each task that can fire it.
func (r *reader) locate(event *element) ([]point, error) {
	t, anytime := trigger{element: r.lookup(event, "entity")}, [2]phase{start, end}
	switch event.class {
	case "ProcessEvent", "RunnableEvent":
	case "StimulusEvent":
		anytime = [2]phase{activation, activation}
	case "LabelEvent", "ChannelEvent":
		t, anytime = trigger{data: event.id("entity")}, [2]phase{read, write}
	default:
		return nil, fmt.Errorf("event %.100q is a %.100s, which belongs to no one task", event.name(), event.class)
	}
	phases, fixed := phasesOf[event.attr("eventType")]
	if !fixed {
		phases = anytime
	}
	var found []point
	for _, t.phase = range slices.Compact(phases[:]) {
		r.step(event, len(r.points[t]), 0)
		for _, p := range r.points[t] {
			if r.matches(event, "process", r.processes[p.task]) && r.matches(event, "runnable", p.runnable) {
				found = append(found, *p)
			}
		}
	}
	if found == nil {
		return nil, fmt.Errorf("no task fires event %.100q", event.name())
	}
	return mergeByTask(found), nil
}

// matches reports whether an event's optional restriction admits e.
func (r *reader) matches(event *element, feature string, e *element) bool {
	return event.id(feature) == "" || e != nil && r.lookup(event, feature) == e
}

// mergeByTask leaves one point for each task, which spans all that it had.
func mergeByTask(points []point) []point {
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.task, b.task) })
	merged := points[:1]
	for _, p := range points[1:] {
		m := &merged[len(merged)-1]
		if m.task != p.task {
			merged = append(merged, p)
			continue
		}
		m.first, m.last, m.phase = min(m.first, p.first), max(m.last, p.last), read
		m.every, m.conditional = max(m.every, p.every), m.conditional || p.conditional
	}
	return merged
}

// resolve returns the one point of each event of a path.
func (r *reader) resolve(path []*element) ([]point, error) {
	points := make([]point, len(path))
	for i, event := range slices.Backward(path) {
		found, err := r.locate(event)
		if err != nil {
			return nil, err
		}
		if event.is("StimulusEvent") && i+1 < len(path) {
			// A stimulus activates all its tasks at once; the data goes to the next one.
			if at := slices.IndexFunc(found, func(p point) bool { return p.task == points[i+1].task }); at >= 0 {
				found = found[at : at+1]
			}
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("event %.100q can happen in several tasks, such as %s, and its process does not say which",
				event.name(), inputerr.Quote([]string{r.Tasks[found[0].task].Name, r.Tasks[found[1].task].Name}))
		}
		points[i] = found[0]
	}
	return points, nil
}

// tasksOf returns the chain of tasks that data takes through points. A task is in
// it once more for each further job that the data may wait for.
func (r *reader) tasksOf(points []point, chain string) (tasks []int) {
	for i, p := range points {
		sameTask := i > 0 && points[i-1].task == p.task
		jobs := p.every
		if sameTask && r.reaches(points[i-1], p) {
			if jobs--; points[i-1].runnable == p.runnable {
				jobs = 0
			}
		} else if sameTask && (p.runnable != nil || points[i-1].runnable != nil) {
			r.note("in these chains data waits for a task's next job, since its reader is not known to run after its writer", chain)
		}
		if p.every > 1 {
			r.note("in these chains a task counts n times for a runnable that it calls in every nth job", chain)
		}
		if p.conditional {
			r.note("these chains go through a branch of a switch or a condition, which is taken in every job", chain)
		}
		for ; jobs > 0 && len(tasks) <= arith.MaxChainLength; jobs-- {
			tasks = append(tasks, p.task)
		}
	}
	return tasks
}

// reaches reports whether data at point a is at point b within the same job.
func (r *reader) reaches(a, b point) bool {
	if a.runnable == b.runnable && a.phase < b.phase && (a.phase == start || b.phase == end) {
		return true
	}
	// Under LET even the task's own runnables may see a write only in the next job.
	published := r.Tasks[a.task].LET && b.runnable != nil && a.runnable != b.runnable && (a.runnable != nil || a.phase == write)
	return a.last < b.first && !published
}
