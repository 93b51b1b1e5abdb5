package amalthea

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// A member is a task that the flags have left in, with what the model says of it.
type member struct {
	*system.Task
	policy
	walk *walker
}

func (m member) isISR() bool { return m.walk.process.is("ISR") }

// finish does what depends on the flags: on the scheduler, and on each task's final
// core, WCET, deadline and priority.
func (r *reader) finish() {
	cores, byName := map[string][]member{}, map[string]*system.Task{}
	for i := range r.Tasks {
		t := &r.Tasks[i]
		if t.Period > 0 && t.Deadline > t.Period && !t.LET { // A shorter LET would understate latencies.
			t.Deadline = t.Period
			r.note("these tasks must finish within their period, although the model allows longer", t.Name)
		}
		if process := r.named[t.Name]; process != nil {
			cores[t.Core], byName[t.Name] = append(cores[t.Core], member{t, r.policies[process], r.walks[process]}), t
		}
	}
	plain := true
	for _, members := range cores {
		rank(members)
		plain = plain && !slices.ContainsFunc(members, func(m member) bool { return !m.isISR() && m.algorithm != "" && !m.plain() })
	}
	r.LiftInterrupts(func(name string) bool { return r.named[name].is("ISR") })
	for _, core := range slices.Sorted(maps.Keys(cores)) {
		if r.Scheduler == system.FixedPriority {
			r.keepPriorities(cores[core])
		} else {
			r.replaceByEDF(cores[core], plain)
		}
		for _, m := range cores[core] {
			r.checkCeilings(m, byName)
		}
	}
	for _, d := range r.indirect {
		if t := byName[d.task]; t != nil && t.RelativeDeadline() > d.enough {
			r.unchecked(d.requirement)
		}
	}
	if len(cores) > 1 {
		r.Assume("all cores share one clock, and data passes between them in no time")
	}
	r.flush()
	r.SimplifyForEDF()
}

func (r *reader) refuse(m member, field, format string, args ...any) {
	r.Problems.Add(m.walk.process.place, m.walk.task.Field(field), format, args...)
}

// rank gives the tasks of a core the priorities that their algorithm implies.
func rank(members []member) {
	urgency := func(m member) system.Time {
		if m.algorithm == "RateMonotonic" {
			return -cmp.Or(m.rank, m.Period)
		}
		return -m.RelativeDeadline()
	}
	var levels []system.Time
	members = slices.DeleteFunc(slices.Clone(members), func(m member) bool { return m.HasPriority() || !m.impliesPriority() })
	for _, m := range members {
		levels = append(levels, urgency(m))
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	for _, m := range members {
		at, _ := slices.BinarySearch(levels, urgency(m))
		m.SetPriority(at + 1)
	}
}

// restriction returns what keeps a task from being preempted at will, or "".
func (m member) restriction() string {
	_, uninterruptible := m.walk.sections[nil]
	switch {
	case m.NonPreemptive:
		return "it is non-preemptive"
	case m.walk.process.attr("preemption") == "cooperative":
		return "it is cooperative"
	case uninterruptible:
		return "it has a part that cannot be interrupted"
	case m.group != "":
		return "it is in a task group"
	case m.Blocking > 0:
		return "it has blocking"
	}
	return ""
}

// replaceByEDF puts EDF in the place of a core's scheduler. What belongs to that one
// goes with it. But where the model itself has EDF or no scheduler, nothing is being
// replaced unless the user says so, and what EDF cannot analyse is refused.
// plain is set when the whole model runs by fixed priorities alone.
func (r *reader) replaceByEDF(members []member, plain bool) {
	const instead = "which is analysed only under fixed priorities: pass --scheduler fixed-priority"
	asItIs := func(m member) bool {
		return r.Asked == nil && !m.isISR() && (m.algorithm == "" || m.algorithm == "EarliestDeadlineFirst")
	}
	kept := slices.ContainsFunc(members, asItIs)
	for _, m := range members {
		switch {
		case m.rationed != "" && r.Asked == nil:
			r.refuseRationed(m)
		case m.isISR() && kept:
			r.refuse(m, "priority", "it is an ISR and runs above every task, %s", instead)
		case m.isISR():
			r.note("these ISRs are scheduled like tasks", m.Name)
		case m.algorithm == "":
			r.Assume("every core runs preemptive EDF; the model names no scheduler")
		case plain:
			r.note("every core runs preemptive EDF in place of the model's scheduler, which --scheduler fixed-priority analyses as it is", m.algorithm)
		case m.algorithm != "EarliestDeadlineFirst" || m.nested+m.rationed != "":
			r.note("every core runs preemptive EDF, with no priorities, partitions or budgets, in place of the model's schedulers", m.algorithm)
		}
		if why := m.restriction(); why != "" && asItIs(m) && len(members) > 1 {
			r.refuse(m, "preemptive", "%s, %s", why, instead)
		} else if why != "" || slices.ContainsFunc(m.walk.semaphores, func(s *element) bool { return len(r.users[s]) > 1 }) {
			m.NonPreemptive = true // For SimplifyForEDF to list.
		}
	}
}

func (r *reader) refuseRationed(m member) {
	r.refuse(m, "scheduler", "its time on the core may be limited by %s, which cannot be modelled: for a kernel that has no such limit pass --scheduler edf, or leave it out with %s",
		m.rationed, reading.Flag("exclude", m.Name))
}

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

// checkCeilings refuses a priority ceiling that --core has spread over several cores.
func (r *reader) checkCeilings(m member, tasks map[string]*system.Task) {
	for _, semaphore := range m.walk.semaphores {
		for _, user := range r.users[semaphore] {
			if other := tasks[user.name()]; r.ceilings[semaphore] && other != nil && other.Core != m.Core && m.WCET == m.walk.known {
				r.refuse(m, "blocking", "it shares semaphore %.100q with %.100q on another core: keep both on one, or give a WCET over %v, the waiting included, with %s",
					semaphore.name(), other.Name, m.WCET, reading.Flag("wcet", m.Name+"=TIME"))
				break
			}
		}
	}
}
