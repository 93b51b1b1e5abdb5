package amalthea

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// keepPriorities completes the tasks of a core for fixed priorities. A job is blocked
// once at most, by the longest section of a lower task whose ceiling reaches it.
func (r *reader) keepPriorities(members []member) {
	ceilings, top, slack := map[any]int{}, math.MinInt, system.Time(math.MaxInt64)
	raise := func(lock any, m member) {
		if ceiling, known := ceilings[lock]; !known || m.Priority > ceiling {
			ceilings[lock] = m.Priority
		}
	}
	for _, m := range members {
		for _, semaphore := range m.walk.semaphores {
			raise(semaphore, m)
		}
		if raise(m.group, m); m.isISR() {
			slack = min(slack, m.RelativeDeadline()-m.Jitter-m.WCET)
			r.note("these ISRs run above every task, and preempt each other by priority", m.Name)
		} else {
			top = max(top, m.Priority)
		}
		switch {
		case m.rationed != "":
			r.refuseRationed(m)
		case !m.isISR() && m.algorithm != "" && !m.plain():
			r.note("every core runs fixed priorities in place of the model's schedulers", m.algorithm)
		}
	}
	for _, m := range members {
		block := func(ceiling int, time system.Time) {
			for _, other := range members {
				if other.Priority > m.Priority && other.Priority <= ceiling {
					other.Blocking = max(other.Blocking, time)
				}
			}
		}
		for semaphore, ticks := range m.walk.sections {
			if semaphore == nil {
				block(math.MaxInt, m.walk.lasts(ticks, m.Task))
			} else {
				block(ceilings[semaphore], m.walk.lasts(ticks, m.Task))
			}
		}
		if m.group != "" {
			block(ceilings[m.group], m.WCET)
		}
		// A non-preemptive task of ours also holds up the ISRs, which the model's does
		// not. Where they could not bear that, it only blocks the tasks.
		preemption, stretch := m.walk.process.attr("preemption"), m.walk.lasts(m.walk.stretch, m.Task)
		if preemption == "non_preemptive" && m.NonPreemptive && (stretch < m.WCET || m.WCET > slack) {
			m.NonPreemptive = false
			block(top, stretch)
		} else if preemption == "cooperative" {
			block(top, stretch)
		}
	}
}

// checkSpread finds a semaphore that --core has spread over several cores, where no
// priority ceiling keeps a job from waiting for it.
func (r *reader) checkSpread(m member, tasks map[string]*system.Task) {
	for _, semaphore := range m.walk.semaphores {
		for _, user := range r.users[semaphore] {
			other := tasks[user.name()]
			if other == nil || other.Core == m.Core {
				continue
			}
			if m.walk.suspends = true; r.ceilings[semaphore] && m.WCET == m.walk.known {
				r.refuse(m, "blocking", "it shares semaphore %.100q with %.100q on another core: keep both on one, or give a WCET over %v, the waiting included, with %s",
					semaphore.name(), other.Name, m.WCET, reading.Flag("wcet", m.Name+"=TIME"))
			}
			break
		}
	}
}
