package fixedsearch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A walker anneals one table.
type walker struct {
	*releases.Table
	ctx    context.Context
	rng    *rand.Rand
	ranker Ranker
	tried  func(step *Step, chosen int, change float64, accepted bool)
	// Every release that it chooses is a multiple of grid.
	grid system.Time

	// weight holds what each chain's penalty counts for. It rises while the chain is late.
	weight []float64
	// late lists the chains that are over their budgets, and that a move can change.
	late  []int
	steps int
	// repeat is the share of moves that repeat within the hyperperiod, and every the time
	// after which the current one does.
	repeat float64
	every  system.Time

	step   Step
	rivals []releases.Job
	seen   []int // by chain, the last value of stamp that counted it
	stamp  int
}

func newWalker(ctx context.Context, l *jobs.Layout, opts Options, stream uint64) *walker {
	t := releases.New(ctx, l, max(opts.Tick, 1))
	if opts.Start != nil {
		t.Load(opts.Start)
	}
	w := &walker{
		Table: t, ctx: ctx, rng: rand.New(rand.NewPCG(opts.Seed, stream)), ranker: &ByGap{}, tried: opts.Tried,
		grid: cmp.Or(opts.Tick, Resolution(l.System, 0)), repeat: T_repeat,
		weight: slices.Repeat([]float64{1}, len(t.Chains)), seen: make([]int, len(t.Chains)), step: Step{Table: t},
	}
	if opts.NewRanker != nil {
		w.ranker = opts.NewRanker()
	}
	return w
}

// Resolution returns a time of at most 1 µs that divides a tick and all times of s but
// its budgets, and so every latency.
func Resolution(s *system.System, tick system.Time) system.Time {
	grid := arith.GCD(system.Microsecond, tick)
	for _, t := range s.Tasks {
		for _, time := range []system.Time{t.Period, t.WCET, t.Deadline, t.Offset, t.Jitter, t.Blocking, t.MaxPeriod} {
			grid = arith.GCD(grid, time)
		}
	}
	for _, w := range s.Windows {
		grid = arith.GCD(grid, arith.GCD(w.Release, w.Deadline))
	}
	return grid
}

// restart goes on from other releases, with other budgets.
func (w *walker) restart(releases, budgets []system.Time) {
	w.Load(releases)
	for chain, budget := range budgets {
		w.SetBudget(chain, budget)
		w.weight[chain] = 1
	}
	w.Work += int64(len(releases))
}

// penalty returns what a chain's measure costs, at a weight of 1.
func (w *walker) penalty(chain int, m releases.Measure) float64 {
	c := &w.Chains[chain]
	if m.Late == 0 || len(c.Tasks) == 0 {
		return 0
	}
	sinks := float64(w.Count(c.Sink()))
	unit := float64(c.Budget) / float64(len(c.Tasks))
	return T_pa + T_pb*math.Sqrt(float64(m.Late)/sinks) + math.Sqrt(m.Excess/sinks/unit)
}

// change returns by how much the cost has risen since the last commit, and the chain
// whose cost has risen most, or -1.
func (w *walker) change(moved int) (sum float64, hurt int) {
	w.stamp++
	sum, hurt = T_mv*float64(w.Moved-moved), -1
	most := 0.0
	for _, m := range w.Remeasured() {
		if now := w.Chains[m.Chain].Measure; w.seen[m.Chain] != w.stamp && m.Old.Late+now.Late > 0 {
			more := w.weight[m.Chain] * (w.penalty(m.Chain, now) - w.penalty(m.Chain, m.Old))
			if sum += more; more > most {
				most, hurt = more, m.Chain
			}
		}
		w.seen[m.Chain] = w.stamp
	}
	return sum, hurt
}

// try makes one move for a late chain, and reports whether it kept it.
func (w *walker) try(chain int) (accepted bool) {
	moved, allowed := w.Moved, -T_temp*math.Log(w.rng.Float64())
	chosen, change := w.choose(chain), math.Inf(1)
	if chosen < 0 {
		return false
	}
	if w.Fault == 0 {
		w.Update()
		var hurt int
		change, hurt = w.change(moved)
		for n := 0; change > allowed && hurt >= 0 && n < T_depth; n++ {
			if w.choose(hurt); w.Fault > 0 {
				break
			}
			w.Update()
			change, hurt = w.change(moved)
		}
	}
	accepted = change <= allowed && w.Fault == 0 && len(w.Changes()) > 0 && w.ctx.Err() == nil
	if w.tried != nil {
		w.tried(&w.step, chosen, change, accepted)
	}
	if accepted {
		w.Commit()
		w.findLate()
	} else {
		w.Undo()
	}
	return accepted
}

// choose makes the move that the ranker chooses for a chain, and returns its index or -1.
func (w *walker) choose(chain int) int {
	if w.list(chain); len(w.step.Moves) == 0 {
		return -1
	}
	chosen := w.ranker.Choose(&w.step, w.rng)
	w.apply(w.step.Moves[chosen])
	w.holdSuccessors()
	return chosen
}

func (w *walker) findLate() {
	w.late = w.late[:0]
	for chain := range w.Chains {
		if c := &w.Chains[chain]; c.Late > 0 && len(c.Tasks) > 0 {
			w.late = append(w.late, chain)
		}
	}
	w.Work += int64(len(w.Chains))
}

// reweigh makes the late chains count for more, and lets all weights fade.
func (w *walker) reweigh() {
	for chain := range w.weight {
		w.weight[chain] += (1 - w.weight[chain]) * T_fade
	}
	for _, chain := range w.late {
		w.weight[chain] += T_bump
	}
}

// walk makes moves until no chain is late, or Work has come to a limit. It calls improved
// with each schedulable table that it comes to.
func (w *walker) walk(ctx context.Context, until int64, improved func()) (met bool) {
	w.ctx = ctx
	for w.Fault > 0 && w.Work < until && w.Slots() > 0 && w.ctx.Err() == nil {
		w.mend()
	}
	if w.Fault > 0 {
		return false
	}
	w.findLate()
	improved()
	for len(w.late) > 0 && w.Work < until && w.ctx.Err() == nil {
		if w.steps++; w.steps%T_period == 0 {
			w.reweigh()
		}
		if w.Work += 40; w.try(w.late[w.rng.IntN(len(w.late))]) {
			improved()
		}
	}
	return w.valid()
}

// valid reports whether the table is schedulable and meets every budget.
func (w *walker) valid() bool {
	return w.Fault == 0 && !slices.ContainsFunc(w.Chains, func(c releases.Chain) bool { return c.Late > 0 })
}
