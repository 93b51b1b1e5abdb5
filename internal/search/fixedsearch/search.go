// Package fixedsearch looks for releases under which fixed priorities meet a system's
// budgets. It is a local search, and proves nothing.
//
// Start with [Search]. moves.go lists the moves for a late path, apply.go makes one, and
// walk.go decides whether to keep it. mend.go makes a table schedulable to begin with.
package fixedsearch

import (
	"context"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// MaxSize is the greatest [releases.Size] that a search may have.
const MaxSize = 1_500_000

// Options set up a search.
type Options struct {
	Seed uint64
	// Work bounds the effort, in units of a few nanoseconds. See [releases.Table].
	Work int64
	// Tick, if not zero, keeps every release on this grid.
	Tick system.Time
	// NewRanker returns the ranker for one goroutine. Nil means [ByGap].
	NewRanker func() Ranker
	// Tried, if set, hears of each move that the ranker chose: by how much it raised the
	// cost, which is +Inf if a job is late, and whether it is kept. The table still has it.
	Tried func(step *Step, chosen int, change float64, accepted bool)
	// Improved, if set, hears how many budgets the best table meets.
	Improved func(met, budgets int)
	// Start, if set, holds the release of each slot to start from.
	Start []system.Time
}

// A Search holds the best table so far for one system, and the effort left.
type Search struct {
	opts Options
	w    *walker
	// best has the releases of the best table, once some table is schedulable.
	best    record
	budgets []system.Time
	work    int64
}

// New returns a search for a system none of whose cores has a load over 1. Its tables
// are kept up to date only while ctx lasts, so the contexts of its methods must end
// first. New returns nil if ctx has ended already.
func New(ctx context.Context, l *jobs.Layout, opts Options) *Search {
	s := &Search{opts: opts, w: newWalker(ctx, l, opts, 0), work: opts.Work}
	if ctx.Err() != nil {
		return nil
	}
	for _, c := range l.System.Chains {
		s.budgets = append(s.budgets, c.Budget)
	}
	s.consider(s.w)
	return s
}

// Meet searches for the system's budgets with at most so much of the work left, and
// reports whether it met them all. If not, the best table meets the greatest weight.
func (s *Search) Meet(ctx context.Context, work int64) bool {
	start := s.w.Work
	s.w.walk(ctx, start+min(work, s.work), func() { s.consider(s.w) })
	s.work -= s.w.Work - start
	return s.best.found && s.best.missed == 0
}

// Probe implements [bisect.Search]. Some table must be schedulable.
func (s *Search) Probe(ctx context.Context, budgets []system.Time, work int64) bisect.Outcome {
	s.w.restart(s.best.releases, budgets)
	start := s.w.Work
	met := s.w.walk(ctx, start+min(work, s.work), func() {})
	if s.work -= s.w.Work - start + 1; !met {
		return bisect.Open
	}
	s.best.take(s.w.Table)
	return bisect.Met
}

// Latency returns a chain's latency in the best table.
func (s *Search) Latency(chain int) system.Time { return s.best.latencies[chain] }

// Spent reports whether the work is used up, or ctx has ended.
func (s *Search) Spent(ctx context.Context) bool { return s.work <= 0 || ctx.Err() != nil }

// Work returns the work done so far.
func (s *Search) Work() int64 { return s.opts.Work - s.work }

// Schedulable reports whether the search has come to any schedulable table.
func (s *Search) Schedulable() bool { return s.best.found }

// Releases returns each slot's release in the best table.
func (s *Search) Releases() []system.Time { return s.best.releases }

// consider keeps a walker's table if it is the best so far.
func (s *Search) consider(w *walker) {
	first, missed := !s.best.found, s.best.missed
	if !s.best.improve(w.Table) || s.opts.Improved == nil || !first && missed == s.best.missed {
		return
	}
	budgets := 0
	for _, budget := range s.budgets {
		budgets += int(min(budget, 1))
	}
	s.opts.Improved(budgets-s.best.missed, budgets)
}
