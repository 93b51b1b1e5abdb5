package fixedsearch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A walker anneals one table.
type walker struct {
	*releases.Table
	weights
	ctx    context.Context
	opts   Options
	rng    *rand.Rand
	ranker Ranker
	style
	// Every release that it chooses is a multiple of grid, and at most its slot's limit.
	grid  system.Time
	limit []system.Time
	// every is the time after which the current move repeats. If folds is set, it holds
	// that time for each slot.
	every system.Time
	folds []system.Time
	// Tidying stops when Work has come to until.
	until int64
	// kept, if set, hears of each change before it is committed.
	kept func()

	step   Step
	rivals []releases.Job
	later  []system.Time // by level of the oldest path; see [walker.findRoom]
}

func newWalker(ctx context.Context, l *jobs.Layout, opts Options, stream uint64) *walker {
	t := releases.New(ctx, l, max(opts.Tick, 1))
	w := &walker{
		Table: t, weights: newWeights(len(t.Chains)), ctx: ctx, opts: opts, rng: rand.New(rand.NewPCG(opts.Seed, stream)),
		ranker: &ByGap{}, style: meeting,
		grid: cmp.Or(opts.Tick, Resolution(l.System, 0)), limit: t.Latest,
	}
	w.step = Step{Table: t, Weights: w.weight}
	if opts.KeepMost {
		w.style = keeping
	}
	if opts.NewRanker != nil {
		w.ranker = opts.NewRanker()
	}
	return w
}

// restart goes on from other releases, with other budgets.
func (w *walker) restart(releases, budgets []system.Time) {
	w.Load(releases)
	for chain, budget := range budgets {
		w.SetBudget(chain, budget)
		w.weight[chain] = 1
	}
}

// walk makes moves until no chain is late, Work has come to a limit or ctx has ended. It
// shows each schedulable table that it comes to to best, unless that is nil.
func (w *walker) walk(ctx context.Context, until int64, best *record) (met bool) {
	// A table that was loaded as the context ended may be out of date.
	for w.ctx = ctx; w.Fault > 0 || ctx.Err() != nil; w.mend() {
		if w.Work >= until || w.Slots() == 0 || ctx.Err() != nil {
			return false
		}
	}
	w.findLate()
	best.improve(w.Table)
	for w.Work < until && ctx.Err() == nil && (len(w.late) > 0 || w.wake()) {
		chain := w.late[w.rng.IntN(len(w.late))]
		if w.Work += 40; w.try(chain) {
			w.findLate()
			best.improve(w.Table)
		}
		w.reweigh(chain)
	}
	return w.valid()
}

// allow gives the next step of tidying so much work, while ctx lasts.
func (w *walker) allow(ctx context.Context, work int64) { w.ctx, w.until = ctx, w.Work+work }

func (w *walker) spent() bool { return w.Work >= w.until || w.ctx.Err() != nil }

// valid reports whether the table is schedulable and meets every budget.
func (w *walker) valid() bool {
	for i := range w.Chains {
		if w.Chains[i].Late > 0 {
			return false
		}
	}
	return w.Fault == 0
}

// try makes one move for a late chain. While that costs too much, it makes some more for
// the chain that is hurt most. It reports whether it kept them.
func (w *walker) try(chain int) (kept bool) {
	moved, allowed := w.Moved, w.allowance()
	change, hurt := w.attempt(chain, moved, 0, allowed)
	change = w.follow(change, hurt, moved, allowed, w.follows)
	if kept = w.keepIf(change <= allowed); w.opts.Ended != nil {
		w.opts.Ended(kept)
	}
	return kept
}

// follow makes up to n moves, each for the chain that is hurt most, while the change in
// cost is more than allowed. It takes back those that do much more harm, and returns
// the change.
func (w *walker) follow(change float64, hurt, moved int, allowed float64, n int) float64 {
	for ; change > allowed && hurt >= 0 && n > 0; n-- {
		mark := w.Mark()
		if then, next := w.attempt(hurt, moved, change, allowed); then < change+w.slip {
			change, hurt = then, next
		} else {
			w.BackTo(mark)
		}
	}
	return change
}

// allowance draws by how much a move may raise the cost.
func (w *walker) allowance() float64 { return w.temperature * w.rng.ExpFloat64() }

// keepIf commits the changes if they are good, and else undoes them.
func (w *walker) keepIf(good bool) bool {
	if !good || w.ctx.Err() != nil {
		w.Undo()
		return false
	}
	if w.kept != nil {
		w.kept()
	}
	w.Commit()
	return true
}

// attempt makes the move that the ranker chooses for a chain. It returns what
// [walker.change] does, which was before until then.
func (w *walker) attempt(chain, moved int, before, allowed float64) (change float64, hurt int) {
	if w.list(chain); len(w.step.Moves) == 0 {
		return math.Inf(1), -1
	}
	first, excess := len(w.Changes()) == 0, w.Chains[chain].Excess
	chosen := w.ranker.Choose(&w.step, w.rng)
	w.apply(w.step.Moves[chosen])
	w.holdSuccessors()
	w.rescue()
	if change, hurt = w.change(moved); w.Chains[chain].Excess >= excess && w.picky && first {
		hurt = -1
	}
	if w.opts.Tried != nil {
		w.opts.Tried(&w.step, chosen, change-before, change <= allowed)
	}
	return change, hurt
}

// rescue makes one move for a job that the last ones have made late.
func (w *walker) rescue() {
	j, late := releases.Job{Slot: w.Tardy}, w.Lateness(w.Tardy)
	if late == 0 {
		return
	}
	w.every = w.Hyperperiod
	if w.ReleaseOf(j) > w.earliest(j) && !slices.ContainsFunc(w.Changes(), func(c releases.Change) bool { return c.Slot == j.Slot }) {
		w.move(j, max(w.earliest(j), w.down(w.ReleaseOf(j)-late)))
	} else if rival, at, ok := w.aside(j); ok {
		w.move(rival, at)
	}
}
