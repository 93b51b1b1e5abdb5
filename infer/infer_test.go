package infer_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// everyWay returns options for each method, and for each source of scores of those
// that read scores.
func everyWay(t *testing.T) map[string]infer.Options {
	t.Helper()
	paper, err := model.New(1, 1)
	if err != nil {
		t.Fatal(err)
	}
	ways := map[string]infer.Options{"gnn argmax": {Method: "gnn", Argmax: true, Attempts: 1, Retries: 1}}
	for _, method := range infer.Methods() {
		ways[method] = infer.Options{Method: method, Attempts: 3}
		if ways[method].UsesModel() {
			ways[method+" at random"] = infer.Options{Method: method, Attempts: 3, Ranking: infer.RankAtRandom}
			ways[method+" version 1"] = infer.Options{Method: method, Attempts: 3, Model: paper}
		}
	}
	return ways
}

func synthesize(t *testing.T, s *system.System, opts infer.Options) *infer.Result {
	t.Helper()
	r, err := infer.Synthesize(t.Context(), s, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func generated(t *testing.T, suite string, index int) *system.System {
	t.Helper()
	recipe, err := generate.Suite(suite)
	if err != nil {
		t.Fatal(err)
	}
	s, err := recipe.System(generate.Benchmark, 99, index)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEveryMethodKeepsItsPromises(t *testing.T) {
	for name, opts := range everyWay(t) {
		t.Run(name, func(t *testing.T) {
			solved := 0
			for seed := range uint64(200) {
				s := oracle.Random(seed, oracle.Small)
				r := synthesize(t, s, opts)
				if !reflect.DeepEqual(s, oracle.Random(seed, oracle.Small)) || !slices.Equal(r.System.JLDs[:len(s.JLDs)], s.JLDs) {
					t.Fatalf("seed %d: the input or its JLDs changed", seed)
				}
				if r.Status == infer.Valid && !oracle.Check(r.System).Holds() {
					t.Fatalf("seed %d: valid, but the oracle disagrees", seed)
				}
				if (r.Status == infer.Valid) != (r.Reason == "") || len(r.Chains) != len(s.Chains) {
					t.Fatalf("seed %d: status %s with reason %q and %d chains", seed, r.Status, r.Reason, len(r.Chains))
				}
				before, _ := verify.Check(s)
				if after, _ := verify.Check(r.System); !reflect.DeepEqual(after, r.Check) || before.Schedulable && !after.Schedulable {
					t.Fatalf("seed %d: the result is not schedulable, or its verdict is not the verifier's", seed)
				}
				if r.Status == infer.Valid && !before.Valid {
					solved++
				}
			}
			if solved < 5 {
				t.Errorf("solved only %d systems", solved)
			}
		})
	}
}

func TestOneModelGivesTheSameResultsOnManyGoroutines(t *testing.T) {
	s := generated(t, "similar", 3)
	for name, opts := range everyWay(t) {
		want := synthesize(t, s, opts)
		var running sync.WaitGroup
		for range 4 {
			running.Go(func() {
				if got, err := infer.Synthesize(t.Context(), s, opts); err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("%s: the result differs from run to run (%v)", name, err)
				}
			})
		}
		running.Wait()
	}
}

func TestAnEndedContextStillGivesAResult(t *testing.T) {
	s := generated(t, "tight", 0)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	for name, opts := range everyWay(t) {
		for want, ctx := range map[string]context.Context{"interrupted": cancelled, "timed out": expired} {
			r, err := infer.Synthesize(ctx, s, opts)
			if err != nil || r.Status != infer.Unsolved || !r.Check.Schedulable {
				t.Fatalf("%s: got %+v, %v", name, r, err)
			}
			if !strings.HasPrefix(r.Reason, want) || !strings.Contains(r.Reason, "over its budget") {
				t.Errorf("%s: the reason is %q", name, r.Reason)
			}
		}
	}
}

// fixed is a Proposer with one answer.
type fixed struct {
	jlds []system.JLD
	err  error
}

func (f fixed) Propose(context.Context, *system.System, infer.Options) (infer.Proposal, error) {
	return infer.Proposal{JLDs: f.jlds}, f.err
}

func TestProposalsAreNotTrusted(t *testing.T) {
	s := twoTasks()
	good := system.JLD{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * system.Millisecond}
	cycle := system.JLD{Pred: 1, Succ: 0, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * system.Millisecond}
	for _, c := range []struct {
		proposed, kept []system.JLD
		status         infer.Status
	}{
		{nil, nil, infer.Unsolved},
		{[]system.JLD{good}, []system.JLD{good}, infer.Valid},
		{[]system.JLD{good, cycle}, []system.JLD{good}, infer.Valid},
		{[]system.JLD{cycle, good}, []system.JLD{cycle}, infer.Unsolved},
	} {
		r := synthesize(t, s, infer.Options{Proposer: fixed{jlds: c.proposed}})
		if r.Status != c.status || !slices.Equal(r.System.JLDs, c.kept) || r.Precedences != int64(len(c.kept)) {
			t.Errorf("%v: %s with %v", c.proposed, r.Status, r.System.JLDs)
		}
	}
	if r := synthesize(t, s.WithJLDs([]system.JLD{good, cycle}), infer.Options{Method: "greedy"}); r.Status != infer.Infeasible {
		t.Errorf("a cycle in the system's own JLDs is %s", r.Status)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	for want, opts := range map[string]infer.Options{
		"unknown method":  {Method: "best"},
		"unknown ranking": {Ranking: "best"},
		"attempts is -1":  {Attempts: -1},
		"retries is -1":   {Retries: -1},
		"timeout is -1ns": {Timeout: -1},
		"no weights":      {Model: &model.Model{}},
		"proposed JLDs":   {Proposer: fixed{jlds: []system.JLD{{Pred: 7}}}},
		"out of ideas":    {Proposer: fixed{err: errors.New("out of ideas")}},
	} {
		if _, err := infer.Synthesize(t.Context(), twoTasks(), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for _, s := range []*system.System{nil, {}} {
		if _, err := infer.Synthesize(t.Context(), s, infer.Options{}); err == nil {
			t.Errorf("no error for the system %v", s)
		}
	}
}

func TestLabellerGivesValidJLDsByChain(t *testing.T) {
	label := infer.Labeller(nil)
	s := generated(t, "similar", 3)
	got, err := label(t.Context(), s, 1)
	if err != nil || got == nil || len(got.JLDs) != len(s.Chains) {
		t.Fatalf("got %+v, %v", got, err)
	}
	if !oracle.Check(s.WithJLDs(slices.Concat(got.JLDs...))).Holds() {
		t.Error("the label is not valid")
	}
	s.Chains[0].Budget = 1
	if got, err := label(t.Context(), s, 1); got != nil || err != nil {
		t.Errorf("a system with no solution got %+v, %v", got, err)
	}
}
