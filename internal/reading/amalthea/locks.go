package amalthea

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// locks is the part of a walker that finds where a job may hold up others.
type locks struct {
	// held is the stack of the semaphores that the job has.
	held []request
	// sections holds the most ticks for which it has each semaphore, and under nil
	// those for which it cannot be interrupted at all.
	sections map[*element]int64
	// semaphores lists them in order of use, and loose is set when some request and
	// release do not pair up.
	semaphores []*element
	loose      bool
	// stretch is the most ticks between two schedule points, and yielded the ticks
	// at the last one.
	stretch, yielded int64
}

type request struct {
	semaphore *element
	ticks     int64
	cadence
	repeated bool
}

func (l *locks) hold(semaphore *element, ticks int64) {
	if l.sections == nil {
		l.sections = map[*element]int64{}
	}
	l.sections[semaphore] = max(l.sections[semaphore], ticks)
}

// semaphore walks an access to a semaphore. A release pairs up with the latest open
// request, if every job that runs one runs the other.
func (w *walker) semaphore(item *element, s scope) {
	semaphore := w.target(item, "semaphore")
	if semaphore == nil {
		w.fail("it may block on a semaphore that it does not name")
		return
	}
	if _, known := w.sections[semaphore]; !known {
		w.hold(semaphore, 0)
		if w.semaphores = append(w.semaphores, semaphore); w.recorded != nil {
			w.users[semaphore] = append(w.users[semaphore], w.process)
		}
	}
	this, top := request{semaphore, w.ticks, s.cadence, s.repeated}, len(w.held)-1
	switch access := item.attr("access"); {
	case s.unordered || access != "request" && access != "exclusive" && access != "release":
		w.loose = true
	case access != "release":
		w.loose = w.loose || slices.ContainsFunc(w.held, func(r request) bool { return r.semaphore == semaphore })
		if !w.loose {
			w.held = append(w.held, this)
		}
	case top >= 0 && w.held[top] == request{semaphore, w.held[top].ticks, s.cadence, s.repeated}:
		w.hold(semaphore, w.ticks-w.held[top].ticks)
		w.held = w.held[:top]
	default:
		w.loose = true
	}
}

// yield walks a schedule point. Only one that every job reaches ends a stretch.
func (w *walker) yield(s scope) {
	if s.guard == nil && s.gap == 1 && !s.repeated && !s.unordered && len(w.held) == 0 && !w.loose {
		w.stretch, w.yielded = max(w.stretch, w.ticks-w.yielded), w.ticks
	}
}

func (w *walker) closeLocks() {
	w.stretch = max(w.stretch, w.ticks-w.yielded)
	if w.loose = w.loose || len(w.held) > 0; w.loose {
		for _, semaphore := range w.semaphores {
			w.hold(semaphore, saturated)
		}
	}
}

// checkSemaphores fails unless the job never waits once it has started. That is so
// for a semaphore of its own, and for one with a priority ceiling on one core.
func (w *walker) checkSemaphores() {
	for _, semaphore := range w.semaphores {
		users := w.users[semaphore]
		w.step(w.process, len(users)/16, 0)
		safe := number(semaphore.attr("initialValue")) == 0 && (len(users) == 1 || semaphore.attr("priorityCeilingProtocol") == "true") &&
			!slices.ContainsFunc(users, func(user *element) bool {
				other := w.walks[user]
				return other.loose || other.core != w.core && !w.moved[w.task.Name]
			})
		if !safe {
			w.suspends = true
			w.fail("it may block on semaphore %.100q", semaphore.name())
		} else if len(users) > 1 && w.scheduler() == system.EDF {
			w.fail("it may block on semaphore %.100q, whose priority ceiling only --scheduler fixed-priority analyses", semaphore.name())
		} else if len(users) > 1 {
			w.ceilings[semaphore] = true
		}
	}
}

// lasts returns how long ticks of a task take. When a flag has set its WCET, nothing
// says how much of that they are.
func (w *walker) lasts(ticks int64, t *system.Task) system.Time {
	if t.WCET == w.known && w.causes == nil && ticks < w.ticks {
		if time, err := w.duration(ticks, w.core); err == nil {
			return time
		}
	}
	return t.WCET
}
