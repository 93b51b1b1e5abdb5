package edfsearch

import (
	"context"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/system"
)

func (s *Search) question(budgets []system.Time) jldmodel.Question {
	return jldmodel.Question{Bare: s.bare, Budgets: budgets, FreeWindows: s.freeWindows}
}

// TooLarge says why the exact search is skipped, or is empty.
func (s *Search) TooLarge() string {
	if size := s.question(Budgets(s.bare.System)).Size(); size > jldmodel.MaxSize {
		return fmt.Sprintf("the chains hold too many jobs for the exact search (size %d, limit %d)", size, jldmodel.MaxSize)
	}
	return ""
}

// decide runs the exact search within a number of steps.
//
// A task that runs free only for its awkward period may be to blame for a refutation.
// That then counts only if it also holds without such tasks.
func (s *Search) decide(ctx context.Context, budgets []system.Time, steps int64) jldmodel.Verdict {
	q := s.question(budgets)
	verdict := s.ask(ctx, q, steps)
	awkward := func(task int) bool { return jldmodel.Awkward(s.bare.Layout, task) }
	switch {
	case verdict == jldmodel.Exhausted:
		s.Doubt = "found no split times for any " + s.means() + " that meet the budgets"
	case verdict == jldmodel.Infeasible && slices.ContainsFunc(slices.Concat(s.bare.FreeOn...), awkward):
		// The JLDs that it would have with its neighbours in one chain could help any other.
		helps := !s.freeWindows && slices.ContainsFunc(s.bare.System.Chains, func(c system.Chain) bool { return slices.ContainsFunc(c.Tasks, awkward) })
		if q.Optimistic = true; helps || s.ask(ctx, q, steps) != jldmodel.Infeasible {
			s.Doubt = "no " + s.means() + " meet the budgets if the tasks with awkward periods may run at any phase"
			return jldmodel.Exhausted
		}
	}
	return verdict
}

// means names what the search may choose.
func (s *Search) means() string {
	if s.freeWindows {
		return "windows"
	}
	return "JLDs"
}

// ask runs the exact search on one question.
func (s *Search) ask(ctx context.Context, q jldmodel.Question, steps int64) jldmodel.Verdict {
	if s.steps <= 0 || ctx.Err() != nil || q.Size() > jldmodel.MaxSize {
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
			if !q.FreeWindows && !q.Optimistic {
				s.Nearest = search.Nearest()
			}
			return verdict
		}
		if culprits, ok := splits.settle(ctx, search.Solution, q.Budgets); !ok {
			search.Reject(culprits)
			continue
		}
		s.take(search.Solution)
		return jldmodel.Feasible
	}
}
