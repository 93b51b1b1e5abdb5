package state_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

func randomSystem(rng *rand.Rand) *system.System {
	families := [][]system.Time{{10, 20, 40}, {12, 18, 36}, {6, 12, 120}, {20, 20}, {8, 10, 16}}
	periods, general := families[rng.IntN(len(families))], rng.IntN(2) == 0
	s, rich := &system.System{}, rng.IntN(2) == 0
	n := 2 + rng.IntN(5)
	for i := range n {
		period := periods[rng.IntN(len(periods))]
		t := system.Task{Name: fmt.Sprint("t", i), Period: period, WCET: 1 + system.Time(rng.Int64N(int64(max(period*3/2/system.Time(n), 1))))}
		if general {
			t.Offset, t.Deadline = system.Time(rng.Int64N(int64(2*period))), max(t.WCET, period-system.Time(rng.Int64N(int64(period/3))))
			t.Core = []string{"a", "a", "b"}[rng.IntN(3)]
		}
		if rich && rng.IntN(3) == 0 {
			t.Jitter = system.Time(rng.Int64N(int64(max(t.RelativeDeadline()-t.WCET, 1))/2 + 1))
		}
		switch job := 1 + rng.Int64N(4); {
		case rich && i > 0 && rng.IntN(4) == 0:
			t.Sporadic, t.Offset, t.Period = true, 0, period+system.Time(rng.IntN(30))
			t.MaxPeriod = t.Period + system.Time(rng.IntN(9))
		case rich && rng.IntN(3) == 0:
			r, room := t.Offset+system.Time(job-1)*period, int64(t.RelativeDeadline()-t.WCET)/2+1
			s.Windows = append(s.Windows, system.Window{
				Task: i, Job: job, Hyperperiod: period * system.Time(1+rng.IntN(2)),
				Release: r + system.Time(rng.Int64N(room)), Deadline: r + t.RelativeDeadline() - system.Time(rng.Int64N(room)),
			})
		}
		s.Tasks = append(s.Tasks, t)
	}
	for i := range 1 + rng.IntN(3) {
		c := system.Chain{Name: fmt.Sprint("c", i), Kind: system.Kind(rng.IntN(3)), FromRelease: rng.IntN(3) == 0}
		for range 1 + rng.IntN(5) {
			c.Tasks = append(c.Tasks, rng.IntN(n))
		}
		s.Chains = append(s.Chains, c)
	}
	return s
}

func check(t *testing.T, st *state.State, ps []jobs.Precedence) *verify.Result {
	t.Helper()
	result, err := verify.Check(st.System.WithJLDs(st.Fold(ps)))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAgreesWithTheVerifierThroughAddRemoveAndUndo(t *testing.T) {
	type saved struct {
		mark  state.Mark
		added []jobs.Precedence
	}
	var refused, unschedulable int
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s := randomSystem(rng)
		st, err := state.New(s)
		if err != nil {
			t.Fatal(err)
		}
		var marks []saved
		for step := range 60 {
			switch op := rng.IntN(10); {
			case op < 5:
				p := jobs.Precedence{Pred: rng.IntN(len(s.Tasks)), Succ: rng.IntN(len(s.Tasks)), SuccIndex: rng.Int64N(40) - 10}
				if st.Free(p.Pred) || st.Free(p.Succ) {
					if st.Add(p) {
						t.Fatalf("seed %d step %d: added %v, with a free-running task", seed, step, p)
					}
					continue
				}
				first, last := st.Useful(p.Pred, p.Succ, p.SuccIndex)
				p.PredIndex = first - 1 + rng.Int64N(last-first+3)
				want := check(t, st, append(st.Added(), p)).Enforceable
				if got := st.Add(p); got != want || got && p.PredIndex > last {
					t.Fatalf("seed %d step %d: Add(%v) = %v, want %v", seed, step, p, got, want)
				}
				if !want {
					refused++
				}
			case op < 7 && st.Len() > 0:
				st.Remove(st.Added()[rng.IntN(st.Len())])
			case op < 9:
				marks = append(marks, saved{st.Mark(), st.Added()})
			case len(marks) > 0:
				i := rng.IntN(len(marks))
				if st.Undo(marks[i].mark); !slices.Equal(st.Added(), marks[i].added) {
					t.Fatalf("seed %d step %d: undo left %v, want %v", seed, step, st.Added(), marks[i].added)
				}
				marks = marks[:i+1]
			}
			if rng.IntN(3) == 0 {
				continue // let changes pile up between questions
			}
			want := check(t, st, st.Added())
			if got := st.Schedulable(); got != (want.Overload == nil) {
				t.Fatalf("seed %d step %d: Schedulable = %v, but the overload is %v", seed, step, got, want.Overload)
			} else if !got {
				unschedulable++
			}
			for i, c := range want.Chains {
				if got := st.Latency(i); got != c.Latency || st.SinkLatencies(i)[st.WorstSink(i)] != got {
					t.Fatalf("seed %d step %d: chain %d has latency %d, want %d", seed, step, i, got, c.Latency)
				}
			}
		}
	}
	if refused < 1000 || unschedulable < 1000 {
		t.Errorf("only %d refusals and %d unschedulable states: the systems are too easy", refused, unschedulable)
	}
}

// a and b fill the hyperperiod and precede each other, so their windows would hold each
// other wherever c or e has pushed them.
func TestRemovingAPrecedenceFreesAWrappingCycle(t *testing.T) {
	s := &system.System{Tasks: []system.Task{
		{Name: "a", Period: 10, WCET: 5}, {Name: "b", Period: 10, WCET: 5, Offset: 5},
		{Name: "c", Period: 10, WCET: 2, Core: "other"}, {Name: "e", Period: 10, WCET: 2, Core: "other"},
	}}
	cycle := []jobs.Precedence{{Pred: 0, Succ: 1}, {Pred: 1, Succ: 0, SuccIndex: 1}}
	want := state.Load(s, cycle)
	for _, p := range []jobs.Precedence{{Pred: 2, Succ: 0}, {Pred: 0, Succ: 3}} {
		st := state.Load(s, append(cycle, p))
		if st.Len() != 3 || sameWindows(st, want) {
			t.Fatalf("%v does not push the cycle", p)
		}
		if st.Remove(p); !sameWindows(st, want) {
			t.Errorf("the windows stay pushed after removing %v", p)
		}
	}
}

func sameWindows(a, b *state.State) bool {
	for task := range a.System.Tasks {
		ar, ad := a.TaskWindows(task)
		if br, bd := b.TaskWindows(task); !slices.Equal(ar, br) || !slices.Equal(ad, bd) {
			return false
		}
	}
	return true
}

func TestOnAGridItHasTheWindowsThatTheVerifierPins(t *testing.T) {
	const tick = 2
	compared := 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := randomSystem(rng)
		for i := range s.Tasks {
			s.Tasks[i].Core = ""
		}
		if jobs.CheckGrid(s, tick) != nil {
			continue
		}
		st, err := state.NewContext(t.Context(), s, tick)
		if err != nil {
			continue
		}
		for range 6 {
			p := jobs.Precedence{Pred: rng.IntN(len(s.Tasks)), Succ: rng.IntN(len(s.Tasks)), SuccIndex: rng.Int64N(10)}
			p.PredIndex, _ = st.Useful(p.Pred, p.Succ, p.SuccIndex)
			st.Add(p)
		}
		if st.Len() > 1 {
			st.Remove(st.Added()[0])
		}
		s = s.WithJLDs(st.Fold(st.Added()))
		windows, err := verify.Pin(t.Context(), s, tick)
		if (err == nil) != st.Schedulable() {
			t.Fatalf("seed %d: Schedulable = %v, but pinning gives %v", seed, st.Schedulable(), err)
		}
		if err == nil {
			if compared++; !sameWindows(st, state.Load(s.WithWindows(windows), nil)) {
				t.Fatalf("seed %d: the windows differ", seed)
			}
		}
	}
	if compared < 200 {
		t.Errorf("compared only %d tables", compared)
	}
}

// An awkward period makes the hyperperiod long. Changes that lie far apart in it
// must not cost the jobs between them.
func TestChangesFarApartCostLittle(t *testing.T) {
	s := &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 20_011, WCET: 1}, {Name: "b", Period: 5_000, WCET: 1}},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}}},
	}
	st, err := state.New(s)
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 0))
	st.Latency(0)
	for _, changes := range []int{2, 2, 10, 10, 5000} {
		before := st.Steps()
		for range changes {
			p := jobs.Precedence{Pred: 0, Succ: 1, SuccIndex: rng.Int64N(st.Count(1))}
			p.PredIndex, _ = st.Useful(p.Pred, p.Succ, p.SuccIndex)
			st.Add(p)
		}
		if !slices.Equal(st.SinkLatencies(0), state.Load(s, st.Added()).SinkLatencies(0)) {
			t.Errorf("after %d changes, the latencies differ from those of a new state", changes)
		}
		if steps := st.Steps() - before; steps > int64(changes)*500 {
			t.Errorf("%d changes took %d steps, among %d sink jobs", changes, steps, st.Count(1))
		}
	}
	if st.Len() < 1000 {
		t.Errorf("only %d precedences were added", st.Len())
	}
}
