package generate

import (
	"crypto/sha256"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

func draw(t *testing.T, r Recipe, count int) []*system.System {
	t.Helper()
	systems := make([]*system.System, count)
	for i := range systems {
		var err error
		if systems[i], err = r.System(Benchmark, 1, i); err != nil {
			t.Fatal(err)
		}
	}
	return systems
}

func suite(t *testing.T, name string) Recipe {
	t.Helper()
	r, err := Suite(name)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Published figures rest on these systems, so they must not change by accident. The
// first six hashes are those of "jld generate --count 20" at commit 9bdef46.
func TestSuitesStayTheSame(t *testing.T) {
	for name, want := range map[string]string{
		"similar": "87709c214cf095e6", "unknown": "290fb69767dedbea", "crowded": "bfa50fe7cf9a70d1",
		"tight": "0245638aec221be0", "automotive": "9f78ab190ae32901", "multicore": "d548df103f4b1646",
		"fixed": "03f250524a5ca1cf", "fixed-tight": "2d3ff1e566f83c45", "fixed-cores": "a282492ca2eb3be5",
		"adas": "6fd51d7ce7730b26", "paper-similar": "28ff6dd1470708da", "paper-unknown": "eb4571e58f941ca2",
	} {
		h := sha256.New()
		for _, s := range draw(t, suite(t, name), 20) {
			if err := s.Write(h, nil); err != nil {
				t.Fatal(err)
			}
		}
		if got := fmt.Sprintf("%.8x", h.Sum(nil)); got != want {
			t.Errorf("%q: %q, want %q", name, got, want)
		}
	}
}

func TestStreamsSeedsAndIndicesDiffer(t *testing.T) {
	seen := map[string]bool{}
	for _, stream := range []Stream{Benchmark, Training, Validation} {
		for i := range 400 {
			s, err := Paper().System(stream, uint64(i/20), i%20)
			if err != nil {
				t.Fatal(err)
			}
			seen[fmt.Sprint(s.Tasks)] = true
		}
	}
	if len(seen) != 1200 {
		t.Errorf("only %d of 1200 systems differ", len(seen))
	}
}

func near[T int | float64](got, want Range[T], tolerance float64) bool {
	return math.Abs(float64(got.Min-want.Min)) <= tolerance && math.Abs(float64(got.Max-want.Max)) <= tolerance
}

// Like and System are each other's inverse, up to sampling noise.
func TestLikeRecoversARecipe(t *testing.T) {
	for _, name := range []string{"similar", "unknown", "automotive", "multicore"} {
		want := suite(t, name)
		got, err := Recipe{}.Like(draw(t, want, 400))
		if err != nil {
			t.Fatal(err)
		}
		load := Range[float64]{want.Loads[0].Min, want.Loads[len(want.Loads)-1].Max}
		// Short chains are often sorted by chance, hence the wide margin on the orders.
		if !near(got.Tasks, want.Tasks, 1) || got.Cores != want.Cores || got.ChainLength != want.ChainLength ||
			!near(got.Chains, want.Chains, 2) || !near(got.Loads[0], load, 0.02) || !near(got.Budget, want.Budget, 0.01) ||
			math.Abs(got.FastToSlow-want.FastToSlow) > 0.06 || math.Abs(got.SlowToFast-want.SlowToFast) > 0.06 ||
			math.Abs(got.Offsets-want.Offsets) > 0.02 || math.Abs(got.ShortDeadlines-want.ShortDeadlines) > 0.02 ||
			math.Abs(got.Repeats-want.Repeats) > 0.02 || math.Abs(got.Reactions-want.Reactions) > 0.02 {
			got.Families = nil
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestUnknownHasShortHyperperiods(t *testing.T) {
	for name, ratio := range map[string]system.Time{"unknown": 40, "paper-unknown": 18} {
		for _, s := range draw(t, suite(t, name), 200) {
			var periods []system.Time
			for _, task := range s.Tasks {
				periods = append(periods, task.Period)
			}
			if len(distinct(periods)) > 5 || s.Hyperperiod() > ratio*slices.Min(periods) {
				t.Errorf("%s has the periods %v", s.Name, distinct(periods))
			}
		}
	}
}

func TestDisjointChainsShareNoTask(t *testing.T) {
	for _, s := range draw(t, suite(t, "paper-similar"), 100) {
		var all []int
		for _, c := range s.Chains {
			all = append(all, c.Tasks...)
		}
		if len(all) == 0 || len(distinct(all)) < len(all) {
			t.Errorf("%s has the chains %v", s.Name, s.Chains)
		}
	}
}

func TestMulticoreIsSchedulableWithoutJLDs(t *testing.T) {
	for _, s := range draw(t, suite(t, "multicore"), 100) {
		if result, err := verify.Check(s); err != nil || !result.Schedulable {
			t.Errorf("%s: %v, %+v", s.Name, err, result)
		}
	}
}

func TestSolvableBudgetsHaveASolution(t *testing.T) {
	r := suite(t, "tight")
	r.Families, r.Tasks, r.Chains, r.ChainLength = [][]system.Time{ms(2, 4)}, Range[int]{3, 4}, Range[int]{2, 2}, Range[int]{2, 3}
	for _, s := range draw(t, r, 40) {
		if _, answer := oracle.Solve(s, 100_000); answer != oracle.Yes {
			t.Errorf("%s: enumeration answers %v", s.Name, answer)
		}
	}
}

func TestLikeMakesARecipeOfAnySystem(t *testing.T) {
	for seed := range uint64(300) {
		s := oracle.Scale(oracle.Random(seed, oracle.Small), 1000)
		if seed%3 == 0 {
			s.Chains = nil
		}
		r, err := Paper().Like([]*system.System{s})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, task := range draw(t, r, 1)[0].Tasks {
			if !slices.ContainsFunc(s.Tasks, func(own system.Task) bool { return own.Period == task.Period }) {
				t.Fatalf("seed %d: drew the foreign period %v", seed, task.Period)
			}
		}
	}
}

func configure(text string) (Recipe, error) {
	r, err := Paper().Configure("r.yaml", strings.NewReader(text))
	if err == nil {
		err = r.Validate()
	}
	return r, err
}

func TestConfigure(t *testing.T) {
	want := Paper()
	want.Families = [][]system.Time{{500 * system.Microsecond, system.Millisecond}}
	want.Tasks, want.Loads = Range[int]{20, 20}, []Range[float64]{{0.3, 0.3}, {0.5, 0.7}}
	for _, text := range []string{
		"periods: [0.5, 1]\ntasks: 20\nloads: [0.3, [0.5, 0.7]]\n",
		"\uFEFFperiods:\r\n  - [500us, 1 ms]\r\ntasks: [20, 20]\r\nloads: [0.3, [0.5, 0.7]]\r\n",
		"# caf\xe9\nperiods: 0.5,1\ntasks: 20.0\nloads: [0.3, [0.5, 0.7]]",
		`{"periods": ["0.5,1"], "tasks": 20, "loads": [0.3, [0.5, 0.7]]}`,
	} {
		if got, err := configure(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

var badRecipes = map[string]string{
	"":                                   "r.yaml: a recipe file holds one set",
	"[1, 2]":                             "r.yaml: a recipe file holds one set",
	"tasks: 9\nchain_lngth: 3":           `r.yaml: line 2: unknown setting "chain_lngth": did you mean "chain_length"`,
	"tasks: 8.5":                         `r.yaml: line 1: tasks: "8.5" is not a whole number`,
	"tasks: 1e30":                        "not a whole number",
	"tasks: 8-50":                        "a range as [8, 50]",
	"tasks:":                             "found null",
	"tasks: [50, 8]":                     "tasks runs from 50 down to 8",
	"tasks: 2":                           "a system may have only 2 tasks",
	"budget: [0,3, 0,9]":                 "found 4 numbers",
	"budget: inf":                        "budget is +Inf",
	"budget: nan":                        "not a number",
	"loads: []":                          "loads is empty",
	"loads: [60]":                        "loads is 60",
	"periods: [0, 1]":                    "a period lies between",
	"periods: [[1], x]":                  "r.yaml: line 1: periods:",
	"periods: [1, 33.333, 7.001]":        "the hyperperiod holds over",
	"subset: 6":                          "only 5 periods",
	"fast_to_slow: 0.9":                  "more than 1",
	"budget_rule: solvable\nsporadic: 1": "for periodic tasks",
	"scheduler: osek":                    "unknown scheduler",
	"blocking: 0.1":                      "need the scheduler fixed-priority",
	"jitter: 10":                         "jitter is 10",
	"sporadic_periods: 0":                "a period lies between",
	"scale: [0, 2]":                      "scale is 0",
	"scale: 2\ndisjoint: 1":              "share tasks",
	"hyperperiod_ratio: 10":              "give subset too",
	"budget_rule: periods\nbudget: 0":    "budget is 0",
	"budget_rule: hard":                  "give unconstrained, reachable, solvable or periods",
	"budget_rule: solvable\ncores: 2":    "for one core",
}

func TestBadRecipesAreNamed(t *testing.T) {
	for text, want := range badRecipes {
		if _, err := configure(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if _, err := (Recipe{}).System(Training, 0, 0); err == nil {
		t.Error("the zero recipe drew a system")
	}
}

func FuzzConfigure(f *testing.F) {
	for text := range badRecipes {
		f.Add(text)
	}
	f.Add("periods: [[1, 2], [0.25, 3]]\ntasks: [4, 9]\ncores: 2\noffsets: 1\nrepeats: 0.5")
	f.Add("scheduler: fixed-priority\ntasks: 9\nsporadic: 0.5\nnon_preemptive: 0.5\njitter: 1\nlet: 0.5\nbudget_rule: reachable")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := configure(text)
		if err != nil || r.Tasks.Max > 100 || r.Chains.Max > 100 || r.BudgetRule == Solvable {
			return
		}
		if s, err := r.System(Training, 1, 0); err == nil && s.Validate() != nil {
			t.Errorf("drew a bad system: %v", s.Validate())
		}
	})
}
