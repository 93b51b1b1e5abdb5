package infer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

const (
	// defaultWork is the effort of a search for releases that has no timeout: some seconds.
	defaultWork = 1_000_000_000
	// pruneGrace is how long pruning may go on after the context has ended.
	pruneGrace = 100 * time.Millisecond
)

// proposeFixed searches for releases under fixed priorities.
func proposeFixed(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
	minimized, err := chainNamed(s, opts.Minimize)
	if err != nil {
		return Proposal{}, err
	}
	limits := edfsearch.Budgets(s)
	if minimized >= 0 {
		limits[minimized] = 0
	}
	l := jobs.NewLayout(withBudgets(s, limits))
	if size := releases.Size(l); size > fixedsearch.MaxSize {
		return Proposal{shortOf: fmt.Sprintf("the system holds too many jobs for the search (size %d, limit %d)", size, fixedsearch.MaxSize)}, nil
	}
	lenient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(pruneGrace, cancel) })()

	f := fixedRun{layout: l, limits: limits, search: fixedsearch.New(lenient, l, searchOptions(ctx, s, l, opts))}
	if f.search == nil {
		return Proposal{}, nil
	}
	// A search that runs to the end leaves some time for tidying its table.
	searching := ctx
	if deadline, ok := ctx.Deadline(); ok {
		searching, cancel = context.WithDeadline(ctx, deadline.Add(-time.Until(deadline)/25))
		defer cancel()
	}
	switch {
	case opts.Relax:
		f.relax(searching)
	case !f.search.Meet(searching, math.MaxInt64):
		if searching.Err() == nil {
			f.shortOf = "the search used up its default effort; a timeout lets it run longer"
		} else {
			defer func() { <-ctx.Done() }() // so that the result says that it timed out
		}
	case minimized >= 0:
		f.minimum = &Minimum{Chain: minimized}
		f.limits[minimized], f.minimum.Bound = bisect.Minimize(searching, f.search, limits, minimized,
			fixedsearch.Resolution(s, opts.Tick), floor.Of(l, minimized))
	}
	if !f.search.Schedulable() {
		return f.Proposal, nil
	}
	for chain, limit := range f.limits {
		if opts.KeepMost && f.search.Latency(chain) > limit {
			f.limits[chain] = 0
		}
	}
	a := f.search.Answer(ctx, lenient, f.limits)
	f.JLDs, f.Windows, f.unpruned, f.attempts = a.JLDs, a.Windows, a.Unpruned, 1
	return f.Proposal, nil
}

// searchOptions returns the options of the search for s, whose layout is l.
func searchOptions(ctx context.Context, s *system.System, l *jobs.Layout, opts Options) fixedsearch.Options {
	o := fixedsearch.Options{Seed: opts.Seed, Tick: opts.Tick, KeepMost: opts.KeepMost, Work: defaultWork}
	o.NewRanker = nil // the ranking that needs no network
	if opts.Timeout > 0 {
		o.Work = math.MaxInt64 / 4
	}
	if opts.Observer != nil {
		o.Improved = func(met, budgets int) { opts.Observer.Improved(s, met, budgets) }
	}
	// The verifier's releases for the system's own JLDs are a schedulable start.
	if len(s.JLDs) > 0 {
		bare := *s
		bare.Chains = nil
		if windows, err := verify.Pin(ctx, &bare, opts.Tick); err == nil {
			o.Start, _ = jobs.NewLayout(l.System.WithWindows(windows)).Windows()
		}
	}
	return o
}

// A fixedRun builds the proposal for one system.
type fixedRun struct {
	Proposal
	layout *jobs.Layout
	search *fixedsearch.Search
	// limits holds the latency that tidying must keep on each chain.
	limits []system.Time
}

func (f *fixedRun) relax(ctx context.Context) {
	floors := floor.OverBudget(ctx, f.layout)
	least := max(bisect.Unity, bisect.Factor(f.limits, func(chain int) system.Time { return floors[chain] }))
	// Many systems need no relaxing, and bisecting down to that is the long way.
	const firstWork = 20_000_000
	for f.search.Meet(ctx, firstWork); !f.search.Schedulable(); f.search.Meet(ctx, firstWork) {
		if f.search.Spent(ctx) {
			return
		}
	}
	if factor, bound := bisect.Relax(ctx, f.search, slices.Clone(f.limits), least); factor > bisect.Unity {
		f.limits = bisect.Relaxed(f.limits, factor)
		f.budgets = f.limits
		f.relaxation = &Relaxation{Factor: float64(factor) / bisect.Unity, Bound: float64(bound) / bisect.Unity}
	}
}
