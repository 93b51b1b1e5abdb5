package audit

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var (
	systems   = flag.Int("systems", 500, "number of random systems in TestSoak")
	firstSeed = flag.Uint64("seed", 0, "seed of the first of them")
)

// shapes take turns. Enumeration decides the first three; the last is too large
// for it, but is built around a solution.
var shapes = []oracle.Shape{
	oracle.Tiny,
	{Tasks: 5, Jobs: 12, Chains: 4, Length: 5, JLDs: 3},
	{Tasks: 5, Jobs: 10, Chains: 3, Length: 4, JLDs: 2, Fine: true},
	oracle.Small,
	{Tasks: 8, Jobs: 40, Chains: 5, Length: 7, Solvable: true},
}

// stuckAfter ends the whole test. A system takes a few milliseconds.
const stuckAfter = time.Minute

// A trial puts one random system to every method.
type trial struct {
	seed   uint64
	shape  oracle.Shape
	system *system.System
	// refuted says, for each list of budgets, how far the search for a solution got.
	refuted map[string]string
	// audited holds the sets of added JLDs that the oracles have seen.
	audited [][]system.JLD
	// events names what happened, for the summary.
	events []string
	err    error
}

// TestSoak is `make soak`. By default it runs a short slice.
func TestSoak(t *testing.T) {
	soak(t, *systems, func(x *trial) error {
		x.shape = shapes[x.seed%uint64(len(shapes))]
		x.system = oracle.Random(x.seed, x.shape)
		return x.run(t.Context())
	})
}

// TestSoakOnECUs covers both schedulers and the whole task model.
func TestSoakOnECUs(t *testing.T) {
	soak(t, (*systems+3)/4, func(x *trial) error {
		x.system, x.shape = drawECU(x.seed)
		return x.runECU(t.Context())
	})
}

func soak(t *testing.T, systems int, try func(*trial) error) {
	counts, done, failures := map[string]int{}, 0, 0
	run := func(i int) *trial { return runTrial(*firstSeed+uint64(i), try) }
	for x := range parallel.Map(parallel.Count(systems), run) {
		for _, event := range x.events {
			counts[event]++
		}
		if x.err != nil {
			t.Errorf("%v\n%sRepeat it with: make soak SOAK_SYSTEMS=1 SOAK_SEED=%d", x.err, File(x.system), x.seed)
			if failures++; failures == 5 {
				break
			}
		}
		if done++; done%10_000 == 0 {
			t.Logf("%d of %d systems", done, systems)
		}
	}
	for _, event := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%8d  %s", counts[event], event)
	}
}

func runTrial(seed uint64, try func(*trial) error) (x *trial) {
	x = &trial{seed: seed, refuted: map[string]string{}}
	// A method that runs away may not look at ctx, and can take all memory.
	defer time.AfterFunc(stuckAfter, func() { panic(fmt.Sprintf("stuck on seed %d: %s", seed, File(x.system))) }).Stop()
	defer func() {
		if p := recover(); p != nil {
			x.err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
		}
	}()
	x.err = try(x)
	return x
}

func (x *trial) run(ctx context.Context) error {
	if err := x.audit(x.system); err != nil {
		return err
	}
	var statuses []infer.Status
	for _, method := range infer.Methods() {
		// Few attempts, because a wrong answer is no likelier after many.
		result, err := infer.Synthesize(ctx, x.system, infer.Options{Method: method, Seed: x.seed, Attempts: 2, Retries: 1})
		if err == nil {
			err = x.check(ctx, method, result)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", method, err)
		}
		statuses = append(statuses, result.Status)
	}
	switch {
	case slices.Contains(statuses, infer.Valid) && slices.Contains(statuses, infer.Infeasible):
		return fmt.Errorf("the methods %v disagree: %v", infer.Methods(), statuses)
	case !reflect.DeepEqual(x.system, oracle.Random(x.seed, x.shape)):
		return errors.New("a method changed its input")
	case x.seed%8 == 0:
		return errors.Join(x.checkMinimize(ctx), x.checkRelax(ctx))
	}
	return nil
}

// audit holds the verifier to the oracles on s, which extends the trial's system.
func (x *trial) audit(s *system.System) error {
	added := s.JLDs[len(x.system.JLDs):]
	if slices.ContainsFunc(x.audited, func(seen []system.JLD) bool { return slices.Equal(seen, added) }) {
		return nil
	}
	x.audited, x.events = append(x.audited, added), append(x.events, "JLD sets held to the oracles")
	result, err := Check(s, x.seed)
	if err == nil {
		err = Invariant(s, result, x.seed)
	}
	if err != nil {
		return fmt.Errorf("with the added JLDs %+v: %w", added, err)
	}
	return nil
}

func (x *trial) check(ctx context.Context, method string, r *infer.Result) error {
	if err := extends(r.System, x.system); err != nil {
		return err
	}
	if err := x.audit(r.System); err != nil {
		return err
	}
	event := fmt.Sprintf("%s: %s", method, r.Status)
	// The audit has confirmed this verdict, and played its table.
	switch own, err := verify.Check(r.System); {
	case err != nil:
		return err
	case (r.Status == infer.Valid) != own.Valid || !reflect.DeepEqual(own, r.Check):
		return fmt.Errorf("%s with %+v, but the verifier says %+v", r.Status, *r.Check, *own)
	case !own.Schedulable && len(r.System.JLDs) > len(x.system.JLDs):
		return fmt.Errorf("the added JLDs are not schedulable: %s", own.Reason)
	case r.Status == infer.Infeasible:
		how, err := x.checkProof(ctx, r)
		if err != nil {
			return err
		}
		event += ", " + how
	}
	x.events = append(x.events, event)
	return nil
}

// extends checks that got is s with more JLDs, all of the kind that synthesis may add.
func extends(got, s *system.System) error {
	if len(got.JLDs) < len(s.JLDs) || !slices.Equal(got.JLDs[:len(s.JLDs)], s.JLDs) ||
		!slices.Equal(got.Tasks, s.Tasks) || !reflect.DeepEqual(got.Chains, s.Chains) {
		return fmt.Errorf("the result is another system: %s", File(got))
	}
	for _, j := range got.JLDs[len(s.JLDs):] {
		onEdge := false
		for _, c := range s.Chains {
			for i := 1; i < len(c.Tasks); i++ {
				onEdge = onEdge || c.Tasks[i-1] == j.Pred && c.Tasks[i] == j.Succ
			}
		}
		if !onEdge || s.Hyperperiod()%j.Hyperperiod != 0 {
			return fmt.Errorf("the added JLD %+v is on no chain, or does not repeat with the hyperperiod", j)
		}
	}
	return nil
}
