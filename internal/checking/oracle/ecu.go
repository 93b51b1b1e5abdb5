package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// RandomECU is [Random] for the whole task model, under a scheduler. Some systems have
// jitter, sporadic tasks, also in chains, stored windows and every kind of chain. Under
// fixed priorities some have equal priorities, blocking and non-preemptive tasks.
//
// A Solvable one has the latencies of some table of windows as its budgets.
func RandomECU(seed uint64, shape Shape, scheduler system.Scheduler) *system.System {
	g := generator{rand.New(rand.NewPCG(seed, 5)), shape, nil}
	for fits := false; !fits; fits = g.schedulable(g.s) || !shape.Solvable && g.oneIn(12) {
		g.s = &system.System{Name: fmt.Sprint("ecu-", seed), Unit: "ns"}
		g.addTasks()
		g.s.Scheduler = scheduler
		g.addSporadicTasks()
		g.varyTasks()
	}
	for range 1 + g.IntN(shape.Chains) {
		g.addChain()
		c := &g.s.Chains[len(g.s.Chains)-1]
		c.Kind, c.FromRelease = pick(g.Rand, system.Age, system.Reaction, system.ReducedReaction), g.oneIn(3)
	}
	if !shape.Solvable && g.oneIn(3) {
		g.s = g.shrink(g.s, 4, true)
	}
	planted := Shrink(g.s, 20, seed)
	if v := Check(planted); v.Schedulable {
		for i, latency := range v.Latencies {
			if !shape.Solvable && g.oneIn(2) {
				latency = g.between(max(latency-latency/3, 1), latency+1)
			}
			g.s.Chains[i].Budget = latency
		}
	}
	if shape.JLDs > 0 && !shape.Solvable && g.oneIn(3) {
		for range 1 + g.IntN(shape.JLDs) {
			g.addJLD()
		}
	}
	return Scale(g.s, pick(g.Rand, system.Nanosecond, system.Microsecond))
}

func (g generator) schedulable(s *system.System) bool { return Check(s).Schedulable }

func (g generator) addSporadicTasks() {
	for i := range pick(g.Rand, 0, 0, 1, 1, 2) {
		like := pick(g.Rand, g.s.Tasks...)
		t := system.Task{Name: fmt.Sprint("s", i+1), Sporadic: true, Core: like.Core, LET: like.LET && g.oneIn(2)}
		t.Period = max(2, like.Period*pick[system.Time](g.Rand, 1, 2, 3, 4)/2)
		t.WCET, t.MaxPeriod = g.between(1, max(1, t.Period/5)), g.between(t.Period, 2*t.Period)
		if g.oneIn(2) {
			t.Deadline = g.between(t.WCET, t.Period)
		}
		if !g.shape.Plain && g.oneIn(8) {
			t.Core = "own"
		}
		g.s.Tasks = append(g.s.Tasks, t)
	}
}

func (g generator) varyTasks() {
	jitter, blocking, stubborn := g.oneIn(2), g.oneIn(3), g.oneIn(3)
	_ = g.s.AssignPriorities("deadline-monotonic") // It is a known rule.
	coarse := pick(g.Rand, 1, 1, 2, 3)
	for i := range g.s.Tasks {
		t := &g.s.Tasks[i]
		if jitter && g.oneIn(2) {
			t.Jitter = g.between(0, (t.RelativeDeadline()-t.WCET)/2+1)
		}
		if t.SetPriority(t.Priority/coarse - 1); g.oneIn(6) {
			t.SetPriority(g.IntN(len(g.s.Tasks)))
		}
		if g.s.Scheduler == system.FixedPriority {
			if t.NonPreemptive = stubborn && g.oneIn(3); blocking && g.oneIn(2) {
				t.Blocking = g.between(0, t.Period/5+1)
			}
		}
	}
}

// Shrink returns s with up to n more windows of the kind that synthesis may add, each of
// which leaves it schedulable.
func Shrink(s *system.System, n int, seed uint64) *system.System {
	return generator{Rand: rand.New(rand.NewPCG(seed, 6))}.shrink(s, n, s.Scheduler == system.EDF)
}

// Cut is like [Shrink], for JLDs between neighbours in a chain under EDF.
func Cut(s *system.System, n int, seed uint64) *system.System {
	rng, all := rand.New(rand.NewPCG(seed, 7)), slices.Concat(candidates(s)...)
	for range n {
		s = tryOne(s, all, rng)
	}
	return s
}

func (g generator) shrink(s *system.System, n int, deadlines bool) *system.System {
	for range n {
		task := g.IntN(len(s.Tasks))
		t := s.Tasks[task]
		if t.Sporadic {
			continue
		}
		w := system.Window{Task: task, Hyperperiod: pick(g.Rand, t.Period, s.Hyperperiod(), s.Hyperperiod())}
		w.Job = 1 + g.Int64N(int64(2*w.Hyperperiod/t.Period))
		release := t.Offset + system.Time(w.Job-1)*t.Period
		if !deadlines || g.oneIn(2) {
			w.Release = release + g.between(0, t.RelativeDeadline()-t.WCET)
		} else {
			w.Deadline = release + g.between(t.WCET, t.RelativeDeadline())
		}
		if more := s.WithWindows([]system.Window{w}); g.schedulable(more) {
			s = more
		}
	}
	return s
}
