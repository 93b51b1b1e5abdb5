package generate

import (
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/system"
)

// Paper returns the paper's training recipe, with its period families A to D.
// It is also the suite "similar".
func Paper() Recipe {
	return Recipe{
		Name: "similar", Count: 500,
		Families: [][]system.Time{
			ms(5, 10, 20, 40, 80), ms(8, 16, 24, 48, 96), ms(10, 30, 60, 90, 120), ms(10, 20, 25, 50, 100),
		},
		Loads: []Range[float64]{{0.2, 0.2}, {0.4, 0.4}, {0.6, 0.6}, {0.8, 0.8}},
		Tasks: Range[int]{8, 50}, Cores: Range[int]{1, 1},
		Chains: Range[int]{1, 10}, ChainLength: Range[int]{3, 15}, TasksPerChain: 6,
		FastToSlow: 0.5, SlowToFast: 0.25,
		Budget: Range[float64]{0.3, 0.9}, BudgetRule: Unconstrained,
	}
}

// suites holds what each suite changes in the paper's recipe.
var suites = []struct {
	name   string
	change func(*Recipe)
}{
	{"similar", func(*Recipe) {}},
	{"unknown", unknown},
	{"crowded", crowd},
	{"tight", func(r *Recipe) {
		crowd(r)
		r.Budget, r.BudgetRule = Range[float64]{0, 0}, Solvable
	}},
	{"automotive", func(r *Recipe) {
		r.Count = 50
		r.Families = [][]system.Time{ms(1, 2, 5, 10, 10, 10, 20, 20, 20, 50, 100, 100, 200, 1000)}
		r.Tasks, r.ChainLength = Range[int]{30, 80}, Range[int]{3, 10}
	}},
	{"multicore", func(r *Recipe) {
		r.Count = 100
		r.Cores, r.Loads = Range[int]{2, 9}, []Range[float64]{{0.2, 0.6}}
		r.Tasks, r.Chains, r.ChainLength = Range[int]{20, 100}, Range[int]{2, 40}, Range[int]{3, 10}
		r.TasksPerChain, r.Budget = 2, Range[float64]{0.5, 0.9}
		r.Offsets, r.ShortDeadlines, r.Repeats, r.Reactions = 0.3, 0.3, 0.2, 0.25
	}},
	{"fixed", func(r *Recipe) { fix(r, 300) }},
	{"fixed-tight", func(r *Recipe) {
		crowd(r)
		fix(r, 100)
	}},
	{"fixed-cores", func(r *Recipe) {
		crowd(r)
		fix(r, 100)
		r.Cores, r.Loads = Range[int]{2, 4}, []Range[float64]{{0.35, 0.9}}
	}},
	{"adas", adas},
	// These two are calibrated on the paper's text and its baseline rows, not on its GNN.
	{"paper-similar", func(r *Recipe) { r.TasksPerChain, r.Disjoint = 0, 1 }},
	{"paper-unknown", func(r *Recipe) {
		unknown(r)
		r.TasksPerChain, r.Disjoint, r.HyperperiodRatio = 0, 1, 18
	}},
}

func unknown(r *Recipe) {
	r.Families = [][]system.Time{ms(3, 4, 5, 6, 8, 9, 12, 15, 16, 18, 30, 32, 36, 40, 54, 60, 64, 120)}
	r.Subset, r.Loads = 5, []Range[float64]{{0.15, 0.85}}
	r.Tasks, r.Chains, r.ChainLength = Range[int]{12, 40}, Range[int]{1, 7}, Range[int]{4, 12}
}

func fix(r *Recipe, count int) {
	r.Count, r.Scheduler, r.Reactions = count, system.FixedPriority, 1.0/3
	r.Budget, r.BudgetRule = Range[float64]{0, 0}, Solvable
}

func crowd(r *Recipe) {
	r.Count = 200
	r.Loads = []Range[float64]{{0.7, 0.95}}
	r.Tasks, r.Chains, r.ChainLength = Range[int]{12, 40}, Range[int]{3, 10}, Range[int]{4, 12}
	r.TasksPerChain = 0
	r.Budget, r.BudgetRule = Range[float64]{0.05, 0.35}, Reachable
}

// Suites returns the names of the benchmark suites.
func Suites() []string {
	names := make([]string, len(suites))
	for i, s := range suites {
		names[i] = s.name
	}
	return names
}

// Suite returns the recipe of one of [Suites].
func Suite(name string) (Recipe, error) {
	for _, s := range suites {
		if s.name == name {
			r := Paper()
			r.Name = name
			s.change(&r)
			return r, nil
		}
	}
	return Recipe{}, fmt.Errorf("unknown suite %q: the suites are %s", name, strings.Join(Suites(), ", "))
}

func ms(periods ...system.Time) []system.Time {
	for i := range periods {
		periods[i] *= system.Millisecond
	}
	return periods
}
