package generate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// The local search in this file defines the solvable suites for fixed priorities. Like
// that of lower.go, it shares nothing with the methods that those suites measure.
const (
	// moves is the number of moves, for each chain, after which a lower bound is given up.
	moves = 25
	// A move may raise the excess by up to 1/tolerance of the bound that is being lowered.
	tolerance system.Time = 16
)

// A delayer lowers bounds on the latencies, and always holds releases that meet them.
type delayer struct {
	*table
	rng *rand.Rand
	// chains holds what is in the table of each chain, with the bound as its budget.
	chains []system.Chain
	// late holds the paths that are over their bounds, and spare is scratch.
	late, spare []latePath
	path        []int64
	before      []system.Time
	// guessed is set when the play is not exact.
	guessed bool
}

type latePath struct {
	chain int
	sink  int64
}

// delay returns schedulable releases for s that shorten its chains, in turn, as far as
// it can.
func delay(s *system.System, rng *rand.Rand, grain system.Time) []system.Window {
	d := newDelayer(s, rng)
	steps := slices.Repeat([]system.Time{firstStep}, len(d.chains))
	for len(steps) > 0 && slices.Min(steps) <= lastStep {
		for chain := range d.chains {
			if steps[chain] > lastStep {
				continue
			}
			c := &d.chains[chain]
			old, release, finish := c.Budget, slices.Clone(d.release), slices.Clone(d.finish)
			c.Budget -= max(old/steps[chain]/grain, 1) * grain
			if !d.repair(old/tolerance) || d.guessed && d.responses() == nil {
				c.Budget, d.release, d.finish = old, release, finish
				steps[chain] *= 2
			}
		}
	}
	return d.FoldWindows(d.release, nil)
}

func newDelayer(s *system.System, rng *rand.Rand) *delayer {
	d := &delayer{table: newTable(s), rng: rng}
	for task, response := range d.responses() {
		t := s.Tasks[task]
		for job := range d.Count(task) {
			release, finish := d.window(task, job)
			d.margin[task] = max(d.margin[task], finish-release)
		}
		d.margin[task] = max(response-d.margin[task], 0)
		d.guessed = d.guessed || d.margin[task] > 0 || t.Jitter+t.Blocking > 0 || t.NonPreemptive ||
			slices.ContainsFunc(d.Cores[d.CoreOf[task]], func(other int) bool { return other != task && s.Tasks[other].Priority == t.Priority })
	}
	for core := range d.Cores {
		d.play(core)
	}
	for _, c := range s.Chains {
		if c.Tasks = slices.DeleteFunc(slices.Clone(c.Tasks), d.Free); len(c.Tasks) > 0 {
			c.Budget = d.latency(&c)
			d.chains = append(d.chains, c)
		}
	}
	return d
}

// responses returns the verified response times, or nil if a deadline can be missed.
func (d *delayer) responses() []system.Time {
	s := d.System.WithWindows(d.FoldWindows(d.release, nil))
	s.Chains = nil
	if result, err := verify.Check(s); err == nil {
		return result.Responses
	}
	return nil
}

func (d *delayer) newPath(c *system.Chain) []int64 {
	d.path = d.path[:0]
	for range c.Tasks {
		d.path = append(d.path, math.MinInt64)
	}
	return d.path
}

func (d *delayer) latency(c *system.Chain) (worst system.Time) {
	path := d.newPath(c)
	for sink := range d.Count(c.Tasks[len(path)-1]) {
		worst = max(worst, d.trace(c, sink, path))
	}
	return worst
}

// excess returns by how much all paths together are over their bounds. If that is at
// most limit, it notes those paths.
func (d *delayer) excess(limit system.Time) (sum system.Time) {
	d.spare = d.spare[:0]
	for chain := range d.chains {
		c := &d.chains[chain]
		path := d.newPath(c)
		for sink := range d.Count(c.Tasks[len(path)-1]) {
			if over := d.trace(c, sink, path) - c.Budget; over > 0 {
				if sum += over; sum > limit {
					return sum
				}
				d.spare = append(d.spare, latePath{chain, sink})
			}
		}
	}
	d.late, d.spare = d.spare, d.late
	return sum
}

// repair moves releases until every bound holds, and reports whether it got there.
func (d *delayer) repair(slack system.Time) bool {
	excess := d.excess(math.MaxInt64)
	for left := moves * min(len(d.chains), 10); excess > 0 && left > 0; left-- {
		slot, release := d.propose()
		if release == d.release[slot] || release < d.nominal[slot] || release+d.WCET(slot) > d.due[slot] {
			continue
		}
		old, limit := d.release[slot], excess+system.Time(d.rng.Int64N(int64(slack)+1))
		d.release[slot], d.before = release, append(d.before[:0], d.finish...)
		if d.play(d.CoreOf[d.TaskOf[slot]]) {
			if now := d.excess(limit); now <= limit {
				excess = now
				continue
			}
		}
		d.release[slot], d.finish, d.before = old, d.before, d.finish
	}
	return excess == 0
}

// propose returns a new release for a job of a late path: one at which it reads the
// producer's next job, or for the first job one that is late enough, or the nominal one
// for the job after it.
func (d *delayer) propose() (slot int32, release system.Time) {
	late := pick(d.rng, d.late)
	c := &d.chains[late.chain]
	path := d.newPath(c)
	over, level := d.trace(c, late.sink, path)-c.Budget, d.rng.IntN(len(path))
	slot, shift := d.Locate(c.Tasks[level], path[level])
	if next, _ := d.Locate(c.Tasks[level], path[level]+d.rng.Int64N(2)); d.release[next] > d.nominal[next] && d.rng.IntN(2) == 0 {
		return next, d.nominal[next]
	}
	if level > 0 {
		return slot, d.visible(c.Tasks[level-1], c.Tasks[level], path[level-1]+1) - shift
	}
	if c.Kind == system.ReducedReaction {
		slot, _ = d.Locate(c.Tasks[0], path[0]+1)
	}
	return slot, d.release[slot] + over
}
