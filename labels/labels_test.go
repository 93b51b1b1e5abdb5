package labels

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// eachTree visits the over-budget chains of small random systems, which have
// every feature of the task model.
func eachTree(t *testing.T, systems uint64, visit func(seed uint64, tr tree)) {
	t.Helper()
	visited := 0
	for seed := range systems {
		st, err := state.New(oracle.Random(seed, oracle.Small))
		for chain := 0; err == nil && chain < len(st.System.Chains); chain++ {
			if tr := newTree(st, chain); tr.leaf > 0 && st.Excess(chain) > 0 {
				visit(seed, tr)
				visited++
			}
		}
	}
	if visited < int(systems)/10 {
		t.Fatalf("only %d chains were over budget", visited)
	}
}

// expand builds the tree below path, older jobs first. With timed set, a job
// finishes no earlier than the path so far lets it.
func expand(t tree, path []int64, timed bool) (paths [][]int64) {
	level := len(path) - 1
	if level == t.leaf {
		return [][]int64{slices.Clone(path)}
	}
	finish := system.Time(math.MinInt64)
	for l, job := range path {
		if !timed {
			finish = math.MinInt64
		}
		finish = max(finish, t.start(l, job)) + t.task(l).WCET
	}
	for job := t.st.IndexAt(t.tasks[level+1], finish) - 2; t.oldest(level+1, job) <= path[level]; job++ {
		if t.latestStart(level+1, job) >= finish && (t.tasks[level] != t.tasks[level+1] || job > path[level]) {
			paths = append(paths, expand(t, append(path, job), timed)...)
		}
	}
	return paths
}

func allViolations(t tree, timed bool) (paths [][]int64) {
	for root := range t.st.Count(t.tasks[0]) {
		for _, path := range expand(t, []int64{root}, timed) {
			if t.overBudget(root, path[t.leaf]) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

func TestFirstViolationIsTheTreesFirst(t *testing.T) {
	eachTree(t, 2000, func(seed uint64, tr tree) {
		if got, want := tr.firstViolation(), allViolations(tr, true)[0]; !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	})
}

func TestMixedBranchesAreTheTrees(t *testing.T) {
	eachTree(t, 500, func(seed uint64, tr tree) {
		paths := allViolations(tr, true)
		path := paths[int(seed)%len(paths)]
		for parent := range tr.leaf {
			want := slices.ContainsFunc(expand(tr, slices.Clone(path[:parent+1]), true), func(other []int64) bool {
				return other[parent+1] != path[parent+1] && !tr.overBudget(path[0], other[tr.leaf])
			})
			if got := tr.mixed(path, parent); got != want {
				t.Fatalf("seed %d: level %d of %v: got %v, want %v", seed, parent, path, got, want)
			}
		}
	})
}

// checkUniform draws paths and holds their frequencies to a chi-squared test.
func checkUniform(t *testing.T, seed uint64, v *violations) {
	const each = 30
	paths, counts, rng := allViolations(v.tree, false), map[string]float64{}, rand.New(rand.NewPCG(seed, 0))
	if len(paths) > 100 {
		return
	}
	for range each * len(paths) {
		path := v.draw(rng)
		laps := int64(math.Floor(float64(path[0]) / float64(v.st.Count(v.tasks[0]))))
		for level, task := range v.tasks {
			path[level] -= laps * v.st.Count(task)
		}
		counts[fmt.Sprint(path)]++
	}
	chi2, n := 0.0, float64(len(paths))
	for _, path := range paths {
		chi2 += math.Pow(counts[fmt.Sprint(path)]-each, 2) / each
	}
	if len(counts) != len(paths) || chi2 > n+8*math.Sqrt(2*n) {
		t.Fatalf("seed %d: drew %v from %v", seed, counts, paths)
	}
}

func TestDrawsAreUniformBeforeAndAfterACut(t *testing.T) {
	eachTree(t, 300, func(seed uint64, tr tree) {
		v := &violations{tree: tr}
		checkUniform(t, seed, v)
		path := tr.worstPath()
		if _, ok := tr.order(1, path[0]+1, path[1], tr.st.Hyperperiod); ok && tr.st.Excess(tr.chain) > 0 {
			checkUniform(t, seed, v)
		}
	})
}

type heuristic func(context.Context, *system.System) ([][]system.JLD, error)

var heuristics = map[string]heuristic{
	"Greedy": Greedy,
	"MaxAge": MaxAge,
	"GreedyRand": func(ctx context.Context, s *system.System) ([][]system.JLD, error) {
		jlds, err := GreedyRand(ctx, s, 0, rand.New(rand.NewPCG(1, 1)))
		return [][]system.JLD{jlds}, err
	},
}

func check(t *testing.T, s *system.System) *verify.Result {
	t.Helper()
	result, err := verify.Check(s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestHeuristicsKeepAnySystemEnforceable(t *testing.T) {
	for name, run := range heuristics {
		rescued := 0
		for seed := range uint64(1000) {
			s := oracle.Random(seed, oracle.Small)
			jlds, err := run(t.Context(), s)
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			added := slices.Concat(jlds...)
			before, after := check(t, s), check(t, s.WithJLDs(added))
			if after.Enforceable != before.Enforceable || before.Valid && len(added) > 0 {
				t.Fatalf("%s, seed %d: added %v", name, seed, added)
			}
			if after.Valid && !before.Valid {
				rescued++
			}
		}
		if rescued < 20 {
			t.Errorf("%s made only %d systems valid", name, rescued)
		}
	}
}

func TestFallbackKeepsOnlyValidLabels(t *testing.T) {
	used := map[string]bool{}
	for seed := range uint64(1000) {
		s := oracle.Random(seed, oracle.Small)
		label, err := Fallback(t.Context(), s, seed)
		if err != nil {
			t.Fatal(err)
		}
		if label == nil {
			continue
		}
		used[label.Labeller] = true
		if !oracle.Check(s.WithJLDs(slices.Concat(label.JLDs...))).Holds() {
			t.Fatalf("seed %d: the label of %s is not valid", seed, label.Labeller)
		}
	}
	if len(used) != 3 {
		t.Errorf("the labels came from %v only", used)
	}
}

func TestOutOfReachIsSound(t *testing.T) {
	for seed := range uint64(1000) {
		s := oracle.Random(seed, oracle.Small)
		for i := range s.Chains {
			s.Chains[i].Budget = 1 // Make the heuristic go as low as it can.
		}
		jlds, err := MaxAge(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range check(t, s.WithJLDs(slices.Concat(jlds...))).Chains {
			c := s.Chains[i]
			if c.Budget = got.Latency; outOfReach(s, c) {
				t.Fatalf("seed %d: chain %d reaches %v, which is called out of reach", seed, i, got.Latency)
			}
		}
	}
}

// longChain has more paths than a float64 can count.
func longChain() *system.System {
	s := &system.System{Chains: []system.Chain{{Name: "long"}}}
	for i := range 900 {
		period := system.Time(4+6*(i%2)) * system.Millisecond
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: period, WCET: system.Microsecond})
		s.Chains[0].Tasks = append(s.Chains[0].Tasks, i)
	}
	unconstrained, _ := verify.Check(s)
	s.Chains[0].Budget = unconstrained.Chains[0].Latency / 1000 * 997
	return s
}

func TestNoHeuristicBuildsTheTree(t *testing.T) {
	s := longChain()
	for name, run := range heuristics {
		jlds, err := run(t.Context(), s)
		if err != nil || !check(t, s.WithJLDs(jlds[0])).Chains[0].WithinBudget {
			t.Errorf("%s missed the budget with %d JLDs: %v", name, len(jlds[0]), err)
		}
	}
}

func TestCancellationAndBadArguments(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := longChain()
	for name, run := range heuristics {
		if jlds, err := run(ctx, s); !errors.Is(err, context.Canceled) || len(jlds[0]) > 0 {
			t.Errorf("%s ignored its context: %v", name, err)
		}
		for _, bad := range []*system.System{nil, {}} {
			if _, err := run(t.Context(), bad); err == nil {
				t.Errorf("%s accepted the system %v", name, bad)
			}
		}
	}
	if _, err := GreedyRand(t.Context(), s, 1, rand.New(rand.NewPCG(1, 1))); err == nil {
		t.Error("GreedyRand accepted a chain that does not exist")
	}
	if _, err := GreedyRand(t.Context(), s, 0, nil); err == nil {
		t.Error("GreedyRand accepted a nil source")
	}
}
