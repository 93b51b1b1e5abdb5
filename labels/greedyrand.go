package labels

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

const (
	// maxIterations is the paper's bound on the paths drawn for one chain.
	maxIterations = 50_000
	// maxMisses is the number of unenforceable cuts in a row that ends a chain.
	maxMisses = 100
)

// GreedyRand is the paper's GreedyRand-JLD for one chain of s. It draws an
// over-budget path uniformly, and cuts it at a random mixed branch with a JLD
// that repeats every chain hyperperiod. It repeats until the budget holds.
//
// It departs from the paper in that it counts paths in place of building a
// truncated tree, cuts any edge of a path that has no mixed branch, and gives up
// after 100 unenforceable cuts in a row.
//
// It returns the JLDs to add to s, on the same terms as [Greedy].
func GreedyRand(ctx context.Context, s *system.System, chain int, rng *rand.Rand) ([]system.JLD, error) {
	st, err := newState(ctx, s)
	switch {
	case err != nil:
		return nil, err
	case chain < 0 || chain >= len(s.Chains):
		return nil, fmt.Errorf("no chain has index %d", chain)
	case rng == nil:
		return nil, errors.New("no source of random numbers given")
	case st == nil:
		return nil, nil
	}
	return randomCuts{rng: rng}.run(ctx, st, chain), ctx.Err()
}

// randomCuts is the method of GreedyRand.
type randomCuts struct {
	rng *rand.Rand
	// stopOnOverload is for callers that have no use for unschedulable JLDs.
	stopOnOverload bool
}

func (m randomCuts) run(ctx context.Context, st *state.State, chain int) (jlds []system.JLD) {
	t, h := newTree(st, chain), jobs.ChainHyperperiod(st.System, chain)
	paths := violations{tree: t}
	for i, misses := 0, 0; t.leaf > 0 && i < maxIterations && misses < maxMisses && st.Excess(chain) > 0 && ctx.Err() == nil; i++ {
		path := paths.draw(m.rng)
		level := t.cutLevel(path, m.rng)
		jld, ok := t.order(level, path[level-1]+1, path[level], h)
		if !ok {
			misses++
			continue
		}
		st.Commit()
		jlds, misses = append(jlds, jld), 0
		// Playing EDF costs far more than a cut, so it runs at powers of two only.
		if n := len(jlds); m.stopOnOverload && n >= 16 && n&(n-1) == 0 && !st.Schedulable() {
			break
		}
	}
	return jlds
}

// cutLevel draws one of the mixed branches of an over-budget path, or any level
// but the root if it has none.
func (t tree) cutLevel(path []int64, rng *rand.Rand) int {
	parents := rng.Perm(t.leaf)
	return 1 + parents[max(0, slices.IndexFunc(parents, func(parent int) bool { return t.mixed(path, parent) }))]
}

// mixed reports whether a job of an over-budget path has a child off the path
// that leads to a path within the budget.
func (t tree) mixed(path []int64, parent int) bool {
	notBefore := system.Time(math.MinInt64)
	for level := range parent {
		notBefore = max(notBefore, t.start(level, path[level])) + t.task(level).WCET
	}
	// The first path from a job is also the one that ends first. If that takes
	// the path's own child, the next one tells.
	other, floor := slices.Clone(path), slices.Repeat([]int64{math.MinInt64}, len(path))
	found := t.descend(other, floor, parent, notBefore)
	if found && other[parent+1] == path[parent+1] {
		floor[parent+1] = path[parent+1] + 1
		found = t.descend(other, floor, parent, notBefore)
	}
	return found && !t.overBudget(path[0], other[t.leaf])
}
