package infer_test

import (
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// pair returns a producer and a more urgent consumer. As they stand, the consumer reads
// the job before, at an age of 110.
func pair(budget system.Time) *system.System {
	const us = system.Microsecond
	return &system.System{
		Scheduler: system.FixedPriority,
		Tasks:     []system.Task{{Name: "a", Period: 100 * us, WCET: 13 * us, Priority: 1}, {Name: "b", Period: 100 * us, WCET: 10 * us, Priority: 2}},
		Chains:    []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: budget * us}},
	}
}

func TestFixedPrioritiesMoveFewReleasesAndLeaveRoom(t *testing.T) {
	const systems = 12
	moved, roomy := int64(0), 0
	for index := range systems {
		r := search(t, suiteSystem(t, "fixed", index), infer.Options{})
		h, err := verify.FindHeadroom(t.Context(), r.System)
		if err != nil {
			t.Fatalf("system %d: %v", index, err)
		}
		if moved += jobs.NewLayout(r.System).Moved(); h.Factor > 1 {
			roomy++
		}
	}
	// Before tidying, a table moves about 30.
	if moved > 14*systems || roomy < systems-1 {
		t.Errorf("%d releases are moved in %d systems, of which %d have headroom", moved, systems, roomy)
	}
}

func TestFixedPrioritiesPreferOffsets(t *testing.T) {
	systems, err := system.ReadFile("../examples/engine-control.json")
	if err != nil {
		t.Fatal(err)
	}
	s := systems[0]
	r := search(t, s, infer.Options{})
	offset := func(w system.Window) bool { return w.Hyperperiod == s.Tasks[w.Task].Period }
	if r.Status != infer.Valid || len(r.System.Windows) > 3 || len(slices.DeleteFunc(slices.Clone(r.System.Windows), offset)) > 0 {
		t.Errorf("got %s with the windows %+v, want at most three plain offsets", r.Status, r.System.Windows)
	}
}

func TestAMovedReleaseGetsTheSlack(t *testing.T) {
	r := search(t, pair(46), infer.Options{})
	h, err := verify.FindHeadroom(t.Context(), r.System)
	// The budget is twice the sum of the WCETs.
	if err != nil || h.Factor < 1.9 || len(r.System.Windows) != 1 {
		t.Fatalf("got the windows %+v and headroom %+v, %v", r.System.Windows, h, err)
	}
	if want := []system.JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: r.System.Hyperperiod()}}; !slices.Equal(r.System.JLDs, want) {
		t.Errorf("got the JLDs %+v, want %+v", r.System.JLDs, want)
	}
}

func TestMovedReleasesKeepToTheTick(t *testing.T) {
	r := search(t, pair(35), infer.Options{Tick: 20 * system.Microsecond})
	if r.Status != infer.Valid || len(r.System.Windows) != 1 || r.System.Windows[0].Release != 20*system.Microsecond {
		t.Errorf("got %s with the windows %+v, want one release at 20 us", r.Status, r.System.Windows)
	}
}

func TestMovingAReleaseCanMakeASystemSchedulable(t *testing.T) {
	s := pair(0)
	s.Tasks[0].Deadline = 15 * system.Microsecond
	if check, err := verify.Check(s); err != nil || check.Schedulable {
		t.Fatalf("as it stands: %+v, %v", check, err)
	}
	if r := search(t, s, infer.Options{}); r.Status != infer.Valid || len(r.System.Windows) != 1 {
		t.Errorf("got %s (%s) with the windows %+v", r.Status, r.Reason, r.System.Windows)
	}
}

func TestFixedPrioritiesRelaxAndMinimizeDownToTheFloor(t *testing.T) {
	if r := search(t, pair(20), infer.Options{Relax: true}); r.Relaxation == nil || *r.Relaxation != (infer.Relaxation{Factor: 1.15, Bound: 1.15}) {
		t.Errorf("relax gave %+v, want a proven 1.15", r.Relaxation)
	}
	r := search(t, pair(200), infer.Options{Minimize: "c"})
	if want := 23 * system.Microsecond; r.Minimum.Bound != want || r.Check.Chains[0].Latency != want {
		t.Errorf("minimize gave %v with the bound %v, want both %v", r.Check.Chains[0].Latency, r.Minimum.Bound, want)
	}
}

type progress struct {
	sync.Mutex
	met []int
}

func (p *progress) Improved(_ *system.System, met, _ int) {
	p.Lock()
	defer p.Unlock()
	p.met = append(p.met, met)
}

func TestFixedPrioritiesGiveTheSameAnswerOnAnyThreads(t *testing.T) {
	s, seen := suiteSystem(t, "fixed-tight", 0), &progress{}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := search(t, s, infer.Options{Observer: seen})
	runtime.GOMAXPROCS(4)
	if four := search(t, s, infer.Options{}); one.Status != infer.Valid || !reflect.DeepEqual(one.System, four.System) {
		t.Errorf("one thread gave %s with %+v, and four %+v", one.Status, one.System.Windows, four.System.Windows)
	}
	if len(seen.met) < 2 || !slices.IsSorted(seen.met) || seen.met[len(seen.met)-1] != len(s.Chains) {
		t.Errorf("the observer heard of %v budgets met, out of %d", seen.met, len(s.Chains))
	}
}

func TestASlowTaskOutsideTheChainsCostsNoWindows(t *testing.T) {
	s := pair(46)
	s.Tasks = append(s.Tasks, system.Task{Name: "slow", Period: system.Second, WCET: 5 * system.Microsecond, Priority: 3})
	r := search(t, s, infer.Options{})
	if w := r.System.Windows; r.Status != infer.Valid || len(w) != 1 || w[0].Hyperperiod != s.Tasks[1].Period {
		t.Errorf("got %s with %d windows, want one offset", r.Status, len(w))
	}
}

func TestASlowChainIsMetAfterTheFastOnes(t *testing.T) {
	s := pair(46)
	s.Tasks = append(s.Tasks, system.Task{Name: "slow", Period: 200 * system.Millisecond, WCET: 5 * system.Microsecond, Priority: 3})
	s.Chains = append(s.Chains, system.Chain{Name: "to slow", Tasks: []int{1, 2}, Budget: 20 * system.Microsecond})
	if r := search(t, s, infer.Options{}); r.Status != infer.Valid || len(r.System.Windows) > 100 {
		t.Errorf("got %s with %d windows, want at most 100 for 2,000 jobs", r.Status, len(r.System.Windows))
	}
}
