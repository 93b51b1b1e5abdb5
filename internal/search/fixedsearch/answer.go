package fixedsearch

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// The bounds on the work of tidying.
const (
	// passWork is for each pass over the jobs, whose work grows with their square.
	passWork = 50_000_000
	// thinWork is for the search for fewer moved releases.
	thinWork = 10_000_000
	// probeWork is for each factor on the WCETs of a small system.
	probeWork = 100_000
)

// An Answer is what a table adds to its system.
type Answer struct {
	// Windows holds every moved release, and JLDs the orders that they are moved for.
	Windows []system.Window
	JLDs    []system.JLD
	// Unpruned counts the precedences that the moved releases bring about on the chains.
	Unpruned int64
}

// Answer tidies the best table, which must be schedulable, and ends the search. Each
// chain stays within its entry of limits, unless that is 0, or if it is over that, no
// worse than it is. Once ctx has ended, it only drops what is plainly not needed, and
// once the context of [New] has, not even that.
func (s *Search) Answer(ctx context.Context, limits []system.Time) Answer {
	limits = slices.Clone(limits)
	for chain, limit := range limits {
		if limit > 0 {
			limits[chain] = max(limit, s.Latency(chain))
		}
	}
	w := s.lanes[0].walker
	s.lanes = [2]*lane{}
	if w.restart(s.best.releases, limits); s.ctx.Err() != nil {
		return Answer{Windows: w.FoldWindows(s.best.releases, nil)}
	}
	// A ranker and its hooks are for meeting budgets, not for tidying.
	w.opts, w.ranker = Options{Seed: w.opts.Seed, Tick: w.opts.Tick}, &ByGap{}
	w.allow(s.ctx, passWork)
	w.takeBack(1)
	// A table with no slack at all breaks at the least overhead, so some comes first.
	w.ctx = ctx
	probe := min(probeWork+50*s.size, passWork/10)
	if longer := w.lengthened(s.ctx, w.Release, bisect.Unity+1, 10*probe); longer != nil {
		longer.tidy(ctx)
		w = longer.share(s.ctx, probe)
	} else {
		w.tidy(ctx)
	}
	w.allow(ctx, passWork)
	w.loosen()
	a := Answer{Windows: w.FoldWindows(w.Release, nil)}
	w.allow(s.ctx, passWork)
	gains := w.gains()
	var needed []jobs.Precedence
	for _, g := range w.prune(gains) {
		p := jobs.Precedence{Pred: g.link.Producer, Succ: g.link.Consumer}
		_, p.PredIndex = w.Job(g.fresh.Slot, g.fresh.Shift)
		_, p.SuccIndex = w.Job(g.slot, 0)
		needed = append(needed, p)
	}
	a.JLDs, a.Unpruned = w.Fold(needed), int64(len(gains))
	return a
}

// tidy makes a valid table move few releases, and repeat soon.
func (w *walker) tidy(ctx context.Context) {
	w.allow(ctx, thinWork)
	w.takeBack(1)
	w.thin()
	w.allow(ctx, passWork)
	w.takeBack(4)
	w.allow(ctx, passWork)
	w.folds = w.fold()
}

// A gain is a job that reads a fresher job than it would with its own release, or
// with all releases, unmoved.
type gain struct {
	link         *releases.Link
	slot         int32
	fresh, stale releases.Job
}

// gains returns the gains that JLDs can name, link by link.
func (w *walker) gains() (gains []gain) {
	for slot, release := range w.Earliest {
		w.Set(int32(slot), release)
	}
	w.Update()
	var all []gain
	for _, l := range w.Links() {
		first, _ := w.Locate(l.Consumer, 0)
		for slot := first; len(l.Through) == 0 && slot < first+int32(w.Count(l.Consumer)); slot++ {
			all = append(all, gain{link: l, slot: slot, stale: l.Oldest(releases.Job{Slot: slot})})
		}
	}
	if w.Undo(); w.ctx.Err() != nil {
		return nil
	}
	for _, g := range all {
		if unmoved := w.OldestAt(g.link, w.Earliest[g.slot]); w.ReleaseOf(unmoved) < w.ReleaseOf(g.stale) {
			g.stale = unmoved
		}
		if g.fresh = g.link.Oldest(releases.Job{Slot: g.slot}); w.ReleaseOf(g.fresh) > w.ReleaseOf(g.stale) {
			gains = append(gains, g)
		}
	}
	return gains
}

// prune returns the gains that the budgets rest on. It tries to do without all of one
// link's, and then without each. It leaves the table with no meaning.
func (w *walker) prune(gains []gain) (needed []gain) {
	without := func(gains []gain) bool {
		if w.spent() {
			return false
		}
		for _, g := range gains {
			w.Suppose(g.link, g.slot, g.stale)
		}
		return w.keepIfValid()
	}
	for len(gains) > 0 {
		n := 1
		for n < len(gains) && gains[n].link == gains[0].link {
			n++
		}
		if !without(gains[:n]) {
			needed = append(needed, gains[:n]...)
		}
		gains = gains[n:]
	}
	return slices.DeleteFunc(needed, func(g gain) bool { return without([]gain{g}) })
}
