package oracle

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A run is one played job.
type run struct {
	nominal, release, activation, deadline system.Time
	left                                   system.Time
	// Under fixed priorities, a job that has started runs at its ceiling while it has
	// more than unlock left. tie orders the jobs that are activated together.
	priority, ceiling, tie int
	unlock                 system.Time
	read, write            system.Time
	started                bool
}

// newRun draws all that the model leaves open about a job.
func newRun(s *system.System, task int, nominal, release, deadline system.Time, e Execution, rng *rand.Rand) *run {
	t := s.Tasks[task]
	j := &run{nominal: nominal, release: release, activation: release, deadline: deadline, left: e.draw(t.WCET, rng), priority: t.Priority}
	if t.Jitter > 0 {
		j.activation += within(0, t.Jitter, rng)
	}
	if j.unlock = j.left; s.Scheduler != system.FixedPriority {
		return j
	}
	// A job that takes a resource blocks every task up to the resource's ceiling.
	j.tie, j.ceiling = rng.Int(), pick(rng, s.Tasks...).Priority
	held := j.left
	for _, other := range s.Tasks {
		if other.Core == t.Core && other.Priority > t.Priority && other.Priority <= j.ceiling {
			held = min(held, other.Blocking)
		}
	}
	if j.unlock -= held; t.NonPreemptive {
		j.ceiling, j.unlock = math.MaxInt, 0
	}
	return j
}

// within draws a time from low to high, and most often one of these two.
func within(low, high system.Time, rng *rand.Rand) system.Time {
	return pick(rng, low, high, low+system.Time(rng.Int64N(int64(high-low+1))))
}

func (j *run) urgency() int {
	if j.started && j.left > j.unlock {
		return max(j.priority, j.ceiling)
	}
	return j.priority
}

// before returns the order in which a scheduler runs ready jobs.
func before(scheduler system.Scheduler) func(a, b *run) int {
	if scheduler == system.EDF {
		return func(a, b *run) int { return cmp.Compare(a.deadline, b.deadline) }
	}
	// The holder of a ceiling was activated before the jobs that it keeps waiting.
	return func(a, b *run) int {
		return cmp.Or(cmp.Compare(b.urgency(), a.urgency()), cmp.Compare(a.activation, b.activation), cmp.Compare(a.tie, b.tie))
	}
}

// playCore runs the jobs of one core, and notes when each starts and finishes.
func playCore(scheduler system.Scheduler, waiting []*run, rng *rand.Rand) {
	slices.SortStableFunc(waiting, func(a, b *run) int { return cmp.Compare(a.activation, b.activation) })
	var ready []*run
	for now := system.Time(0); len(waiting)+len(ready) > 0; {
		if len(ready) == 0 {
			now = max(now, waiting[0].activation)
		}
		for len(waiting) > 0 && waiting[0].activation <= now {
			ready, waiting = append(ready, waiting[0]), waiting[1:]
		}
		rng.Shuffle(len(ready), func(i, j int) { ready[i], ready[j] = ready[j], ready[i] })
		j := slices.MinFunc(ready, before(scheduler))
		if !j.started {
			j.started, j.read = true, now
		}
		step := j.left
		if j.left > j.unlock {
			step -= j.unlock
		}
		if len(waiting) > 0 {
			step = min(step, waiting[0].activation-now)
		}
		if now, j.left = now+step, j.left-step; j.left == 0 {
			j.write = now
			ready = slices.DeleteFunc(ready, func(x *run) bool { return x == j })
		}
	}
}
