package verify_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/audit"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// dense systems have few jobs, so that their JLDs interact.
var dense = oracle.Shape{Tasks: 6, Jobs: 16, Chains: 3, Length: 5, JLDs: 12}

// audited returns the result for s, after the oracles have confirmed all of it.
func audited(t *testing.T, s *system.System, seed uint64) *verify.Result {
	t.Helper()
	result, err := audit.Check(s, seed)
	if err != nil {
		t.Fatalf("%v\n%s", err, audit.File(s))
	}
	return result
}

func TestAgreesWithTheOracles(t *testing.T) {
	for seed := range uint64(1500) {
		audited(t, oracle.Random(seed, oracle.Small), seed)
		audited(t, oracle.Random(seed, dense), seed)
	}
}

// A crowded system is at the edge: one more JLD often tips it over.
func TestAgreesWithTheOraclesAtTheEdge(t *testing.T) {
	for seed := range uint64(600) {
		s := oracle.Random(seed, dense)
		a, b := oracle.Crowd(s, 25, seed), oracle.Crowd(s, 3, seed+1)
		audited(t, a, seed)
		audited(t, a.WithJLDs(b.JLDs), seed)
	}
}

// The verifier plays tasks of equal timing as one, unless they are in a JLD.
func TestAgreesWithTheOraclesOnTwins(t *testing.T) {
	for seed := range uint64(600) {
		s := oracle.Random(seed, dense)
		for i, task := range s.Tasks[:2] {
			task.Name = fmt.Sprint("twin", i)
			s.Tasks = append(s.Tasks, task)
		}
		audited(t, s, seed)
	}
}

func TestLatencyIsThatOfTheLongestPath(t *testing.T) {
	for seed := range uint64(600) {
		s := oracle.Crowd(oracle.Random(seed, dense), 4, seed)
		w, _ := oracle.Tighten(s)
		for i, c := range check(t, s).Chains {
			if want := w.AllPaths(s.Chains[i]); c.Latency != want {
				t.Fatalf("chain %d has latency %v, want %v\n%s", i+1, c.Latency, want, audit.File(s))
			}
		}
	}
}

func TestVerdictIsThatOfThePapersTransformAndDemandBound(t *testing.T) {
	plain := dense
	plain.Plain = true
	for seed := range uint64(1000) {
		s := oracle.Random(seed, plain)
		if got, want := check(t, s).Schedulable, oracle.PaperSchedulable(s); got != want {
			t.Fatalf("schedulable: %v, and by the paper: %v\n%s", got, want, audit.File(s))
		}
	}
}

func TestNamesOrderAndScaleDoNotMatter(t *testing.T) {
	for seed := range uint64(1000) {
		s := oracle.Crowd(oracle.Random(seed, dense), 6, seed)
		if err := audit.Invariant(s, check(t, s), seed); err != nil {
			t.Fatalf("%v\n%s", err, audit.File(s))
		}
	}
}

// Proofs of infeasibility and the oracle's enumeration both rest on this.
func TestOneMoreJLDOnlyTightens(t *testing.T) {
	for seed := range uint64(1500) {
		s := oracle.Random(seed, dense)
		if len(s.JLDs) == 0 {
			continue
		}
		fewer := *s
		fewer.JLDs = s.JLDs[1:]
		before, after := check(t, &fewer), check(t, s)
		if after.Enforceable && (!before.Enforceable || before.Overload != nil && after.Overload == nil) {
			t.Fatalf("the first JLD mends the system\n%s", audit.File(s))
		}
		for i, c := range after.Chains {
			if c.Latency > before.Chains[i].Latency {
				t.Fatalf("the first JLD slows chain %d\n%s", i+1, audit.File(s))
			}
		}
	}
}

// ring returns tasks of one period, each ordered before the next and the last
// before the first, with offsets that spread them over some laps of that period.
// Their slots form a cycle although their jobs do not.
func ring(rng *rand.Rand) *system.System {
	const period = 12
	n, laps := 3+rng.IntN(6), 1+rng.IntN(2)
	s := &system.System{Chains: []system.Chain{{Name: "ring"}}}
	for i := range n {
		s.Tasks = append(s.Tasks, system.Task{
			Name: fmt.Sprint("t", i), Period: period, WCET: system.Time(1 + rng.IntN(2*laps*period/n)%period),
			Offset: system.Time(i * laps * period / n), Core: fmt.Sprint(rng.IntN(3)),
		})
		s.Chains[0].Tasks = append(s.Chains[0].Tasks, i)
		s.JLDs = append(s.JLDs, system.JLD{Pred: i, Succ: (i + 1) % n, PredJob: 1, SuccJob: int64(1 + (i+1)/n*laps), Hyperperiod: period})
	}
	return s
}

func TestCyclesThatWrapTheHyperperiod(t *testing.T) {
	enforceable := 0
	for seed := range uint64(1500) {
		s := oracle.Crowd(ring(rand.New(rand.NewPCG(seed, 0))), int(seed%3*8), seed)
		if audited(t, oracle.Reorder(s, seed), seed).Enforceable {
			enforceable++
		}
	}
	if enforceable < 300 || enforceable > 1200 {
		t.Errorf("%d of 1500 rings are enforceable: the test needs many of both kinds", enforceable)
	}
}

// The search for split times is a heuristic. This keeps it from getting worse.
func TestFindsNearlyAllSplitTimes(t *testing.T) {
	found, missed := 0, 0
	for seed := uint64(0); found < 1000; seed++ {
		s := oracle.Random(seed, dense)
		for i := range s.Tasks {
			s.Tasks[i].Core = fmt.Sprint(i % 2)
		}
		s = oracle.Crowd(s, 15, seed)
		if v := oracle.Check(s); !v.Schedulable || !v.NeedsSplit {
			continue
		}
		if w, _ := oracle.Tighten(s); check(t, s).Schedulable {
			found++
		} else if w.Splittable(2000) == oracle.Yes {
			missed++
		}
	}
	t.Logf("found split times for %d systems, and missed them for %d", found, missed)
	if missed > 10 {
		t.Errorf("missed the split times of %d systems, against %d found", missed, found)
	}
}
