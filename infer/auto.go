package infer

import (
	"context"
	"fmt"
	"math"

	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// defaultSteps is the effort of a search that has no timeout: some seconds.
const defaultSteps = 500_000_000

// proposeSearch is auto with no network.
func proposeSearch(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
	opts.Ranking = RankAtRandom
	return proposeAuto(ctx, s, opts)
}

// proposeAuto runs guided, searches on from its best attempt, and prunes.
func proposeAuto(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
	minimized, err := chainNamed(s, opts.Minimize)
	if err != nil {
		return Proposal{}, err
	}
	if minimized >= 0 {
		budgets := edfsearch.Budgets(s)
		budgets[minimized] = 0
		s = withBudgets(s, budgets)
	}
	st, err := state.NewContext(ctx, s, opts.Tick)
	if opts.Tick > 0 && (err != nil || !st.Schedulable()) {
		return Proposal{}, nil // The verifier says what the grid breaks.
	} else if err != nil {
		return Proposal{}, err
	}
	a := auto{opts: opts, limits: edfsearch.Budgets(s)}
	met := a.start(ctx, st)
	if opts.Relax {
		a.relax(ctx)
	} else if (met || a.meet(ctx)) && minimized >= 0 {
		a.minimize(ctx, minimized)
	}
	if a.search.Best.GaveUp() {
		return Proposal{}, nil
	}
	a.onGrid()
	a.unpruned = int64(a.search.Best.Len())
	a.JLDs = a.search.Prune(ctx, a.limits)
	return a.Proposal, nil
}

// auto builds the proposal for one system.
type auto struct {
	Proposal
	opts   Options
	search *edfsearch.Search
	// limits holds the latency that pruning must keep on each chain.
	limits []system.Time
}

// onGrid limits what is proven to what holds in spite of a tick, or says that it is
// about the grid.
func (a *auto) onGrid() {
	if a.opts.Tick == 0 {
		return
	}
	if a.proof != "" {
		a.proof = fmt.Sprintf("on the grid of the tick, %v, %s", a.opts.Tick, a.proof)
	}
	if a.relaxation != nil {
		a.relaxation.Bound = 1
	}
	if a.minimum != nil {
		a.minimum.Bound = floor.Of(a.search.Best.Layout, a.minimum.Chain)
	}
}

// start makes the guided attempts, and reports whether one of them is valid.
func (a *auto) start(ctx context.Context, st *state.State) bool {
	attempts, steps := a.opts.Attempts, int64(defaultSteps)
	if a.opts.Timeout > 0 {
		steps = math.MaxInt64 / 4
	}
	a.search = edfsearch.New(st, steps)
	if a.shortOf = a.search.TooLarge(); a.shortOf != "" {
		attempts = max(attempts, defaultAttempts)
	}
	var solved bool
	a.search.Best, a.attempts, solved = a.guide(ctx, st, attempts)
	// With nothing added, the system's own JLDs may be what has no split times.
	return solved && (a.search.Best.Len() > 0 || edfsearch.Splittable(st, nil))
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
		a.conflict, a.proof = a.search.Explain(ctx, a.limits)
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
