package infer

import (
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// defaultSteps is the effort of a search that has no timeout: some seconds.
const defaultSteps = 500_000_000

// proposeAuto runs guided, searches on from its best attempt, and prunes.
func proposeAuto(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
	a, err := newAuto(ctx, s, opts)
	if a == nil {
		return Proposal{}, err
	}
	if a.opts.Windows && !opts.KeepMost && !opts.Relax && opts.Minimize == "" {
		return a.either(ctx), nil
	}
	searching, cancel := a.reserve(ctx)
	defer cancel()
	met := a.start(searching)
	switch {
	case opts.KeepMost:
		a.keepMost(searching)
	case opts.Relax:
		a.relax(searching)
	case (met || a.meet(searching)) && a.minimized >= 0:
		a.minimize(searching, a.minimized)
	}
	return a.finish(ctx), nil
}

// newAuto returns nil if there is nothing to search.
func newAuto(ctx context.Context, s *system.System, opts Options) (*auto, error) {
	minimized, err := chainNamed(s, opts.Minimize)
	if err != nil {
		return nil, err
	}
	limits := edfsearch.Budgets(s)
	if minimized >= 0 {
		limits[minimized] = 0
		s = withBudgets(s, limits)
	}
	st, err := state.NewContext(ctx, s, opts.Tick)
	if opts.Tick > 0 && (err != nil || !st.Schedulable()) {
		return nil, nil // The verifier says what the grid breaks.
	} else if err != nil {
		return nil, err
	}
	steps := int64(defaultSteps)
	if opts.Timeout > 0 {
		steps = math.MaxInt64 / 16
	}
	a := &auto{opts: opts, search: edfsearch.New(st, steps), limits: limits, minimized: minimized}
	// A system so large is beyond the exact search too, so nothing is proven of JLDs alone.
	a.opts.Windows = opts.Windows && a.search.TakesWindows()
	if opts.Observer != nil {
		budgets, most := len(slices.DeleteFunc(slices.Clone(limits), func(b system.Time) bool { return b == 0 })), -1
		a.search.Improved = func(met int) {
			if met > most {
				most = met
				opts.Observer.Improved(s, met, budgets)
			}
		}
	}
	return a, nil
}

// tell passes the best table on to the observer.
func (a *auto) tell() {
	if a.search.Improved != nil {
		a.search.Improved(edfsearch.Met(a.search.Best))
	}
}

// finish prunes the best table, and returns the proposal.
func (a *auto) finish(ctx context.Context) Proposal {
	if a.search.Best.GaveUp() {
		return Proposal{}
	}
	a.onGrid()
	a.unpruned = int64(a.search.Best.Len())
	a.JLDs, a.Windows = a.search.Answer(ctx, a.limits)
	return a.Proposal
}

// auto builds the proposal for one system.
type auto struct {
	Proposal
	opts   Options
	search *edfsearch.Search
	// limits holds the latency that pruning must keep on each chain.
	limits []system.Time
	// minimized is the chain to minimize, or -1.
	minimized int
	// refuted is set when JLDs alone are proven not to meet the budgets.
	refuted bool
}

// onGrid limits what is proven to what holds in spite of a tick, or says that it is
// about the grid.
func (a *auto) onGrid() {
	if a.opts.Tick == 0 {
		return
	}
	if a.proof != "" {
		a.proof = onGridOf(a.opts.Tick, a.proof)
	}
	if a.relaxation != nil {
		a.relaxation.Bound = 1
	}
	if a.minimum != nil {
		a.minimum.Bound = floor.Of(a.search.Best.Layout, a.minimum.Chain)
	}
}

// start makes the guided attempts, and reports whether one of them is valid.
func (a *auto) start(ctx context.Context) bool {
	if a.tell(); a.opts.Windows {
		return a.startWindows(ctx)
	}
	attempts := a.opts.Attempts
	if a.shortOf = a.search.TooLarge(); a.shortOf != "" {
		attempts = max(attempts, defaultAttempts)
	}
	return a.attempt(ctx, attempts)
}

// attempt is start with a number of attempts.
func (a *auto) attempt(ctx context.Context, attempts int) (solved bool) {
	a.search.Best, a.attempts, solved = a.guide(ctx, a.search.Best, attempts)
	a.tell()
	// With nothing added, the system's own JLDs may be what has no split times.
	return solved && (a.search.Best.Len() > 0 || edfsearch.Splittable(a.search.Best, nil))
}

// guide makes guided attempts on top of st. It returns the best, the number made, and
// whether that meets every budget.
func (a *auto) guide(ctx context.Context, st *state.State, attempts int) (best *state.State, used int, solved bool) {
	tabled := state.Tabled(st.System)
	if tabled == st.System {
		used, solved = newGuide(st, a.opts).attempts(ctx, attempts)
		return st, used, solved
	}
	best, _ = state.NewContext(ctx, tabled, st.Tick) // Chains do not decide what is enforceable.
	best = best.Fresh(st.Added())
	used, _ = newGuide(best, a.opts).attempts(ctx, attempts)
	best = st.Fresh(best.Added())
	return best, used, best.WithinBudgets()
}

// meet searches for a valid set, and reports whether it found one.
func (a *auto) meet(ctx context.Context) bool {
	switch a.search.Meet(ctx, a.limits) {
	case jldmodel.Feasible:
		return true
	case jldmodel.Infeasible:
		r := a.search.Explain(ctx, a.limits)
		a.conflict, a.proof = r.Chains, r.Reason
		for _, chain := range r.Alone {
			a.drops = append(a.drops, Drop{Chain: chain, Cause: ImpossibleForJLDs})
		}
	case jldmodel.Exhausted:
		a.shortOf = a.search.Doubt
	case jldmodel.Open:
		if a.shortOf == "" && ctx.Err() == nil {
			a.shortOf = "the search used up its default effort; a timeout lets it run longer"
		}
	}
	a.salvage(ctx)
	return false
}

// salvage completes the search's nearest miss, and keeps it if it beats the best
// attempt.
func (a *auto) salvage(ctx context.Context) {
	if st := a.search.Closest; st != nil && shortfallOf(st).less(shortfallOf(a.search.Best)) {
		a.search.Best = st
	}
	if len(a.search.Nearest) == 0 {
		return
	}
	st := a.search.Best.Fresh(a.search.Nearest)
	if !st.Schedulable() {
		return
	}
	if st, _, _ = a.guide(ctx, st, 1); shortfallOf(st).less(shortfallOf(a.search.Best)) && edfsearch.Splittable(st, st.Added()) {
		a.search.Best = st
	}
}
