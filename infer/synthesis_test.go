package infer_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var schedulers = []system.Scheduler{system.EDF, system.FixedPriority}

// relay has a chain across two cores that is late until b waits for a.
func relay(scheduler system.Scheduler) *system.System {
	const us = system.Microsecond
	return &system.System{
		Scheduler: scheduler,
		Tasks: []system.Task{
			{Name: "a", Period: 10_000 * us, WCET: 1_230 * us, Core: "0", Priority: 1},
			{Name: "b", Period: 10_000 * us, WCET: 2_010 * us, Core: "1", Priority: 1},
		},
		Chains: []system.Chain{{Name: "ab", Tasks: []int{0, 1}, Budget: 10_000 * us}},
	}
}

func TestEveryMethodKeepsToTickAndHeadroom(t *testing.T) {
	const tick = 500 * system.Microsecond
	for _, scheduler := range schedulers {
		for _, method := range infer.Methods() {
			r, err := infer.Synthesize(t.Context(), relay(scheduler), infer.Options{Method: method, Tick: tick, Headroom: 0.5})
			checking.NoError(t, err)
			table, err := verify.Schedule(r.System)
			if r.Status != infer.Valid || err != nil {
				t.Fatalf("%v, %s: %s (%s), %v", scheduler, method, r.Status, r.Reason, err)
			}
			h, err := verify.FindHeadroom(t.Context(), r.System)
			checking.NoError(t, err)
			if h.Factor < 1.5 || r.Moved != 1 || slices.ContainsFunc(table, func(j verify.Job) bool { return j.Release%tick != 0 }) {
				t.Errorf("%v, %s: %v moves %d releases, with %+v", scheduler, method, table, r.Moved, *h)
			}
		}
	}
}

func TestTickAndHeadroomThatCannotBeHad(t *testing.T) {
	for _, scheduler := range schedulers {
		_, err := infer.Synthesize(t.Context(), relay(scheduler), infer.Options{Tick: 3 * system.Millisecond})
		checking.ErrorHas(t, err, `task "a": period 10 ms is off the grid`)
		for opts, want := range map[infer.Options]string{
			{Headroom: 9}:                   `infeasible: with WCETs 900% longer, task "a" runs for longer`,
			{Headroom: 2.5}:                 `infeasible: with WCETs 250% longer, chain "ab" cannot meet`,
			{Tick: 10 * system.Millisecond}: "",
		} {
			opts.Timeout = 100 * time.Millisecond // No search can show that the grid is too coarse.
			r, err := infer.Synthesize(t.Context(), relay(scheduler), opts)
			checking.NoError(t, err)
			if got := fmt.Sprintf("%s: %s", r.Status, r.Reason); r.Status == infer.Valid || !strings.HasPrefix(got, want) {
				t.Errorf("%v, %+v: got %s, want %s", scheduler, opts, got, want)
			}
		}
	}
}

func TestImpossibleChainsAreListedOrDropped(t *testing.T) {
	for _, scheduler := range schedulers {
		s := relay(scheduler)
		s.Chains = append(s.Chains,
			system.Chain{Name: "short", Tasks: []int{0, 1}, Budget: 3 * system.Millisecond, Weight: new(0.5)},
			system.Chain{Name: "shorter", Tasks: []int{1}, Budget: system.Millisecond, Weight: new(0.25)})
		want := fmt.Sprint([]infer.Drop{
			{Chain: 1, Budget: 3 * system.Millisecond, Cause: infer.ImpossibleForAny, Floor: 3_240 * system.Microsecond},
			{Chain: 2, Budget: system.Millisecond, Cause: infer.ImpossibleForAny, Floor: 2_010 * system.Microsecond},
		})
		r, err := infer.Synthesize(t.Context(), s, infer.Options{})
		checking.NoError(t, err)
		if r.Status != infer.Infeasible || fmt.Sprint(r.Impossible) != want {
			t.Errorf("%v: %s with %v, want %v", scheduler, r.Status, r.Impossible, want)
		}
		r, err = infer.Synthesize(t.Context(), s, infer.Options{KeepMost: true})
		checking.NoError(t, err)
		if r.Status != infer.Valid || fmt.Sprint(*r.Kept) != "{1 1.75 1 "+want+"}" || r.System.Chains[1].Budget != 0 ||
			s.Chains[1].Budget == 0 || !strings.HasPrefix(r.System.Assumptions[0], "budgets were dropped") {
			t.Errorf("%v: %s with %+v and %q", scheduler, r.Status, r.Kept, r.System.Assumptions)
		}
	}
}

// The camera and the fast task are never activated together, but at an unknown phase
// they might be.
func TestAnUnknownPhaseProvesNothing(t *testing.T) {
	const us = system.Microsecond
	for _, scheduler := range schedulers {
		s := &system.System{Scheduler: scheduler, Tasks: []system.Task{
			{Name: "fast", Period: 10 * us, WCET: us, Deadline: us, Priority: 3},
			{Name: "camera", Period: 33_330 * us, WCET: us, Deadline: us, Offset: 5 * us, Priority: 2},
			{Name: "slow", Period: system.Second, WCET: us, Priority: 1},
		}}
		for _, want := range []infer.Status{infer.Unsolved, infer.Infeasible} {
			r, err := infer.Synthesize(t.Context(), s, infer.Options{Timeout: time.Second})
			checking.NoError(t, err)
			if r.Status != want {
				t.Errorf("%v: got %s (%s), want %s", scheduler, r.Status, r.Reason, want)
			}
			s.Tasks[1].Sporadic = true
		}
	}
}

func TestALateAnswerIsStillVerified(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, err := infer.Synthesize(ctx, relay(system.FixedPriority), infer.Options{Proposer: interrupted{cancel}})
	checking.NoError(t, err)
	if r.Status != infer.Valid || len(r.System.Windows) != 1 {
		t.Errorf("got %s (%s) with %v", r.Status, r.Reason, r.System.Windows)
	}
}

// interrupted is a method that ends the context, and then answers.
type interrupted struct{ cancel context.CancelFunc }

func (p interrupted) Propose(_ context.Context, s *system.System, _ infer.Options) (infer.Proposal, error) {
	p.cancel()
	return infer.Proposal{JLDs: []system.JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: s.Hyperperiod()}}}, nil
}
