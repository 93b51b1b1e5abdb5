package audit

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
)

// systemsPerSuiteSystem is how many small systems a soak runs for each one that it
// takes from every benchmark suite.
const systemsPerSuiteSystem = 4000

// TestSoakAtFullSize adds what small systems cannot: long proofs, and answers with
// hundreds of precedences.
func TestSoakAtFullSize(t *testing.T) {
	count := *systems / systemsPerSuiteSystem
	if count == 0 {
		t.Skip("only in `make soak`")
	}
	for _, suite := range generate.Suites() {
		recipe, err := generate.Suite(suite)
		if err != nil {
			t.Fatal(err)
		}
		counts := map[infer.Status]int{}
		for status := range parallel.Map(parallel.Count(count), func(i int) infer.Status {
			status, err := solveTwice(t.Context(), recipe, i)
			if err != nil {
				t.Errorf("%s, system %d: %v", suite, i, err)
			}
			return status
		}) {
			counts[status]++
		}
		t.Logf("%s: %v", suite, counts)
	}
}

// solveTwice audits the default method's answer. If that is a proof, it searches
// again with the tasks and chains in another order.
func solveTwice(ctx context.Context, recipe generate.Recipe, index int) (infer.Status, error) {
	s, err := recipe.System(generate.Validation, *firstSeed, index)
	if err != nil {
		return "", err
	}
	r, err := infer.Synthesize(ctx, s, infer.Options{Timeout: time.Second})
	if err != nil {
		return "", err
	}
	own, err := Check(r.System, uint64(index))
	switch {
	case err != nil:
		return r.Status, err
	case own.Valid != (r.Status == infer.Valid):
		return r.Status, fmt.Errorf("%s, but the verifier says %q", r.Status, own.Reason)
	case r.Status != infer.Infeasible:
		return r.Status, nil
	case recipe.BudgetRule == generate.Solvable:
		return r.Status, fmt.Errorf("built around a solution, but infeasible: %s", r.Reason)
	}
	other := oracle.Reorder(s, uint64(index))
	slices.Reverse(other.Chains)
	again, err := infer.Synthesize(ctx, other, infer.Options{Method: "search", Seed: 1, Timeout: time.Second})
	if err == nil && again.Status == infer.Valid {
		err = fmt.Errorf("infeasible (%s), but valid in another order: %s", r.Reason, File(again.System))
	}
	return r.Status, err
}
