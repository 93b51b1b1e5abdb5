package infer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/internal/running/parallel"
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
	// tidyTime is about what tidying takes for each unit of a table's size.
	tidyTime = 50 * time.Microsecond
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
	whole := jobs.NewLayout(withBudgets(s, limits))
	run := fixedRun{opts: opts, whole: whole, limits: limits, minimized: minimized}
	options := searchOptions(ctx, s, whole, opts)
	if short, complete := fixedsearch.Shorten(whole, minimized); short != nil && run.shortcut(ctx, short, complete, &options) {
		return run.Proposal, nil
	}
	run.propose(ctx, whole, options)
	return run.Proposal, nil
}

// shortcut searches a shortened system, and reports whether that settles the proposal. If
// not, it has used at most half of the effort, and sets the options to go on from there.
func (f *fixedRun) shortcut(ctx context.Context, short *jobs.Layout, complete bool, options *fixedsearch.Options) bool {
	first, last := *f, releases.Size(f.whole) > fixedsearch.MaxSize
	if !last {
		var cancel context.CancelFunc
		ctx, cancel = sooner(ctx, func(left time.Duration) time.Duration { return left / 2 })
		defer cancel()
		options.Work /= 2
	}
	o := *options
	if o.Start = nil; !complete {
		o.Improved = nil
		first.opts.Relax, first.minimized, first.limits = false, -1, edfsearch.Budgets(short.System)
	}
	if best := first.propose(ctx, short, o); complete && (best || last) {
		f.Proposal = first.Proposal
		return true
	}
	if f.JLDs, f.Windows = first.JLDs, first.Windows; len(f.Windows) > 0 && !last {
		options.Start, _ = jobs.NewLayout(f.whole.System.WithWindows(f.Windows)).Windows()
	}
	return false
}

// searchOptions returns the options of the search for s, whose layout is l.
func searchOptions(ctx context.Context, s *system.System, l *jobs.Layout, opts Options) fixedsearch.Options {
	o := fixedsearch.Options{Seed: opts.Seed, Tick: opts.Tick, KeepMost: opts.KeepMost, Work: defaultWork}
	if opts.Timeout > 0 {
		o.Work = math.MaxInt64 / 4
	}
	opts.steer(&o)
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
	opts   Options
	whole  *jobs.Layout
	search *fixedsearch.Search
	// limits holds the latency that tidying must keep on each chain.
	limits    []system.Time
	minimized int // a chain, or -1
}

// propose searches l, which is the whole system or a shortened one. It reports whether
// no other search could do better.
func (f *fixedRun) propose(ctx context.Context, l *jobs.Layout, options fixedsearch.Options) (best bool) {
	size := releases.Size(l)
	if size > fixedsearch.MaxSize {
		f.shortOf = fmt.Sprintf("the system holds too many jobs for the search (size %d, limit %d)", size, fixedsearch.MaxSize)
		return false
	}
	lenient, cancel := parallel.WithGrace(ctx, pruneGrace)
	defer cancel()
	if f.search = fixedsearch.New(lenient, l, options); f.search == nil {
		return false
	}
	// A search that may well run to the end leaves some time for tidying its table.
	searching := ctx
	if f.opts.KeepMost || f.opts.Relax || f.minimized >= 0 {
		searching, cancel = sooner(ctx, func(left time.Duration) time.Duration { return min(left/16, tidyTime*time.Duration(size)) })
		defer cancel()
	}
	f.limits = slices.Clone(f.limits)
	switch {
	case f.opts.Relax:
		f.relax(searching)
		best = f.search.Schedulable() && (f.relaxation == nil || f.relaxation.Factor == f.relaxation.Bound)
	case !f.search.Meet(searching, math.MaxInt64):
		if f.opts.Timeout == 0 && f.search.Work() >= options.Work {
			f.shortOf = "the search used up its default effort; a timeout lets it run longer"
		}
	case f.minimized >= 0:
		latency, bound := bisect.Minimize(searching, f.search, f.limits, f.minimized,
			fixedsearch.Resolution(l.System, f.opts.Tick), floor.Of(f.whole, f.minimized))
		f.limits[f.minimized], f.minimum, best = latency, &Minimum{Chain: f.minimized, Bound: bound}, latency == bound
	default:
		best = true
	}
	if f.search.Schedulable() {
		f.answer(ctx)
	}
	return best
}

func (f *fixedRun) answer(ctx context.Context) {
	for chain, limit := range f.limits {
		if f.opts.KeepMost && f.search.Latency(chain) > limit {
			f.limits[chain] = 0
		}
	}
	a := f.search.Answer(ctx, f.limits)
	f.JLDs, f.Windows, f.unpruned, f.attempts = a.JLDs, a.Windows, a.Unpruned, 1
}

func (f *fixedRun) relax(ctx context.Context) {
	floors := floor.OverBudget(ctx, f.whole)
	least := max(bisect.Unity, bisect.Factor(f.limits, func(chain int) system.Time { return floors[chain] }))
	// Many systems need no relaxing, and bisecting down to that is the long way.
	const firstWork = 20_000_000
	for f.search.Meet(ctx, firstWork); !f.search.Schedulable(); f.search.Meet(ctx, firstWork) {
		if f.search.Spent(ctx) || f.whole.Slots() == 0 {
			return
		}
	}
	if factor, bound := bisect.Relax(ctx, f.search, f.limits, least); factor > bisect.Unity {
		f.limits = bisect.Relaxed(f.limits, factor)
		f.budgets = f.limits
		f.relaxation = &Relaxation{Factor: float64(factor) / bisect.Unity, Bound: float64(bound) / bisect.Unity}
	}
}
