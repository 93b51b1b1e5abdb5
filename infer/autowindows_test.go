package infer_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// The budgets are the latencies of some table of windows, which few JLDs can match.
func TestWindowsSolveWhatSomeTableDoes(t *testing.T) {
	shape, rescued := oracle.Shape{Tasks: 6, Jobs: 24, Chains: 4, Length: 5, Solvable: true}, 0
	for seed := range uint64(400) {
		s := oracle.RandomECU(seed, shape, system.EDF)
		r := search(t, s, infer.Options{Windows: true})
		if r.Status != infer.Valid {
			t.Fatalf("seed %d: %s: %s", seed, r.Status, r.Reason)
		}
		if len(r.System.Windows) > 0 && search(t, s, infer.Options{}).Status == infer.Infeasible {
			rescued++
		}
	}
	if rescued < 100 {
		t.Errorf("windows rescued only %d systems", rescued)
	}
}

func TestWindowsLoseNoAnswerOfJLDs(t *testing.T) {
	for seed := range uint64(400) {
		s := oracle.RandomECU(seed, oracle.Shape{Tasks: 5, Jobs: 16, Chains: 4, Length: 5, JLDs: 4}, system.EDF)
		plain, r := search(t, s, infer.Options{}), search(t, s, infer.Options{Windows: true})
		if plain.Status == infer.Valid && r.Status != infer.Valid || r.Status == infer.Unsolved {
			t.Fatalf("seed %d: %s with JLDs, but %s with windows: %s", seed, plain.Status, r.Status, r.Reason)
		}
	}
}

// minute returns a system with so few nanoseconds that all its windows can be tried, and
// with budgets that pull against each other.
func minute(seed uint64) *system.System {
	rng, s := rand.New(rand.NewPCG(seed, 0)), &system.System{}
	for _, name := range []string{"a", "b", "c"}[:2+rng.IntN(2)] {
		period := []system.Time{3, 6, 6}[rng.IntN(3)]
		s.Tasks = append(s.Tasks, system.Task{
			Name: name, Period: period, WCET: 1 + system.Time(rng.Int64N(int64(period/2))), Offset: system.Time(rng.IntN(3)),
			Jitter: system.Time(rng.IntN(6) / 5), Core: []string{"", "", "other"}[rng.IntN(3)],
		})
	}
	if rng.IntN(4) == 0 {
		s.Tasks = append(s.Tasks, system.Task{Name: "s", Period: 7, MaxPeriod: 7, Deadline: 3, WCET: 1, Sporadic: true})
	}
	for _, name := range []string{"x", "y", "z"} {
		weight := float64(rng.IntN(4))
		c := system.Chain{Name: name, Kind: system.Kind(rng.IntN(3)), FromRelease: rng.IntN(4) == 0, Weight: &weight}
		c.Tasks = rng.Perm(len(s.Tasks))[:2]
		s.Chains = append(s.Chains, c)
	}
	check, _ := verify.Check(s)
	for i, c := range check.Chains {
		s.Chains[i].Budget = max(c.Latency-system.Time(rng.Int64N(int64(c.Latency/2+1))), 1)
	}
	return s
}

func TestKeepMostKeepsWhatEnumerationDoes(t *testing.T) {
	causes := map[infer.Cause]int{}
	for seed := range uint64(500) {
		s, windows, options := minute(seed), seed%3 == 0, jldOptions
		if windows {
			options = windowOptions
		}
		want, valid, complete := heaviest(s, options(s))
		if want < 0 || !complete {
			continue
		}
		r, plain := search(t, s, infer.Options{KeepMost: true, Windows: windows}), search(t, s, infer.Options{Windows: windows})
		if r.Status != infer.Valid || r.Kept.Weight != want || r.Kept.Bound < want || windows && r.Kept.Bound > want || (plain.Status == infer.Valid) != valid {
			t.Fatalf("seed %d: %s with %+v, and %s without the flag; want %v, and solvable %v", seed, r.Status, r.Kept, plain.Status, want, valid)
		}
		solvable := func(chains ...int) bool {
			part := rebudget(s, func(chain int, budget system.Time) system.Time {
				if !slices.Contains(chains, chain) {
					return 0
				}
				return budget
			})
			_, valid, _ := heaviest(part, options(s))
			return valid
		}
		for _, d := range r.Kept.Dropped {
			causes[d.Cause]++
			alone := slices.ContainsFunc(plain.Impossible, func(o infer.Drop) bool { return o.Chain == d.Chain })
			if d.Cause != infer.NotFound && (solvable(append(d.Conflict, d.Chain)...) || alone == solvable(d.Chain) || alone == (d.Cause == infer.InConflict)) {
				t.Fatalf("seed %d: %+v is wrong, or the list %+v", seed, d, plain.Impossible)
			}
		}
	}
	if causes[infer.InConflict] < 10 || causes[infer.ImpossibleForJLDs] < 10 || causes[infer.NotFound] > 5 {
		t.Errorf("causes: %v", causes)
	}
}

func TestMinimizeAndRelaxReachWhatEnumerationDoesWithWindows(t *testing.T) {
	compared := 0
	for seed := range uint64(100) {
		s := minute(seed)
		s.Chains = s.Chains[:1]
		r := search(t, s, infer.Options{Windows: true, Minimize: s.Chains[0].Name})
		if r.Minimum == nil {
			continue
		}
		least := r.Check.Chains[0].Latency
		s.Chains[0].Budget = least - 1
		if _, valid, complete := heaviest(s, windowOptions(s)); valid && least > 1 || r.Minimum.Bound != least {
			t.Fatalf("seed %d: latency %d with %+v; less is possible: %v", seed, least, r.Minimum, valid)
		} else if !complete || least == 1 {
			continue
		}
		compared++
		r = search(t, s, infer.Options{Windows: true, Relax: true})
		if want := math.Ceil(1000*float64(least)/float64(least-1)) / 1000; r.Status != infer.Valid || *r.Relaxation != (infer.Relaxation{Factor: want, Bound: want}) {
			t.Fatalf("seed %d: %s with %+v, want the factor %v", seed, r.Status, r.Relaxation, want)
		}
	}
	if compared < 30 {
		t.Errorf("compared only %d systems", compared)
	}
}

func TestWindowsLeaveRoomWhereTheBudgetsDo(t *testing.T) {
	s := &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 1000, WCET: 100}, {Name: "b", Period: 1000, WCET: 100}, {Name: "c", Period: 1000, WCET: 100}},
		Chains: []system.Chain{{Name: "abc", Tasks: []int{0, 1, 2}, Budget: 450}},
	}
	r := search(t, s, infer.Options{Windows: true})
	if room, err := verify.FindHeadroom(t.Context(), r.System); err != nil || room.Factor < 1.4 || len(r.System.Windows) > 3 {
		t.Errorf("headroom %+v (%v) with the windows %+v", room, err, r.System.Windows)
	}
}

type tally struct{ met []int }

func (t *tally) Improved(_ *system.System, met, _ int) { t.met = append(t.met, met) }

func TestWindowsDoNotDependOnTheThreadCount(t *testing.T) {
	s := suiteSystem(t, "multicore", 0)
	s = rebudget(s, func(_ int, budget system.Time) system.Time { return budget / 2 })
	var heard tally
	want := search(t, s, infer.Options{Windows: true, KeepMost: true, Observer: &heard})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if got := search(t, s, infer.Options{Windows: true, KeepMost: true}); len(want.System.Windows) == 0 || !reflect.DeepEqual(got.System, want.System) {
		t.Errorf("%d windows on one thread, and %d on several", len(got.System.Windows), len(want.System.Windows))
	}
	if len(heard.met) < 2 || !slices.IsSorted(heard.met) {
		t.Errorf("the observer heard %v", heard.met)
	}
}

// Here one walker meets every budget before the other has tried each chain.
func TestKeepMostEndsWhenOneWalkerIsDone(t *testing.T) {
	recipe, err := generate.Suite("adas")
	checking.NoError(t, err)
	s, err := recipe.System(generate.Benchmark, 1, 8)
	checking.NoError(t, err)
	s.Scheduler = system.EDF
	if r := search(t, s, infer.Options{KeepMost: true, Windows: true, Seed: 1}); r.Status != infer.Valid || len(r.Kept.Dropped) > 0 {
		t.Errorf("got %s, and %+v", r.Status, r.Kept)
	}
}
