package jldmodel_test

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/state"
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

func newSearch(s *system.System) *jldmodel.Search {
	st := state.Load(s, nil)
	return jldmodel.New(context.Background(), jldmodel.Question{Bare: st, Budgets: edfsearch.Budgets(s)}, st)
}

func TestProofsAgreeWithAStockSATSolver(t *testing.T) {
	systems := suite(t, "crowded", 12)
	for seed := range uint64(600) {
		s := oracle.Random(seed, oracle.Shape{Tasks: 7, Jobs: 40, Chains: 4, Length: 6, Plain: true})
		if state.Load(s, nil).Schedulable() {
			systems = append(systems, s)
		}
	}
	agreed := map[jldmodel.Verdict]int{}
	for _, s := range systems {
		search := newSearch(s)
		got := search.Run(t.Context(), 5_000_000)
		if got == jldmodel.Feasible {
			if check, err := verify.Check(s.WithJLDs(search.Solution.Fold(search.Solution.Added()))); err != nil || !check.Valid {
				t.Fatalf("%s: the solution is not valid: %+v, %v", s.Name, check, err)
			}
		}
		if want := bySAT(t.Context(), s, 60); got != jldmodel.Open && want != jldmodel.Open {
			if agreed[got]++; got != want {
				t.Fatalf("%s: verdict %d, but the SAT solver has %d", s.Name, got, want)
			}
		}
	}
	if agreed[jldmodel.Feasible] < 100 || agreed[jldmodel.Infeasible] < 40 {
		t.Errorf("too few verdicts to compare: %v", agreed)
	}
}

func TestRejectingEverySolutionProvesNothing(t *testing.T) {
	s := &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 10, WCET: 1}, {Name: "b", Period: 10, WCET: 1}},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: 10}},
	}
	search := newSearch(s)
	if got := search.Run(t.Context(), math.MaxInt64); got != jldmodel.Feasible {
		t.Fatalf("verdict %d, want feasible", got)
	}
	search.Reject(search.Solution.Added())
	if got := search.Run(t.Context(), math.MaxInt64); got != jldmodel.Exhausted {
		t.Errorf("verdict %d, want exhausted", got)
	}
}

// BenchmarkSearches reports how many of 40 systems each way of searching decides in a
// second each.
func BenchmarkSearches(b *testing.B) {
	for _, name := range []string{"tight", "crowded"} {
		systems := suite(b, name, 40)
		for _, way := range []struct {
			name string
			run  func(context.Context, *system.System) jldmodel.Verdict
		}{
			{"local", byLocalSearch},
			{"sat", func(ctx context.Context, s *system.System) jldmodel.Verdict { return bySAT(ctx, s, math.MaxInt) }},
			{"exact", func(ctx context.Context, s *system.System) jldmodel.Verdict {
				return newSearch(s).Run(ctx, math.MaxInt64)
			}},
		} {
			b.Run(name+"/"+way.name, func(b *testing.B) {
				verdicts := map[jldmodel.Verdict]float64{}
				for b.Loop() {
					clear(verdicts)
					for _, s := range systems {
						ctx, cancel := context.WithTimeout(b.Context(), time.Second)
						verdicts[way.run(ctx, s)]++
						cancel()
					}
				}
				b.ReportMetric(verdicts[jldmodel.Feasible], "valid")
				b.ReportMetric(verdicts[jldmodel.Infeasible], "infeasible")
			})
		}
	}
}
