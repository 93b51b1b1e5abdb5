// Package fixedsearch looks for releases under which fixed priorities meet a system's
// budgets. It is a local search, and proves nothing.
//
// Start with [Search]. list.go lists the moves for a late path, ranking.go chooses one,
// apply.go makes it, and walk.go decides by cost.go whether to keep it. mend.go makes a
// table schedulable to begin with, and lanes.go searches on two threads. answer.go tidies
// the best table, with thin.go and share.go.
package fixedsearch

import (
	"context"
	"math"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// MaxSize is the greatest [releases.Size] that a search may have.
const MaxSize = 1_500_000

// Options set up a search.
type Options struct {
	Seed uint64
	// Work bounds the effort, in units of a few nanoseconds. See [releases.Table].
	Work int64
	// KeepMost lets the search give up on stubborn chains, to meet the greatest weight.
	KeepMost bool
	// Tick, if not zero, keeps every release on this grid.
	Tick system.Time
	// NewRanker returns the ranker for one goroutine. Nil means [ByGap].
	NewRanker func() Ranker
	// Tried, if set, hears of each move that the ranker chose, while the table has it: by
	// how much it raised the cost, which is +Inf if a job is late, and whether the table is
	// now good enough to keep. If not, some moves may follow for the chains that it hurt.
	// Ended then hears whether all of them are kept or undone. With Tried, the search runs
	// on one goroutine.
	Tried func(step *Step, chosen int, change float64, accepted bool)
	Ended func(kept bool)
	// Improved, if set, hears how many budgets the best table meets.
	Improved func(met, budgets int)
	// Start, if set, holds the release of each slot to start from.
	Start []system.Time

	// worth holds each chain's importance over the mean.
	worth []float64
}

// A Search holds the best table so far for one system, and the effort left.
type Search struct {
	ctx   context.Context
	opts  Options
	size  int64
	lanes [2]*lane
	// best is the best table for budgets, or for those of the last probe that met them.
	best    record
	budgets []system.Time
	work    int64
}

// New returns a search for a system none of whose cores has a load over 1. Its tables
// are kept up to date only while ctx lasts, so the contexts of its methods must end
// first. New returns nil if ctx has ended already.
func New(ctx context.Context, l *jobs.Layout, opts Options) *Search {
	s := &Search{ctx: ctx, size: releases.Size(l), work: opts.Work}
	sum := math.SmallestNonzeroFloat64
	for _, c := range l.System.Chains {
		s.budgets, sum = append(s.budgets, c.Budget), sum+c.Importance()
	}
	for _, c := range l.System.Chains {
		opts.worth = append(opts.worth, c.Importance()/sum*float64(len(s.budgets)))
	}
	first := &lane{walker: newWalker(ctx, l, opts, 0)}
	if ctx.Err() == nil {
		first.Load(opts.Start)
	}
	if s.opts, s.lanes[0] = opts, first; ctx.Err() != nil {
		return nil
	}
	first.best.improve(first.Table)
	s.consider(&first.best)
	return s
}

// Meet searches for the system's budgets with at most so much of the work left, and
// reports whether it met them all. If not, the best table meets the greatest weight.
func (s *Search) Meet(ctx context.Context, work int64) bool {
	s.run(ctx, work, s.budgets, s.consider)
	return s.best.valid()
}

// Probe implements [bisect.Search]. Some table must be schedulable.
func (s *Search) Probe(ctx context.Context, budgets []system.Time, work int64) bisect.Outcome {
	s.lanes[0].restart(s.best.releases, budgets)
	found := s.run(ctx, work, budgets, func(*record) {})
	if found.valid() {
		s.best = found.clone()
		return bisect.Met
	} else if s.lanes[0].stuck() {
		return bisect.Exhausted
	}
	return bisect.Open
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

// consider keeps a table if it is the best so far.
func (s *Search) consider(r *record) {
	if !r.found || s.best.found && !r.less(s.best.score) {
		return
	}
	if s.opts.Improved != nil && (!s.best.found || r.missed != s.best.missed) {
		budgets := 0
		for _, budget := range s.budgets {
			budgets += int(min(budget, 1))
		}
		s.opts.Improved(budgets-r.missed, budgets)
	}
	s.best = r.clone()
}
