package fixedsearch_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

func suite(tb testing.TB, name string, count int) []*system.System {
	tb.Helper()
	recipe, err := generate.Suite(name)
	systems := make([]*system.System, count)
	for i := 0; i < count && err == nil; i++ {
		systems[i], err = recipe.System(generate.Validation, 9, i)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return systems
}

func budgets(s *system.System) (all []system.Time) {
	for _, c := range s.Chains {
		all = append(all, c.Budget)
	}
	return all
}

// check verifies s with the search's answer, and returns both.
func check(t *testing.T, s *system.System, search *fixedsearch.Search) (*verify.Result, fixedsearch.Answer) {
	t.Helper()
	a := search.Answer(t.Context(), budgets(s))
	result, err := verify.Check(s.WithJLDs(a.JLDs).WithWindows(a.Windows))
	if err != nil || !result.Schedulable {
		t.Fatalf("%s: the answer is not schedulable: %+v, %v", s.Name, result, err)
	}
	return result, a
}

func TestFindsPlantedTablesOfTheWholeModel(t *testing.T) {
	shape, missed, moved := oracle.Small, 0, 0
	shape.Solvable = true
	for seed := range uint64(150) {
		s := oracle.RandomECU(seed, shape, system.FixedPriority)
		search := fixedsearch.New(t.Context(), jobs.NewLayout(s), fixedsearch.Options{Seed: seed, Work: 5_000_000})
		met := search.Meet(t.Context(), math.MaxInt64)
		result, a := check(t, s, search)
		if moved += min(len(a.Windows), 1); met && !result.Valid {
			t.Fatalf("%s: the answer is not valid: %s", s.Name, result.Reason)
		} else if !met {
			missed++
		}
	}
	if missed > 1 || moved < 25 {
		t.Errorf("missed %d tables, and moved releases in %d", missed, moved)
	}
}

func TestSolvesTightSystems(t *testing.T) {
	for _, s := range append(suite(t, "fixed-tight", 3), suite(t, "fixed-cores", 3)...) {
		if !fixedsearch.New(t.Context(), jobs.NewLayout(s), fixedsearch.Options{Work: 100_000_000}).Meet(t.Context(), math.MaxInt64) {
			t.Errorf("%s is not solved", s.Name)
		}
	}
}

// TestKeepsTheWeightierBudget has two chains that need opposite orders of two tasks.
func TestKeepsTheWeightierBudget(t *testing.T) {
	for winner := range 2 {
		s := &system.System{
			Scheduler: system.FixedPriority,
			Tasks:     []system.Task{{Name: "a", Period: 100, WCET: 10, Priority: 1}, {Name: "b", Period: 100, WCET: 10, Priority: 2}},
			Chains:    []system.Chain{{Name: "ab", Tasks: []int{0, 1}, Budget: 25}, {Name: "ba", Tasks: []int{1, 0}, Budget: 25}},
		}
		s.Chains[winner].Weight = new(1.5)
		search := fixedsearch.New(t.Context(), jobs.NewLayout(s), fixedsearch.Options{KeepMost: true, Work: 1_000_000})
		search.Meet(t.Context(), math.MaxInt64)
		if result, _ := check(t, s, search); !result.Chains[winner].WithinBudget {
			t.Errorf("chain %d has the greater weight, but %s", winner, result.Reason)
		}
	}
}

func TestLanesThatShareChainsGiveOneResult(t *testing.T) {
	s := suite(t, "adas", 1)[0]
	run := func(threads int) *fixedsearch.Search {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		search := fixedsearch.New(t.Context(), jobs.NewLayout(s), fixedsearch.Options{KeepMost: true, Work: 15_000_000})
		search.Meet(t.Context(), math.MaxInt64)
		return search
	}
	one, four := run(1), run(4)
	if !slices.Equal(one.Releases(), four.Releases()) {
		t.Error("the releases depend on the number of threads")
	}
	result, _ := check(t, s, one)
	gained := 0
	for i, c := range result.Chains {
		if four.Latency(i) <= s.Chains[i].Budget && !c.WithinBudget {
			t.Errorf("tidying lost the budget of chain %d", i)
		} else if c.WithinBudget && c.Unconstrained > s.Chains[i].Budget {
			gained++
		}
	}
	if gained < 5 {
		t.Errorf("the search gained %d budgets", gained)
	}
}

func TestAnEndedContextLeavesASoundAnswer(t *testing.T) {
	// Only a long update looks at the context.
	long := &system.System{
		Scheduler: system.FixedPriority,
		Tasks: []system.Task{
			{Name: "a", Period: 100, WCET: 10, Priority: 2}, {Name: "b", Period: 100, WCET: 10, Priority: 3}, {Name: "slow", Period: 60_000, WCET: 10, Priority: 1},
		},
		Chains: []system.Chain{{Name: "c", Tasks: []int{2, 1, 0, 1}, Budget: 60_150}},
	}
	endEverLater(t, long)
	endEverLater(t, suite(t, "fixed-cores", 1)[0])
}

// endEverLater ends the context after more and more looks at it.
func endEverLater(t *testing.T, s *system.System) {
	t.Helper()
	for looks := 0; looks < 20_000; looks += 1 + looks*min(looks/16, 3)/3 {
		ctx := &endsAfter{Context: t.Context(), looks: looks}
		search := fixedsearch.New(ctx, jobs.NewLayout(s), fixedsearch.Options{Work: 400_000})
		if search == nil {
			continue
		}
		search.Meet(ctx, math.MaxInt64)
		a := search.Answer(ctx, budgets(s))
		result, err := verify.Check(s.WithJLDs(a.JLDs).WithWindows(a.Windows))
		if err != nil || !result.Schedulable {
			t.Fatalf("after %d looks: %+v, %v", looks, result, err)
		}
		for i, c := range result.Chains {
			if c.Latency > max(search.Latency(i), s.Chains[i].Budget) {
				t.Fatalf("after %d looks: chain %d has %v, but had %v", looks, i, c.Latency, search.Latency(i))
			}
		}
	}
}

type endsAfter struct {
	context.Context
	looks int
}

func (c *endsAfter) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}
