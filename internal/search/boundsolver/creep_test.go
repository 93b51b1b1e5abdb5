package boundsolver_test

import (
	"math/rand/v2"
	"testing"

	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
)

// far is more laps than the tests allow, but few enough that a failure ends.
const far = 1_000_000

// Each option follows the target and offers one more, so only the base justifies it.
func TestSkipsACycleThroughAMinimum(t *testing.T) {
	for high, want := range map[int64]boundsolver.Outcome{far: boundsolver.Solved, far - 1: boundsolver.Refuted} {
		s := boundsolver.New()
		target, a, b := s.Int(0, high), s.Int(0, far), s.Int(0, far)
		s.Difference(boundsolver.True, target, 0, a)
		s.Difference(boundsolver.True, target, 0, b)
		s.Minimum(target, far, []boundsolver.Option{{Cond: boundsolver.True, Term: a, Gap: 1}, {Cond: boundsolver.True, Term: b, Gap: 1}})
		if got := s.Solve(never); got != want || got == boundsolver.Solved && s.Low(target) != far || s.Work > far/10 {
			t.Errorf("up to %d: outcome %d with target %d after %d steps", high, got, s.Low(target), s.Work)
		}
	}
}

// Bounds that start at several places of a ring go round it in several waves.
func TestRefutesAGainingRingFromAnyStart(t *testing.T) {
	for seed := range uint64(200) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), boundsolver.New()
		ring := make([]boundsolver.Var, 3+rng.IntN(8))
		for _, i := range rng.Perm(len(ring)) {
			ring[i] = s.Int(rng.Int64N(10), far)
		}
		for i, v := range ring {
			s.Difference(boundsolver.True, v, 1, ring[(i+1)%len(ring)])
		}
		if got := s.Solve(never); got != boundsolver.Refuted || s.Work > far/10 {
			t.Fatalf("seed %d: outcome %d after %d steps", seed, got, s.Work)
		}
	}
}
