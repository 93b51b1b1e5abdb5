package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A Shape bounds a random system.
type Shape struct {
	// Tasks is at least 2. Jobs counts those of a hyperperiod, and is at least Tasks.
	Tasks, Jobs int
	// Chains and Length, the tasks of one chain, are at least 1.
	Chains, Length int
	// JLDs bounds the system's own JLDs. Half of all systems have none.
	JLDs int
	// Plain keeps to one core and no LET, so that nothing needs a split time.
	Plain bool
	// Solvable makes the budgets the latencies of a set that [Solve] would try,
	// and adds no JLDs. Such a system is never infeasible.
	Solvable bool
	// Fine takes the times off their coarse grid: they get up to 12 digits and
	// no common divisor, and some WCETs are a few nanoseconds.
	Fine bool
}

// Tiny systems are small enough for [Solve]; Small ones for the other oracles.
var (
	Tiny  = Shape{Tasks: 4, Jobs: 9, Chains: 3, Length: 4, JLDs: 2}
	Small = Shape{Tasks: 7, Jobs: 40, Chains: 4, Length: 6, JLDs: 8}
)

// Random returns the system of a seed. Each feature of the task model is on in
// some systems: offsets, also beyond a period; shorter deadlines; several cores;
// LET; chains that repeat a task, oppose each other, bound the reaction time or
// have no budget; and JLDs with long hyperperiods and high job numbers.
//
// Unless the shape says otherwise, times lie on a coarse grid and often tie.
func Random(seed uint64, shape Shape) *system.System {
	g := generator{rand.New(rand.NewPCG(seed, 1)), shape, &system.System{Name: fmt.Sprint("random-", seed), Unit: "ns"}}
	// Few systems are left overloaded, since every question about one is easy.
	g.addTasks()
	for !Check(g.s).Schedulable && (shape.Solvable || !g.oneIn(4)) {
		g.addTasks()
	}
	for range 1 + g.IntN(shape.Chains) {
		g.addChain()
	}
	g.setBudgets()
	if shape.JLDs > 0 && !shape.Solvable && g.oneIn(2) {
		for range 1 + g.IntN(shape.JLDs) {
			g.addJLD()
		}
	}
	if shape.Fine {
		return g.s
	}
	return Scale(g.s, pick(g.Rand, system.Nanosecond, system.Microsecond, 250*system.Microsecond))
}

// Crowd returns s with up to n more JLDs between any tasks, each of which leaves
// the windows enforceable and schedulable. Such windows have little slack, and
// their precedences form long paths.
func Crowd(s *system.System, n int, seed uint64) *system.System {
	rng, h := rand.New(rand.NewPCG(seed, 4)), s.Hyperperiod()
	for range n {
		succ := rng.IntN(len(s.Tasks))
		near := overlapping(s, rng.IntN(len(s.Tasks)), Job{succ, 1 + rng.Int64N(int64(h/s.Tasks[succ].Period))}, h)
		s = tryOne(s, near, rng)
	}
	return s
}

// tryOne returns s with one of jlds, or s alone if that is not schedulable.
func tryOne(s *system.System, jlds []system.JLD, rng *rand.Rand) *system.System {
	if len(jlds) > 0 {
		more := s.WithJLDs([]system.JLD{pick(rng, jlds...)})
		if w, ok := Tighten(more); ok && w.Schedulable() {
			return more
		}
	}
	return s
}

type generator struct {
	*rand.Rand
	shape Shape
	s     *system.System
}

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g generator) between(lo, hi system.Time) system.Time {
	return lo + system.Time(g.Int64N(int64(hi-lo+1)))
}

// small reports whether s has no more jobs than the shape allows.
func (g generator) small(s *system.System) bool {
	jobs := 0
	for _, t := range s.Tasks {
		jobs += int(s.Hyperperiod() / t.Period)
	}
	return jobs <= g.shape.Jobs
}

func (g generator) addTasks() {
	g.s.Tasks = make([]system.Task, 2+g.IntN(g.shape.Tasks-1))
	grain := pick[system.Time](g.Rand, 2, 4, 6, 10, 20)
	if g.shape.Fine {
		grain *= 999_999_937
	}
	for fits := false; !fits; fits = g.small(g.s) {
		family := pick(g.Rand, [][]system.Time{{2}, {1, 2}, {2, 3}, {1, 2, 4}, {2, 3, 6}, {1, 2, 3, 4, 6}, {2, 5, 10}, {3, 4, 5}}...)
		for i := range g.s.Tasks {
			g.s.Tasks[i].Period = grain * pick(g.Rand, family...)
		}
	}
	offsets, deadlines := g.oneIn(2), g.oneIn(2)
	cores, let := 1, !g.shape.Plain && g.oneIn(5)
	if !g.shape.Plain && g.oneIn(3) {
		cores = 2 + g.IntN(2)
	}
	percent := g.between(30, 170) * system.Time(cores) / system.Time(len(g.s.Tasks)) // twice the mean load of a task
	for i := range g.s.Tasks {
		t := &g.s.Tasks[i]
		t.Name, t.LET = fmt.Sprint("t", i+1), let && !g.oneIn(3)
		t.WCET = g.between(1, max(1, min(t.Period, t.Period*percent/100)))
		if g.shape.Fine && g.oneIn(4) {
			t.WCET = g.between(1, 3)
		}
		if deadlines && g.oneIn(2) {
			t.Deadline = g.between(t.WCET, t.Period)
		}
		if offsets && !g.oneIn(3) {
			t.Offset = g.between(0, t.Period*pick[system.Time](g.Rand, 1, 1, 1, 5))
		}
		if cores > 1 {
			t.Core = fmt.Sprint("core", g.IntN(cores))
		}
	}
}

func (g generator) addChain() {
	c := system.Chain{Name: fmt.Sprint("c", len(g.s.Chains)+1), Kind: pick(g.Rand, system.Age, system.Age, system.Reaction)}
	length := min(2+g.IntN(g.shape.Length), g.shape.Length)
	switch {
	case g.oneIn(25):
		c.Tasks = []int{g.IntN(len(g.s.Tasks))}
	case len(g.s.Chains) > 0 && g.oneIn(4):
		c.Tasks = slices.Clone(pick(g.Rand, g.s.Chains...).Tasks)
		slices.Reverse(c.Tasks)
	case g.oneIn(4):
		for range length {
			c.Tasks = append(c.Tasks, g.IntN(len(g.s.Tasks)))
		}
	default:
		c.Tasks = g.Perm(len(g.s.Tasks))[:min(length, len(g.s.Tasks))]
	}
	g.s.Chains = append(g.s.Chains, c)
}

// setBudgets puts budgets where verdicts change. In half of the systems they are
// the latencies of some schedulable JLD set, or just less; in the others they lie
// somewhat under the latencies with no JLDs.
func (g generator) setBudgets() {
	s, planted := g.s, g.shape.Solvable || g.oneIn(2)
	if all := slices.Concat(candidates(s)...); planted {
		for range min(len(all), 30) {
			s = tryOne(s, all, g.Rand)
		}
	}
	w, _ := Tighten(s)
	for i, c := range s.Chains {
		switch latency := w.ForwardDP(c); {
		case g.oneIn(8):
		case g.shape.Solvable:
			g.s.Chains[i].Budget = latency
		case planted:
			g.s.Chains[i].Budget = max(1, latency-pick[system.Time](g.Rand, 0, 0, 0, 1))
		default:
			g.s.Chains[i].Budget = g.between(latency-latency/3, latency+1)
		}
	}
}

// addJLD adds a JLD between any two tasks. Most order jobs whose windows overlap,
// and most that would be unenforceable are dropped.
func (g generator) addJLD() {
	pred, succ := g.IntN(len(g.s.Tasks)), g.IntN(len(g.s.Tasks))
	if c := pick(g.Rand, g.s.Chains...); len(c.Tasks) > 1 && !g.oneIn(3) {
		i := g.IntN(len(c.Tasks) - 1)
		pred, succ = c.Tasks[i], c.Tasks[i+1]
	}
	if g.s.Tasks[pred].Sporadic || g.s.Tasks[succ].Sporadic {
		return
	}
	pair := (&system.System{Tasks: []system.Task{g.s.Tasks[pred], g.s.Tasks[succ]}}).Hyperperiod()
	h := pick(g.Rand, pair, pair, 2*pair, 3*pair, g.s.Hyperperiod(), g.s.Hyperperiod())
	job := Job{succ, 1 + g.Int64N(int64(h/g.s.Tasks[succ].Period))}
	j := numbered(g.s, precedence{Job{pred, 1 + g.Int64N(int64(2*h/g.s.Tasks[pred].Period))}, job}, h)
	if near := overlapping(g.s, pred, job, h); len(near) > 0 && !g.oneIn(10) {
		j = pick(g.Rand, near...)
	}
	more := g.s.WithJLDs([]system.JLD{moved(g.s, j, pick[int64](g.Rand, 0, 0, 0, 1, 7))})
	if _, ok := Tighten(more); g.small(more) && (ok || g.oneIn(6)) {
		g.s.JLDs = more.JLDs
	}
}
