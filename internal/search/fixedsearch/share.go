package fixedsearch

import (
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// share retimes the moved releases of a valid table so that it stays valid with WCETs as
// much longer as it can find. It returns the walker of the longest, or w. Shorter runs
// never spoil a table, so that one is valid as well for the WCETs as they are.
func (w *walker) share(lenient context.Context, work int64) *walker {
	const most, probes = 4 * bisect.Unity, 7
	load := 0.0
	for core := range w.Cores {
		load = max(load, w.Layout.Load(core))
	}
	// The thousandths to add: low is met, and high is not.
	best, low, high := w, 0.0, min(bisect.Unity/load-bisect.Unity+1, most)
	for n := 0; n < probes && high-low > 1 && w.Moved > 0 && w.ctx.Err() == nil; n++ {
		more := max(math.Floor(math.Sqrt(max(low, 1)*high)), low+1)
		if longer := w.lengthened(lenient, best.Release, bisect.Unity+int64(more), work); longer != nil {
			best, low = longer, more
		} else {
			high = more
		}
	}
	return best
}

// lengthened looks for a valid table for WCETs that are longer by a factor, from the
// releases start. Once w has folds, it only retimes the releases that w has moved. It
// returns nil if it finds none, or if w has moved none.
func (w *walker) lengthened(lenient context.Context, start []system.Time, factor, work int64) *walker {
	l := *w.Layout
	if l.System = jobs.ScaleWCETs(w.System, factor); w.Moved == 0 || w.ctx.Err() != nil || slices.ContainsFunc(l.CoreOf, l.Overloaded) {
		return nil
	}
	longer := newWalker(lenient, &l, Options{Seed: w.opts.Seed, Tick: w.opts.Tick}, uint64(factor))
	if w.ctx.Err() != nil {
		return nil
	}
	same := w.folds != nil
	if longer.grid, longer.limit = w.grid, slices.Clone(longer.Latest); same {
		longer.folds, longer.style = w.folds, retiming
	}
	start = slices.Clone(start)
	for slot := range start {
		if same && start[slot] == w.Earliest[slot] {
			longer.limit[slot] = start[slot]
		}
		longer.limit[slot] = longer.down(longer.limit[slot])
		start[slot] = min(start[slot], longer.limit[slot])
	}
	budgets := make([]system.Time, len(w.Chains))
	for chain := range budgets {
		budgets[chain] = w.Chains[chain].Budget
	}
	if longer.restart(start, budgets); !longer.walk(w.ctx, longer.Work+work, nil) {
		return nil
	}
	return longer
}

// loosen delays each release that lies right at a producer's finish, by as much as it
// can of a tenth of that producer's response time.
func (w *walker) loosen() {
	for moved := true; moved; {
		moved = false
		for _, l := range w.Links() {
			first, _ := w.Locate(l.Consumer, 0)
			for slot := first; !l.Outranks && slot < first+int32(w.Count(l.Consumer)) && !w.spent(); slot++ {
				j := releases.Job{Slot: slot}
				producer := l.Oldest(j)
				if w.Release[slot] == w.Earliest[slot] || l.Visible(producer) != w.Release[slot] || w.System.Tasks[l.Producer].LET {
					continue
				}
				room := (w.FinishOf(producer) - w.ReleaseOf(producer)) / 10
				for _, by := range []system.Time{room, room / 8, room / 64} {
					if at := w.up(w.Release[slot] + max(by, 1)); at <= w.limit[slot] {
						if w.move(j, at); w.keepIfValid() {
							moved = true
							break
						}
					}
				}
			}
		}
	}
}
