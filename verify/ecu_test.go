package verify_test

import (
	"context"
	"errors"
	"flag"
	"slices"
	"sort"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/checking/audit"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var ecus = flag.Uint64("ecus", 600, "number of random ECUs for each scheduler")

func eachECU(t *testing.T, n uint64, test func(t *testing.T, s *system.System, seed uint64)) {
	for _, scheduler := range []system.Scheduler{system.EDF, system.FixedPriority} {
		t.Run(scheduler.String(), func(t *testing.T) {
			t.Parallel()
			for seed := range n {
				test(t, oracle.RandomECU(seed, dense, scheduler), seed)
			}
		})
	}
}

func TestAgreesWithTheOraclesOnECUs(t *testing.T) {
	eachECU(t, *ecus, func(t *testing.T, s *system.System, seed uint64) {
		result := audited(t, s, seed)
		err := audit.Invariant(s, result, seed)
		if result.Valid && err == nil {
			err = audit.Headroom(s)
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, audit.File(s))
		}
	})
}

// The least jitter that makes a system unschedulable is right to the nanosecond.
func TestAgreesWithTheOraclesAtTheEdgeOfJitter(t *testing.T) {
	eachECU(t, 300, func(t *testing.T, s *system.System, seed uint64) {
		s.Chains = nil
		task := &s.Tasks[len(s.Tasks)-1-int(seed/2%2)]
		least := system.Time(sort.Search(int(task.Period), func(jitter int) bool {
			task.Jitter = system.Time(jitter)
			return !check(t, s).Schedulable
		}))
		for _, jitter := range []system.Time{max(least-1, 0), least} {
			task.Jitter = jitter
			audited(t, s, seed)
		}
	})
}

func TestAPrecedenceIsEnforcedToTheNanosecond(t *testing.T) {
	// a waits for the urgent task, and so finishes at 30.
	for offset, moved := range map[system.Time]int{29: 1, 30: 0} {
		s := &system.System{
			Scheduler: system.FixedPriority,
			Tasks: []system.Task{
				{Name: "urgent", Period: 100, WCET: 20, Core: "0", Priority: 2},
				{Name: "a", Period: 100, WCET: 10, Core: "0", Priority: 1},
				{Name: "b", Period: 100, WCET: 10, Core: "1", Priority: 1, Offset: offset},
			},
			JLDs: []system.JLD{{Pred: 1, Succ: 2, PredJob: 1, SuccJob: 1, Hyperperiod: 100}},
		}
		pinned, err := verify.Pin(t.Context(), s, 0)
		checking.NoError(t, err)
		if len(pinned) != moved || moved > 0 && pinned[0].Release != 30 {
			t.Errorf("with b at %v, the verifier moves %+v", offset, pinned)
		}
	}
}

func TestPinnedTableKeepsToTheGrid(t *testing.T) {
	eachECU(t, 300, func(t *testing.T, s *system.System, seed uint64) {
		unit := system.Nanosecond
		if s.Tasks[0].WCET >= system.Microsecond {
			unit = system.Microsecond
		}
		s, tick := oracle.Scale(s, 5), 5*unit
		for i := range s.Tasks {
			s.Tasks[i].WCET -= system.Time(i%4) * unit
		}
		pinned, err := verify.Pin(t.Context(), s, tick)
		if errors.Is(err, verify.ErrNotValid) {
			return
		}
		checking.NoError(t, err)
		s = s.WithWindows(pinned)
		if !audited(t, s, seed).Valid {
			t.Fatalf("the pinned table is not valid:\n%s", audit.File(s))
		}
		table, err := verify.Schedule(s)
		checking.NoError(t, err)
		if slices.ContainsFunc(table, func(j verify.Job) bool {
			return j.Release%tick != 0 || s.Scheduler == system.EDF && j.Deadline%tick != 0
		}) {
			t.Fatalf("the table %v is off the grid:\n%s", table, audit.File(s))
		}
	})
}

func TestSplitTimesShareTheSlack(t *testing.T) {
	s := &system.System{
		Tasks: []system.Task{{Name: "a", Period: 10_000, WCET: 1_000, Core: "0"}, {Name: "b", Period: 10_000, WCET: 3_000, Core: "1"}},
		JLDs:  []system.JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: 10_000}},
	}
	s = oracle.Scale(s, system.Microsecond)
	h, err := verify.FindHeadroom(t.Context(), s)
	checking.NoError(t, err)
	if h.Factor < 2.4 || h.Factor > 2.5 {
		t.Errorf("got %+v, want nearly 2.5", *h)
	}
}

// countdown is a context that ends after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingNeverGivesAVerdict(t *testing.T) {
	for _, scheduler := range []system.Scheduler{system.EDF, system.FixedPriority} {
		s := &system.System{
			Scheduler: scheduler, Chains: []system.Chain{{Tasks: []int{1, 0}}},
			Tasks: []system.Task{{Name: "a", Period: 10, WCET: 1, Priority: 2}, {Name: "b", Period: 10_000, WCET: 50, Priority: 1, Core: "1"}},
			JLDs:  []system.JLD{{Pred: 1, Succ: 0, PredJob: 1, SuccJob: 9, Hyperperiod: 10_000}},
		}
		for polls := 0; ; polls++ {
			ctx := &countdown{t.Context(), polls}
			result, err := verify.CheckContext(ctx, s)
			if ended := ctx.left < 0; ended != (result == nil) || ended != errors.Is(err, context.Canceled) {
				t.Fatalf("%v after %d polls: got %+v, %v", scheduler, polls, result, err)
			} else if !ended {
				if polls < 5 || !result.Valid {
					t.Errorf("%v: %+v after only %d polls", scheduler, result, polls)
				}
				break
			}
		}
	}
}

func TestRefusesTooManyJobsInChains(t *testing.T) {
	s := &system.System{Tasks: []system.Task{{Name: "a", Period: 2, WCET: 1}, {Name: "b", Period: 2_000_000, WCET: 1}}}
	s.Chains = []system.Chain{{Tasks: make([]int, 201)}}
	_, err := verify.Check(s)
	checking.ErrorHas(t, err, "its chains hold 201000000 jobs")
}
