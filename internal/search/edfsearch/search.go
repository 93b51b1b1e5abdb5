// Package edfsearch turns the exact search, and the local search for windows, into
// answers: few JLDs and windows that meet the budgets, the chains that are to blame when
// none can, the least budgets that can be met, or the most of them.
//
// Start with [Search.Meet]. exact.go and windows.go run the two searches. conflict.go
// explains a refutation, lower.go bisects on budgets, and keep.go chooses among them.
package edfsearch

import (
	"context"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/search/prune"
	"github.com/jldsynth/jldsynth/internal/search/windowsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A Search holds the best table so far for one system, and the effort left.
type Search struct {
	// Best is replaced whenever a search succeeds.
	Best *state.State
	// Nearest is where the last search that did not succeed came furthest.
	Nearest []jobs.Precedence
	// Doubt says why the last search that was exhausted proves nothing.
	Doubt string
	// Closest is the table with which the local search last met the most budgets.
	Closest *state.State
	// Improved, if set, hears how many budgets each table that is found meets.
	Improved func(met int)

	// bare has no windows but the system's own. Precedences added to it do not count.
	bare        *state.State
	freeWindows bool
	walkers     int
	seed        uint64
	steps       int64
}

// New returns a search that starts from st and takes at most about so many steps.
// The system's own JLDs must overload no core.
func New(st *state.State, steps int64) *Search { return &Search{Best: st, bare: st, steps: steps} }

// Budgets returns the budget of each chain of s, or 0 where it has none.
func Budgets(s *system.System) []system.Time {
	budgets := make([]system.Time, len(s.Chains))
	for i, c := range s.Chains {
		budgets[i] = c.Budget
	}
	return budgets
}

// Meet looks for a table that meets budgets, with all the effort left. After
// jldmodel.Feasible it is in Best.
func (s *Search) Meet(ctx context.Context, budgets []system.Time) jldmodel.Verdict {
	return s.meet(ctx, budgets, s.steps)
}

// Spent reports whether the effort is used up, or no search can take the system.
func (s *Search) Spent(ctx context.Context) bool {
	return s.steps <= 0 || ctx.Err() != nil || s.TooLarge() != "" && !s.walkable(Budgets(s.bare.System))
}

// meet is Meet within a number of steps.
func (s *Search) meet(ctx context.Context, budgets []system.Time, steps int64) jldmodel.Verdict {
	if s.freeWindows {
		return s.meetByWindows(ctx, budgets, steps)
	}
	return s.decide(ctx, budgets, steps)
}

// take makes st the best table.
func (s *Search) take(st *state.State) {
	if s.Best = st; s.Improved != nil {
		s.Improved(Met(st))
	}
}

// Met returns how many of its system's budgets st meets.
func Met(st *state.State) (n int) {
	for chain, c := range st.System.Chains {
		if c.Budget > 0 && st.Excess(chain) == 0 {
			n++
		}
	}
	return n
}

// Answer returns few JLDs and windows in place of Best's, for the limits of Prune.
func (s *Search) Answer(ctx context.Context, limits []system.Time) ([]system.JLD, []system.Window) {
	if len(s.Best.System.Windows) == len(s.bare.System.Windows) {
		return s.Prune(ctx, limits), nil
	}
	patient, cancel := s.Best.Patience()
	defer cancel()
	if limits = s.kept(limits); s.Small() {
		s.makeRoom(ctx, limits)
	}
	s.Best = windowsearch.Widen(patient, s.bare, s.Best, limits)
	// A trade may order two jobs on different cores, for which the windows hold no split time.
	jlds := s.prune(ctx, limits, len(s.bare.Cores) == 1 && !slices.ContainsFunc(s.bare.System.Tasks, func(t system.Task) bool { return t.LET }))
	return jlds, windowsearch.Share(patient, s.bare, s.Best, limits)
}

// kept raises each limit that Best is over to its latency.
func (s *Search) kept(limits []system.Time) []system.Time {
	limits = slices.Clone(limits)
	for chain, limit := range limits {
		if limit > 0 {
			limits[chain] = max(limit, s.Best.Latency(chain))
		}
	}
	return limits
}

// Prune returns few JLDs in place of Best's. Each chain stays within its entry of
// limits, or, if it is over that, no worse than it is.
func (s *Search) Prune(ctx context.Context, limits []system.Time) []system.JLD {
	return s.prune(ctx, limits, true)
}

func (s *Search) prune(ctx context.Context, limits []system.Time, trade bool) []system.JLD {
	st, limits := s.Best, s.kept(limits)
	// An answer found at the last moment is still worth a plain pruning.
	const grace = 100 * time.Millisecond
	lenient, cancel := parallel.WithGrace(ctx, grace)
	defer cancel()

	sets := [][]jobs.Precedence{st.Added()}
	prune.Drop(lenient, st, limits)
	sets = append(sets, st.Added())
	if trade {
		prune.Trade(ctx, st, limits)
		prune.Drop(lenient, st, limits)
		sets = append(sets, st.Added())
	}
	// The verifier may miss split times for a smaller set, though it found them for
	// a larger one.
	for len(sets) > 1 && !Splittable(st, sets[len(sets)-1]) {
		sets = sets[:len(sets)-1]
	}
	return st.Fold(sets[len(sets)-1])
}
