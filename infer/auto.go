package infer

import (
	"context"
	"fmt"
	"math"

	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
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
	st, err := state.New(s)
	if err != nil {
		return Proposal{}, err
	}
	a := auto{opts: opts, limits: edfsearch.Budgets(s)}
	met := a.start(ctx, st)
	if opts.Relax {
		a.relax(ctx)
	} else if (met || a.meet(ctx)) && minimized >= 0 {
		a.minimize(ctx, minimized)
	}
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

// start makes the guided attempts, and reports whether one of them is valid.
func (a *auto) start(ctx context.Context, st *state.State) bool {
	attempts, steps := a.opts.Attempts, int64(defaultSteps)
	if a.opts.Timeout > 0 {
		steps = math.MaxInt64 / 4
	}
	if size := jldmodel.Size(st.Layout); size > jldmodel.MaxSize {
		attempts = max(attempts, defaultAttempts)
		a.shortOf = fmt.Sprintf("the chains hold too many jobs for the exact search (size %d, limit %d)", size, jldmodel.MaxSize)
	}
	guide := newGuide(st, a.opts)
	used, solved := guide.attempts(ctx, attempts)
	a.attempts, a.search = used, edfsearch.New(st, steps)
	// With nothing added, the system's own JLDs may be what has no split times.
	return solved && (st.Len() > 0 || guide.splittable())
}

// meet searches for a valid set, and reports whether it found one.
func (a *auto) meet(ctx context.Context) bool {
	switch a.search.Meet(ctx, a.limits) {
	case jldmodel.Feasible:
		return true
	case jldmodel.Infeasible:
		a.conflict, a.proof = a.search.Explain(ctx, a.limits)
	case jldmodel.Exhausted:
		a.shortOf = "found no split times for any JLDs that meet the budgets"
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
	st := state.Load(a.search.Best.System, a.search.Nearest)
	if !st.Schedulable() {
		return
	}
	guide := newGuide(st, a.opts)
	if guide.attempts(ctx, 1); shortfallOf(st).less(shortfallOf(a.search.Best)) && guide.splittable() {
		a.search.Best = st
	}
}
