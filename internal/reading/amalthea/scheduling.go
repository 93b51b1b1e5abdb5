package amalthea

import (
	"cmp"
	"maps"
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
	r.reroute()
	r.checkWaits()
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
	for _, core := range slices.Sorted(maps.Keys(cores)) {
		for _, m := range cores[core] {
			r.checkSpread(m, byName)
		}
	}
	r.publishLate()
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

// publishLate treats a task that may suspend as LET where its order matters. Neither
// its priority nor its deadline keeps another job from running while it waits.
func (r *reader) publishLate() {
	var feeders []int
	for _, c := range r.Chains {
		feeders = append(feeders, c.Tasks[:max(len(c.Tasks)-1, 0)]...)
	}
	for _, j := range r.JLDs {
		feeders = append(feeders, j.Pred)
	}
	for _, i := range feeders {
		if t := &r.Tasks[i]; !t.LET && r.walks[r.named[t.Name]].suspends {
			t.LET = true
			r.note("these tasks may give up their core while they wait, so their output counts from their deadline, as under LET", t.Name)
		}
	}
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
