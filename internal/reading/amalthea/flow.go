package amalthea

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// A unit is a runnable as one task runs it, or with no runnable the task. Whatever
// a unit writes is taken to depend on all that it reads.
type unit struct {
	task     int
	runnable *element
}

// indexWrite files a write under every unit that it is part of.
func (r *reader) indexWrite(p *point) {
	r.writes[unit{p.task, nil}] = append(r.writes[unit{p.task, nil}], p)
	for _, runnable := range p.stack {
		r.writes[unit{p.task, runnable}] = append(r.writes[unit{p.task, runnable}], p)
	}
}

// inside reports whether p is part of a unit.
func (p *point) inside(u unit) bool {
	return p.task == u.task && (u.runnable == nil || slices.Contains(p.stack, u.runnable))
}

func (p *point) unit() unit { return unit{p.task, p.runnable} }

// trace holds the steps of a chain against the labels and channels. Where these
// show how the data gets from one point to the next, it goes that way: through the
// points between, and only as often as the accesses run.
func (r *reader) trace(points []point, chain string) ([]point, error) {
	traced := points[:1:1]
	for _, to := range points[1:] {
		from := &traced[len(traced)-1]
		way, err := r.way(from, &to)
		if err != nil {
			return nil, err
		}
		for _, p := range append(way, &to) {
			if p.queued {
				return nil, fmt.Errorf("task %.100q reads %.100q from a queue, where data may wait for a time that is not known", r.byProcess[p.task].Name, p.element.name())
			}
		}
		for i := 0; i < len(way); i += 2 {
			if a, b := way[i], way[i+1]; r.reaches(*a, *b) && (a.copied && b.direct || a.direct && b.copied) {
				to.waits++ // The copy is taken when a job starts, and written back when it ends.
			}
		}
		// The first write is part of from, and the last read part of to, unless those are
		// accesses too: a job may well write before it reads.
		if len(way) > 0 && from.phase != read {
			from.depend(way[0])
			way = way[1:]
		}
		if len(way) > 0 && to.phase != write {
			to.depend(way[len(way)-1])
			way = way[:len(way)-1]
		}
		for _, p := range way {
			if traced = append(traced, *p); p.task != from.task && p.task != to.task {
				r.note("these chains also go through tasks that they do not name, since their labels do", chain)
			}
		}
		traced = append(traced, to)
	}
	return traced, nil
}

// depend notes that the data passes p only when an access inside it runs.
func (p *point) depend(access *point) {
	if p.waits += max(access.gap-p.gap, 0); !p.guard.implies(access.guard) {
		p.starved = access.guard
	}
}

// way returns the writes and reads, in turn, that take data from one point to
// another. It is nil when both are in one unit, or the model shows no way.
func (r *reader) way(from, to *point) ([]*point, error) {
	passesData := from.phase == write && to.phase == read
	if !passesData && (from.inside(to.unit()) || to.inside(from.unit())) && r.reaches(*from, *to) {
		return nil, nil
	}
	if way, err := r.wayBy(from, to, (*point).unit); way != nil || err != nil || from.task == to.task {
		return way, err
	}
	// A task may pass data between its runnables in ways that the model does not show.
	return r.wayBy(from, to, func(p *point) unit { return unit{task: p.task} })
}

// wayBy is way, where what is read or written at a point belongs to all of its unit.
func (r *reader) wayBy(from, to *point, unitOf func(*point) unit) ([]*point, error) {
	// First a way that every job takes, and then any that stays within the two tasks.
	own := func(p *point) bool { return p.task == from.task || p.task == to.task }
	plain := func(p *point) bool {
		return !p.queued && (p.task == from.task && p.gap <= from.gap && from.guard.implies(p.guard) || p.task == to.task && p.gap <= to.gap && to.guard.implies(p.guard))
	}
	for _, allowed := range []func(*point) bool{plain, own} {
		if way := r.search(from, to, unitOf, allowed); way != nil {
			return way, nil
		}
	}
	way := r.search(from, to, unitOf, func(*point) bool { return true })
	for i, via := range way {
		if own(via) || way[i-1].task == via.task {
			continue
		}
		if other := r.search(from, to, unitOf, func(p *point) bool { return p.task != via.task }); other != nil {
			other = slices.DeleteFunc(other, own)
			return nil, fmt.Errorf("no label goes from %.100q straight to %.100q, and its segments do not say which of several ways the data takes, such as through %s",
				r.byProcess[from.task].Name, r.byProcess[to.task].Name, inputerr.Quote([]string{r.byProcess[via.task].Name, r.byProcess[other[0].task].Name}))
		}
	}
	return way, nil
}

// search returns a way with the fewest accesses, all of them allowed.
func (r *reader) search(from, to *point, unitOf func(*point) unit, allowed func(*point) bool) (way []*point) {
	var queue []*point
	came := map[*point]*point{}
	visit := func(points []*point, source *point, wanted func(*point) bool) {
		r.step(r.processes[from.task], 1+len(points)/16, 0)
		for _, p := range points {
			if _, seen := came[p]; !seen && allowed(p) && wanted(p) {
				came[p], queue = source, append(queue, p)
			}
		}
	}
	always := func(*point) bool { return true }
	switch from.phase {
	case write:
		visit(r.points[from.trigger], nil, func(p *point) bool { return p.task == from.task && p.first >= from.first && p.last <= from.last })
	case read:
		visit(r.writes[unitOf(from)], nil, always)
	default:
		visit(r.writes[from.unit()], nil, always)
	}
	goal := to.unit()
	if to.phase == write {
		goal = unitOf(to)
	}
	data, units := map[*element]bool{}, map[unit]bool{}
	for i := 0; i < len(queue) && r.steps <= maxSteps; i++ {
		switch p := queue[i]; {
		case p.phase == write && !data[p.element]:
			data[p.element] = true
			visit(r.points[trigger{p.element, read}], p, always)
		case p.phase == write:
		case to.phase != read && p.inside(goal) || p.trigger == to.trigger && p.task == to.task && p.first >= to.first && p.last <= to.last:
			for ; p != nil; p = came[p] {
				way = append(way, p)
			}
			slices.Reverse(way)
			return way
		case !units[unitOf(p)]:
			units[unitOf(p)] = true
			visit(r.writes[unitOf(p)], p, always)
			if p.runnable != nil { // Its callers may pass on what it read.
				visit(r.writes[unit{p.task, nil}], p, func(w *point) bool { return p.inside(w.unit()) })
			}
		}
	}
	return nil
}
