package features

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// moveKinds is the number of columns for the kind of a move.
const moveKinds = 7

// EdgeOf returns the edge whose embedding goes with a move. The chain must have one.
func EdgeOf(step *fixedsearch.Step, m *fixedsearch.Move) int {
	if m.Kind == fixedsearch.Hold {
		return m.Level - 1
	}
	return min(m.Level, len(step.Oldest)-2)
}

// Row appends the features of one of the moves of the step that was begun last.
func (x *Mover) Row(rows []float32, step *fixedsearch.Step, m *fixedsearch.Move) []float32 {
	t, c, slot := x.t, &x.t.Chains[step.Chain], m.Job.Slot
	tk, room, unit := &x.tasks[t.TaskOf[slot]], &x.rooms[slot], unitOf(c)
	at := m.Release - m.Job.Shift
	effect := x.estimate(slot, at)
	shift, delay := at-t.Release[slot], effect.finish-t.Finish[slot]
	gained, r := x.follow(step, m, shift, delay)

	tried, recency := *x.triesOf(m), float32(0)
	if since := x.now - tried.last; tried.count > 0 && since < forgetAfter {
		recency = 1 - squash(since, 16)
	} else {
		tried.count = 0
	}
	var kinds [moveKinds]float32
	kinds[m.Kind] = 1
	fine, weight := unit/4, max(float32(step.Weights[step.Chain]), 1)
	return append(append(rows, kinds[:]...),
		// The path, and the move on it.
		squash(step.Excess, unit),
		ratio(c.Late, t.Count(c.Sink())),
		squash(c.Late, 2),
		1-1/weight,
		squash(m.Gap, unit),
		squash(gained-m.Gap, max(m.Gap, 1)),
		squash(r.gain, unit),
		squash(r.gain-step.Excess, fine),
		flag(r.gain >= step.Excess),
		flag(m.Job == step.Oldest[m.Level]),
		flag(len(t.Changes()) > 0),
		flag(slices.ContainsFunc(t.Changes(), func(c releases.Change) bool { return c.Slot == slot })),
		flag(m.Gap > m.Room),
		squash(m.Room-m.Gap, fine),
		squash(tried.count, 2),
		recency,
		// The job.
		ratio(shift, tk.period),
		squash(shift, fine),
		ratio(t.Release[slot]-t.Earliest[slot], tk.period),
		flag(at == t.Earliest[slot]),
		squash(tk.wcet, fine),
		tk.rank,
		squash(effect.finish-at, fine),
		squash(delay, fine),
		squash(t.Due[slot]-effect.finish, tk.wcet+tk.period/16),
		// What it does to other jobs.
		room.ties/(room.ties+2*weight),
		flag(shift > room.later || delay > room.finish),
		flag(-shift > room.sooner),
		squash(min(room.later-shift, room.finish-delay, room.sooner+shift), fine),
		squash(effect.delayed, 2),
		squash(effect.broken, 1),
		squash(effect.late, 1),
		squash(effect.freed, 2),
		squash(r.moved, 1),
		squash(r.broken, 1),
		flag(r.stuck),
		squash(r.short, fine),
	)
}

// An effect is an estimate of what another release does on a job's core.
type effect struct {
	finish system.Time
	// delayed counts the less urgent jobs that it comes to delay, and freed those that it
	// delays no more. Of the former, broken have less room than its WCET, and late less time
	// to their deadlines.
	delayed, freed, broken, late int
}

// estimate looks at two jobs of each task on a slot's core, and plays no schedule.
func (x *Mover) estimate(slot int32, at system.Time) (e effect) {
	t := x.t
	own, now := &x.tasks[t.TaskOf[slot]], at%t.Hyperperiod
	// Times count from the new release.
	oldRelease, oldFinish := t.Release[slot]-at, t.Finish[slot]-at
	wait, work := system.Time(0), own.wcet+own.Jitter
	for _, tk := range x.cores[t.CoreOf[t.TaskOf[slot]]] {
		if tk == own {
			continue
		}
		since := now - tk.phase
		if since < 0 {
			since += t.Hyperperiod
		}
		index := min(int32(float64(since)*tk.rate), tk.end-tk.first-1)
		for k, nominal, n := tk.first+index, system.Time(index)*tk.period-since, 0; n < 2 && nominal < wait+work; n++ {
			release, finish := nominal+t.Release[k]-t.Nominal[k], nominal+t.Finish[k]-t.Nominal[k]
			meets, met := finish > 0 && release < wait+work, finish > oldRelease && release < oldFinish
			switch {
			case tk.priority < own.priority && meets && !met:
				e.delayed++
				e.broken += int(flag(x.rooms[k].finish < own.wcet))
				e.late += int(flag(t.Due[k]-t.Finish[k] < own.wcet))
			case tk.priority < own.priority && met && !meets:
				e.freed++
			case tk.priority < own.priority || !meets:
			case release <= 0:
				wait = max(wait, finish)
			default:
				work += tk.wcet
			}
			if k, nominal = k+1, nominal+tk.period; k == tk.end {
				k = tk.first
			}
		}
	}
	if e.finish = at + wait + work; own.LET {
		e.finish = t.Finish[slot]
	}
	return e
}

// A ripple is an estimate of what a move does along the oldest path.
type ripple struct {
	// gain is by how much the path's latency falls.
	gain system.Time
	// moved counts the further jobs that have to wait, and broken those of them that have
	// less room. stuck is set if one cannot wait that long.
	moved, broken int
	stuck         bool
	// short is how much sooner the job before must publish, for a job that is released sooner.
	short system.Time
}

// follow returns the time that a move gains towards its gap, and its ripple. The move
// changes its job's release by shift, and its finish by delay.
func (x *Mover) follow(step *fixedsearch.Step, m *fixedsearch.Move, shift, delay system.Time) (gained system.Time, r ripple) {
	t, links, level := x.t, x.t.Chains[step.Chain].Links, m.Level
	// The job at level, whose data is to reach the sink, publishes this much later.
	j, later := step.Fresh[level], delay
	if level < len(links) && links[level].Outranks {
		later = shift
	}
	r.gain = t.ReleaseOf(step.Fresh[0]) - t.ReleaseOf(step.Oldest[0])
	if shift < 0 && level > 0 && m.Kind != fixedsearch.Clear {
		r.short = max(links[level-1].Visible(links[level-1].Oldest(m.Job))-m.Release, 0)
	}
	switch m.Kind {
	case fixedsearch.Hold:
		j, gained = m.Job, shift
	case fixedsearch.Pull:
		gained = -later
	case fixedsearch.Clear:
		if gained, later = t.WCET(m.Job.Slot), -t.WCET(m.Job.Slot); level == len(links) {
			return gained, ripple{gain: gained}
		}
	case fixedsearch.Start:
		j, gained, r.gain = step.Oldest[0], shift, shift
		if j != m.Job {
			return gained, r
		}
	case fixedsearch.End:
		return -delay, ripple{gain: -delay, short: r.short}
	default:
		return 0, ripple{short: r.short}
	}
	for ; level < len(links); level++ {
		visible := links[level].Visible(j) + later
		j = step.Oldest[level+1]
		if later = visible - t.ReleaseOf(j); later <= 0 {
			return gained, r
		}
		r.moved++
		r.broken += int(flag(later > min(x.rooms[j.Slot].later, x.rooms[j.Slot].finish)))
		if visible > t.Latest[j.Slot]+j.Shift {
			r.stuck, r.gain = true, 0
			return gained, r
		}
	}
	if t.System.Chains[step.Chain].Kind == system.Age {
		r.gain -= later
	}
	return gained, r
}
