package verify_test

import (
	"slices"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// drawn returns the first systems of a benchmark suite.
func drawn(b *testing.B, suite string, count int) (systems []*system.System) {
	recipe, err := generate.Suite(suite)
	if err != nil {
		b.Fatal(err)
	}
	for i := range count {
		s, err := recipe.System(generate.Benchmark, 1, i)
		if err != nil {
			b.Fatal(err)
		}
		systems = append(systems, s)
	}
	return systems
}

func withGreedyJLDs(b *testing.B, s *system.System) *system.System {
	jlds, err := labels.Greedy(b.Context(), s)
	if err != nil {
		b.Fatal(err)
	}
	return s.WithJLDs(slices.Concat(jlds...))
}

// alone returns a system of one chain's tasks, so that the DP needs only the
// chain's own hyperperiod, as in the paper.
func alone(s *system.System, c system.Chain) *system.System {
	sub := &system.System{Chains: []system.Chain{{Name: c.Name, Budget: c.Budget}}}
	for i, task := range c.Tasks {
		sub.Tasks, sub.Chains[0].Tasks = append(sub.Tasks, s.Tasks[task]), append(sub.Chains[0].Tasks, i)
	}
	return sub
}

// race reports how much faster fast is than plain over all systems, and checks
// that the two agree.
func race[T comparable](b *testing.B, systems []*system.System, fast, plain func(*system.System) T) {
	var took [2]time.Duration
	for b.Loop() {
		var answers [2][]T
		for side, answer := range []func(*system.System) T{fast, plain} {
			// One pass of the fast side is so short that any pause would skew it.
			start, passes := time.Now(), time.Duration(0)
			for ; time.Since(start) < time.Second/2; passes++ {
				answers[side] = answers[side][:0]
				for _, s := range systems {
					answers[side] = append(answers[side], answer(s))
				}
			}
			took[side] += time.Since(start) / passes
		}
		if !slices.Equal(answers[0], answers[1]) {
			b.Fatalf("got %v, and plainly %v", answers[0], answers[1])
		}
	}
	calls := float64(b.N * len(systems))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took[0].Seconds()*1e6/calls, "µs/check")
	b.ReportMetric(took[1].Seconds()*1e6/calls, "µs/plain")
	b.ReportMetric(float64(took[1])/float64(took[0]), "times-faster")
}

// Both sides tighten the windows under Greedy's JLDs, and then follow the chain.
func BenchmarkLatencyAgainstForwardDP(b *testing.B) {
	var chains []*system.System
	for _, s := range drawn(b, "automotive", 50) {
		for _, c := range s.Chains {
			chains = append(chains, withGreedyJLDs(b, alone(s, c)))
		}
	}
	race(b, chains,
		func(s *system.System) system.Time { return verify.LatencyOnly(s, s.Chains[0]) },
		func(s *system.System) system.Time { w, _ := oracle.Tighten(s); return w.ForwardDP(s.Chains[0]) })
}

// Both sides transform the tasks under Greedy's JLDs, and then test them.
func BenchmarkEDFAgainstDemandBound(b *testing.B) {
	systems := drawn(b, "similar", 500)
	for i, s := range systems {
		systems[i] = withGreedyJLDs(b, s)
	}
	race(b, systems, verify.SchedulableOnly, oracle.PaperSchedulable)
}
