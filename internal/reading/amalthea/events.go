package amalthea

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// phasesOf gives the phase of each type of event that has a fixed place in a job.
var phasesOf = map[string]phase{"activate": activation, "start": start, "terminate": end, "read": read, "receive": read, "write": write, "send": write}

// locate returns the points of an event, one for each task that can fire it.
func (r *reader) locate(event *element) ([]point, error) {
	var phases []phase
	switch event.class {
	case "ProcessEvent":
		phases = []phase{activation, end}
	case "RunnableEvent":
		phases = []phase{start, end}
	case "StimulusEvent":
		phases = []phase{activation}
	case "LabelEvent", "ChannelEvent":
		phases = []phase{read, write}
	default:
		return nil, fmt.Errorf("event %.100q is a %.100s, which %s", event.name(), event.class, cmp.Or(refusal(event), "is no event"))
	}
	kind := cmp.Or(event.attr("eventType"), "_all_")
	at, fixed := phasesOf[kind]
	if fixed && len(phases) > 1 {
		phases = []phase{at}
	} else if kind == "deadline" {
		return nil, fmt.Errorf("event %.100q is a deadline, which is no part of a job", event.name())
	}
	var found []point
	for _, at := range phases {
		points := r.points[trigger{r.target(event, "entity"), at}]
		r.step(event, len(points), 0)
		for _, p := range points {
			if core := r.walks[r.processes[p.task]].core; r.matches(event, "process", r.processes[p.task]) && r.matches(event, "runnable", p.runnable) &&
				(core == nil || r.matches(event, "processingUnit", core)) {
				found = append(found, *p)
			}
		}
	}
	if found == nil || event.id("entity") == "" {
		return nil, fmt.Errorf("no task fires event %.100q", event.name())
	}
	found = mergeByTask(found)
	for i := range found {
		if !fixed && kind != "_all_" {
			found[i].guard = &guard{found[i].guard, "no job needs to have an event of type " + kind}
		}
	}
	return found, nil
}

// matches reports whether an event's optional restriction admits e.
func (r *reader) matches(event *element, feature string, e *element) bool {
	return event.id(feature) == "" || e != nil && r.lookup(event, feature) == e
}

// mergeByTask leaves one point for each task, which spans all that it had, and
// which data passes only as often as the rarest of them.
func mergeByTask(points []point) []point {
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.task, b.task) })
	merged := points[:1]
	for _, p := range points[1:] {
		m := &merged[len(merged)-1]
		if m.task != p.task {
			merged = append(merged, p)
			continue
		}
		m.first, m.last, m.gap, m.queued = min(m.first, p.first), max(m.last, p.last), max(m.gap, p.gap), m.queued || p.queued
		if m.phase != p.phase {
			m.phase = anytime
		}
		if m.guard != p.guard {
			m.guard = &guard{why: cmp.Or(m.guard, p.guard).why}
		}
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
				event.name(), inputerr.Quote([]string{r.byProcess[found[0].task].Name, r.byProcess[found[1].task].Name}))
		}
		points[i] = found[0]
	}
	// A job reads what comes after its activation too, and after its stimulus all the more
	// when a JLD moves it. So only the next job's is sure to follow the data.
	for i, p := range points[1:] {
		stimulus := r.lookup(r.processes[p.task], "stimuli")
		if p.phase == activation && p.task != points[i].task && (path[i+1].is("StimulusEvent") || i+2 == len(path)) && stimulus != nil && refusal(stimulus) == "" {
			points[i+1].waits++
		}
	}
	return points, nil
}

// tasksOf returns the chain of tasks that data takes through points. A task is in
// it once more for each further job that the data may wait for.
func (r *reader) tasksOf(points []point, chain string) (tasks []int) {
	for i, p := range points {
		jobs := p.gap
		if i > 0 && r.reaches(points[i-1], p) {
			if inStep(points[i-1], p) {
				jobs = 0
			} else {
				jobs--
			}
		} else if i > 0 && points[i-1].task == p.task && (p.runnable != nil || points[i-1].runnable != nil) {
			r.note("in these chains data waits for a task's next job, since its reader is not known to run after its writer", chain)
		}
		if p.waits > 0 && p.phase == activation {
			r.note("in these chains data waits for a task's next activation or stimulus", chain)
		} else if p.gap > 1 || p.waits > 0 {
			r.note("in these chains a task counts n times for a part that runs at least in every nth job", chain)
		}
		for jobs += p.waits; jobs > 0 && len(tasks) <= arith.MaxChainLength; jobs-- {
			tasks = append(tasks, p.task)
		}
	}
	return tasks
}

// inStep reports whether two points of a task are in the same jobs.
func inStep(a, b point) bool {
	return a.cadence == b.cadence && (a.runnable == b.runnable || !a.irregular)
}

// reaches reports whether data at point a is at point b within the same job.
func (r *reader) reaches(a, b point) bool {
	if a.task != b.task || !a.guard.implies(b.guard) && !b.guard.implies(a.guard) {
		return false
	} else if a.runnable == b.runnable && a.phase < b.phase && (a.phase == start || b.phase == end) {
		return true
	}
	// Under LET even the task's own runnables may see a write only in the next job.
	published := r.byProcess[a.task].LET && (b.runnable != nil && a.runnable != b.runnable && (a.runnable != nil || a.phase == write) ||
		a.phase == write && b.phase == read)
	return a.last < b.first && !published
}

// anchor deals with the points that jobs may skip. That is harmless where it also
// skips the event from which the latency is measured: the response of an age, or
// the stimulus of a reduced reaction. Elsewhere it is an error, unless a counter
// bounds it.
func (r *reader) anchor(points []point, c system.Chain) (err error) {
	from, to := 0, 0 // The points of the job that has that event.
	var event point
	switch last := len(points) - 1; c.Kind {
	case system.Age:
		for from, to, event = last, last+1, points[last]; from > 0 && r.reaches(points[from-1], points[from]); from-- {
		}
	case system.ReducedReaction:
		for to, event = 1, points[0]; to <= last && r.reaches(points[to-1], points[to]); to++ {
		}
	case system.Reaction:
	}
	for i := range points {
		p := &points[i]
		sameJob := from <= i && i < to
		alike := sameJob && p.gap > 1 && (p.runnable == event.runnable && p.gap == event.gap || inStep(*p, event))
		// A counter under a guard counts only the jobs that pass that.
		harmless := sameJob && event.guard.implies(p.guard) && (p.gap == 1 || alike) && p.waits == 0
		if why := cmp.Or(p.starved, p.guard); p.starved != nil || p.guard != nil && !harmless {
			err = cmp.Or(err, fmt.Errorf("task %.100q may skip its part in any number of jobs, since %s", r.byProcess[p.task].Name, why.why))
			continue
		}
		if alike {
			p.gap = 1
		}
		if alike || p.guard != nil {
			r.note("these chains begin or end in a part that jobs skip, which is allowed for in their own kind of latency only", c.Name)
		}
	}
	return err
}
