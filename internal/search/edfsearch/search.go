// Package edfsearch turns the exact search into answers: few JLDs that meet the
// budgets, the chains that are to blame when none can, or the least budgets that
// can be met.
//
// Start with [Search.Meet]. conflict.go explains a refutation, and lower.go
// bisects on budgets.
package edfsearch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/search/prune"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A Search holds the best precedences so far for one system, and the effort left.
type Search struct {
	// Best is replaced whenever a search succeeds.
	Best *state.State
	// Nearest is where the last search that did not succeed came furthest.
	Nearest []jobs.Precedence
	// Doubt says why the last search that was exhausted proves nothing.
	Doubt string
	steps int64
}

// New returns a search that starts from st and takes at most about so many steps.
// The system's own JLDs must overload no core.
func New(st *state.State, steps int64) *Search { return &Search{Best: st, steps: steps} }

// Budgets returns the budget of each chain of s, or 0 where it has none.
func Budgets(s *system.System) []system.Time {
	budgets := make([]system.Time, len(s.Chains))
	for i, c := range s.Chains {
		budgets[i] = c.Budget
	}
	return budgets
}

// Meet looks for precedences that meet budgets, with all the effort left. After
// jldmodel.Feasible they are in Best.
func (s *Search) Meet(ctx context.Context, budgets []system.Time) jldmodel.Verdict {
	return s.meet(ctx, budgets, s.steps)
}

func (s *Search) spent(ctx context.Context) bool {
	return s.steps <= 0 || ctx.Err() != nil || s.TooLarge() != ""
}

// TooLarge says why the exact search is skipped, or is empty.
func (s *Search) TooLarge() string {
	if size := (jldmodel.Question{Bare: s.Best, Budgets: Budgets(s.Best.System)}).Size(); size > jldmodel.MaxSize {
		return fmt.Sprintf("the chains hold too many jobs for the exact search (size %d, limit %d)", size, jldmodel.MaxSize)
	}
	return ""
}

// meet is Meet within a number of steps.
//
// A task that runs free only for its awkward period may be to blame for a refutation.
// That then counts only if it also holds without such tasks.
func (s *Search) meet(ctx context.Context, budgets []system.Time, steps int64) jldmodel.Verdict {
	q := jldmodel.Question{Bare: s.Best, Budgets: budgets}
	verdict := s.ask(ctx, q, steps)
	if present, inChain := awkward(s.Best.Layout); verdict == jldmodel.Infeasible && present {
		// The JLDs that it would have with its neighbours could help any chain.
		if q.Optimistic = true; inChain || s.ask(ctx, q, steps) != jldmodel.Infeasible {
			s.Doubt = "no JLDs meet the budgets if the tasks with awkward periods may run at any phase"
			return jldmodel.Exhausted
		}
	} else if verdict == jldmodel.Exhausted {
		s.Doubt = "found no split times for any JLDs that meet the budgets"
	}
	return verdict
}

// awkward reports whether a system has an awkward task, and whether a chain does.
func awkward(l *jobs.Layout) (present, inChain bool) {
	is := func(task int) bool { return jldmodel.Awkward(l, task) }
	return slices.ContainsFunc(slices.Concat(l.FreeOn...), is),
		slices.ContainsFunc(l.System.Chains, func(c system.Chain) bool { return slices.ContainsFunc(c.Tasks, is) })
}

// ask runs the exact search on one question.
func (s *Search) ask(ctx context.Context, q jldmodel.Question, steps int64) jldmodel.Verdict {
	if s.spent(ctx) {
		return jldmodel.Open
	}
	search := jldmodel.New(ctx, q, s.Best)
	if search == nil {
		return jldmodel.Open
	}
	splits := splitter{}
	defer func() { s.steps -= search.Steps() + splits.steps }()
	for {
		verdict := search.Run(ctx, min(steps, s.steps)-splits.steps)
		if verdict != jldmodel.Feasible {
			s.Nearest = search.Nearest()
			return verdict
		}
		if culprits, ok := splits.settle(ctx, search.Solution, q.Budgets); !ok {
			search.Reject(culprits)
			continue
		}
		s.Best = search.Solution
		return jldmodel.Feasible
	}
}

// Prune returns few JLDs in place of Best's. Each chain stays within its entry of
// limits, or, if it is over that, no worse than it is.
func (s *Search) Prune(ctx context.Context, limits []system.Time) []system.JLD {
	st, limits := s.Best, slices.Clone(limits)
	for chain, limit := range limits {
		if limit > 0 {
			limits[chain] = max(limit, st.Latency(chain))
		}
	}
	// An answer found at the last moment is still worth a plain pruning.
	const grace = 100 * time.Millisecond
	lenient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()

	sets := [][]jobs.Precedence{st.Added()}
	prune.Drop(lenient, st, limits)
	sets = append(sets, st.Added())
	prune.Trade(ctx, st, limits)
	prune.Drop(lenient, st, limits)
	sets = append(sets, st.Added())
	// The verifier may miss split times for a smaller set, though it found them for
	// a larger one.
	for len(sets) > 1 && !Splittable(st, sets[len(sets)-1]) {
		sets = sets[:len(sets)-1]
	}
	return st.Fold(sets[len(sets)-1])
}
