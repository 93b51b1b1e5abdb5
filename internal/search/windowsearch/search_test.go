package windowsearch_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/windowsearch"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// met returns how many budgets the verifier finds met in s, which must be schedulable.
func met(t *testing.T, s *system.System) (n int) {
	t.Helper()
	check, err := verify.Check(s)
	if err != nil || !check.Schedulable {
		t.Fatalf("%s: %+v, %v", s.Name, check, err)
	}
	for i, c := range s.Chains {
		if c.Budget > 0 && check.Chains[i].WithinBudget {
			n++
		}
	}
	return n
}

func TestTheVerifierAgreesWithEveryTable(t *testing.T) {
	before, after, budgeted := 0, 0, 0
	for seed := range uint64(600) {
		planted := seed%2 == 0
		s := oracle.RandomECU(seed, oracle.Shape{Tasks: 8, Jobs: 40, Chains: 6, Length: 6, JLDs: 4, Solvable: planted}, system.EDF)
		tick := system.Time(0)
		for _, task := range s.Tasks {
			if seed%4 == 1 && !task.Sporadic {
				tick = arith.GCD(tick, arith.GCD(task.Period/2, task.Offset))
			}
		}
		unchained := *s
		unchained.Chains = nil
		splits, err := verify.Pin(t.Context(), &unchained, tick)
		if err != nil {
			continue
		}
		bare, _ := state.NewContext(t.Context(), s, tick)
		budgets := edfsearch.Budgets(s)
		search := windowsearch.New(bare, bare.Narrowed(splits), budgets, slices.Repeat([]float64{1}, len(budgets)), 2, seed)
		first := search.Met()
		search.Run(t.Context(), 30_000)
		search.Run(t.Context(), 30_000)
		best := search.Best()
		n := met(t, best.System)
		for chain := range budgets {
			if best.Excess(chain) > 0 {
				budgets[chain] = 0
			}
		}
		windows := windowsearch.Share(t.Context(), bare, windowsearch.Widen(t.Context(), bare, best, budgets), budgets)
		// What a JLD implies on the grid is left to pinning.
		pinned, _ := verify.Pin(t.Context(), unchained.WithWindows(windows), tick)
		if widened := met(t, s.WithWindows(windows).WithWindows(pinned)); n < search.Met() || widened < n {
			t.Fatalf("seed %d: %d budgets claimed, %d met, and %d after widening", seed, search.Met(), n, widened)
		}
		for _, w := range windows {
			if tick > 0 && (w.Release%tick != 0 || w.Deadline%tick != 0) {
				t.Fatalf("seed %d: %+v is off the grid of %v", seed, w, tick)
			}
		}
		if planted {
			before, after, budgeted = before+first, after+n, budgeted+len(budgets)
		}
	}
	// The planted budgets leave no slack at all.
	if 2*(after-before) < budgeted-before {
		t.Errorf("of %d budgets that can be met, %d were at first and %d are", budgeted, before, after)
	}
}

func TestALargeSystemGetsTheSameWindowsOnOneThread(t *testing.T) {
	recipe, err := generate.Suite("adas")
	if err != nil {
		t.Fatal(err)
	}
	s, err := recipe.System(generate.Validation, 1, 0)
	if err != nil {
		t.Fatal(err)
	}
	s.Scheduler = system.EDF
	bare, budgets := state.Load(s, nil), edfsearch.Budgets(s)
	run := func() *system.System {
		search := windowsearch.New(bare, bare, budgets, slices.Repeat([]float64{1}, len(budgets)), 2, 1)
		for range 3 {
			search.Run(t.Context(), 15_000_000)
		}
		return search.Best().System
	}
	want := run()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !slices.Equal(run().Windows, want.Windows) {
		t.Error("the windows differ")
	}
	if before, after := met(t, s), met(t, want); 2*(after-before) < len(budgets)-before {
		t.Errorf("of %d budgets, %d were met at first and %d are", len(budgets), before, after)
	}
}

func TestTheRoomAtASplitIsShared(t *testing.T) {
	s := &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 100, WCET: 10}, {Name: "b", Period: 100, WCET: 30, Core: "other"}, {Name: "c", Period: 100, WCET: 1}},
		Chains: []system.Chain{{Name: "ab", Tasks: []int{0, 1}, Budget: 100}},
	}
	bare, limits := state.Load(s, nil), edfsearch.Budgets(s)
	tight := bare.Narrowed([]system.Window{
		{Task: 0, Job: 1, Deadline: 10, Hyperperiod: 100}, {Task: 1, Job: 1, Release: 10, Deadline: 40, Hyperperiod: 100},
		{Task: 2, Job: 1, Release: 50, Hyperperiod: 100},
	})
	got := windowsearch.Share(t.Context(), bare, windowsearch.Widen(t.Context(), bare, tight, limits), limits)
	if want := []system.Window{{Task: 0, Job: 1, Deadline: 40, Hyperperiod: 100}, {Task: 1, Job: 1, Release: 40, Hyperperiod: 100}}; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
