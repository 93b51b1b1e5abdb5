package infer_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

const enumerationLimit = 2000

var tinyOnOneCore = oracle.Shape{Tasks: 4, Jobs: 9, Chains: 3, Length: 4, JLDs: 2, Plain: true}

func search(t *testing.T, s *system.System, opts infer.Options) *infer.Result {
	t.Helper()
	opts.Method = "search"
	r, err := infer.Synthesize(t.Context(), s, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func suiteSystem(t *testing.T, suite string, index int) *system.System {
	t.Helper()
	recipe, err := generate.Suite(suite)
	if err != nil {
		t.Fatal(err)
	}
	s, err := recipe.System(generate.Validation, 5, index)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// rebudget returns a copy of s with each budget replaced by what change says.
func rebudget(s *system.System, change func(chain int, budget system.Time) system.Time) *system.System {
	c := *s
	c.Chains = slices.Clone(s.Chains)
	for i := range c.Chains {
		c.Chains[i].Budget = change(i, c.Chains[i].Budget)
	}
	return &c
}

func TestSearchDecidesAsEnumerationDoes(t *testing.T) {
	seen := map[infer.Status]int{}
	for seed := range uint64(1500) {
		s := oracle.Random(seed, tinyOnOneCore)
		r := search(t, s, infer.Options{Seed: seed})
		seen[r.Status]++
		_, answer := oracle.Solve(s, enumerationLimit)
		if want := map[oracle.Answer]infer.Status{oracle.Yes: infer.Valid, oracle.No: infer.Infeasible}[answer]; want != "" && r.Status != want {
			t.Fatalf("seed %d: %s (%s), want %s", seed, r.Status, r.Reason, want)
		}
		for _, left := range append([]int{-1}, r.Conflict...) {
			part := rebudget(s, func(chain int, budget system.Time) system.Time {
				if chain == left || !slices.Contains(r.Conflict, chain) {
					return 0
				}
				return budget
			})
			if _, answer := oracle.Solve(part, enumerationLimit); len(r.Conflict) > 0 && answer != oracle.Unknown && (answer == oracle.No) != (left < 0) {
				t.Fatalf("seed %d: conflict %v without chain %d: solvable is %v", seed, r.Conflict, left, answer)
			}
		}
	}
	if seen[infer.Valid] < 300 || seen[infer.Infeasible] < 100 || seen[infer.Unsolved] > 0 {
		t.Errorf("statuses: %v", seen)
	}
}

func TestMinimizeFindsWhatEnumerationDoes(t *testing.T) {
	compared := 0
	for seed := range uint64(500) {
		s := oracle.Random(seed, tinyOnOneCore)
		want, answer := oracle.LeastLatency(s, 0, enumerationLimit)
		r := search(t, s, infer.Options{Minimize: s.Chains[0].Name})
		if answer == oracle.No && (r.Status != infer.Infeasible || r.Minimum != nil) {
			t.Fatalf("seed %d: %s, but the other budgets cannot be met", seed, r.Status)
		}
		if answer != oracle.Yes {
			continue
		}
		compared++
		if got := r.Check.Chains[0].Latency; got != want || r.Minimum.Bound != want {
			t.Fatalf("seed %d: latency %d with bound %d, want %d", seed, got, r.Minimum.Bound, want)
		}
		if budget := s.Chains[0].Budget; (r.Status == infer.Infeasible) != (budget > 0 && want > budget) || r.Status == infer.Unsolved {
			t.Fatalf("seed %d: %s with latency %d and budget %d", seed, r.Status, want, budget)
		}
	}
	if compared < 200 {
		t.Errorf("compared only %d systems", compared)
	}
}

func TestRelaxFindsTheLeastFactor(t *testing.T) {
	relaxed := 0
	for seed := range uint64(600) {
		s := oracle.Random(seed, tinyOnOneCore)
		r := search(t, s, infer.Options{Relax: true})
		if r.Relaxation == nil {
			if plain := search(t, s, infer.Options{}); plain.Status != r.Status || len(plain.Conflict) > 0 {
				t.Fatalf("seed %d: %s unrelaxed, but a plain search says %s", seed, r.Status, plain.Status)
			}
			continue
		}
		relaxed++
		thousandths := system.Time(r.Relaxation.Factor*1000 + 0.5)
		for i, c := range r.System.Chains {
			if c.Budget != s.Chains[i].Budget*thousandths/1000 {
				t.Fatalf("seed %d: budget %d became %d under factor %v", seed, s.Chains[i].Budget, c.Budget, r.Relaxation.Factor)
			}
		}
		tighter := rebudget(s, func(_ int, b system.Time) system.Time { return b * (thousandths - 1) / 1000 })
		if _, answer := oracle.Solve(tighter, enumerationLimit); r.Status != infer.Valid || answer == oracle.Yes || r.Relaxation.Bound != r.Relaxation.Factor {
			t.Fatalf("seed %d: %s with %+v; a smaller factor is solvable: %v", seed, r.Status, r.Relaxation, answer)
		}
	}
	if relaxed < 40 {
		t.Errorf("only %d systems needed relaxing", relaxed)
	}
}

func TestTightSystemsAreSolvedWithNoSparePrecedence(t *testing.T) {
	for i := range 8 {
		s := suiteSystem(t, "tight", i)
		r := search(t, s, infer.Options{})
		if r.Status != infer.Valid {
			t.Fatalf("system %d is solvable, but %s: %s", i, r.Status, r.Reason)
		}
		layout := jobs.NewLayout(s)
		var ps []jobs.Precedence
		for _, j := range r.System.JLDs {
			ps = slices.AppendSeq(ps, layout.Expand(j))
		}
		for k := range ps {
			if check, err := verify.Check(s.WithJLDs(layout.Fold(slices.Delete(slices.Clone(ps), k, k+1)))); err != nil || check.Valid {
				t.Fatalf("system %d: %v can go (%v)", i, ps[k], err)
			}
		}
	}
}

func TestACancelledSearchIsUnsolvedAndSchedulable(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := infer.Synthesize(ctx, suiteSystem(t, "tight", 0), infer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != infer.Unsolved || !r.Check.Schedulable || !strings.Contains(r.Reason, "interrupted") || !strings.Contains(r.Reason, "over its budget") {
		t.Errorf("%s, schedulable %v: %s", r.Status, r.Check.Schedulable, r.Reason)
	}
}
