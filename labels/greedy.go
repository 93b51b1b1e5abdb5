package labels

import (
	"context"
	"sort"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// Greedy is Greedy-JLD: Algorithm 3 of Becker et al., "Synthesizing Job-Level
// Dependencies for Automotive Multi-Rate Effect Chains", with MECHAniSer's
// placement. It takes the first over-budget path of a depth-first walk. From
// leaf to root, at the first pair of tasks that has no JLD and where one is
// enforceable, it orders the producer's next job before the path's consumer job,
// every pair hyperperiod. It repeats until the budget holds or no pair is left,
// and carries its JLDs over to the next chain.
//
// It returns the JLDs to add to s, by the chain that they were made for. They
// are enforceable, and may be neither sufficient nor schedulable. If s's own JLDs
// are not enforceable, there are none. When ctx ends, Greedy returns the JLDs so
// far and ctx's error.
func Greedy(ctx context.Context, s *system.System) ([][]system.JLD, error) {
	return eachChain(ctx, s, greedy.method(s))
}

// MaxAge is [Greedy] on the path of greatest latency. In place of the producer's
// next job it orders the first one that brings the path within the budget, or
// the latest one that is enforceable.
func MaxAge(ctx context.Context, s *system.System) ([][]system.JLD, error) {
	return eachChain(ctx, s, maxAge.method(s))
}

// A onePerPair is a method that gives each pair of tasks at most one JLD.
type onePerPair struct {
	// path picks an over-budget path.
	path func(tree) []int64
	// target returns the latest producer job worth ordering before path[level].
	target func(t tree, path []int64, level int) int64
}

var (
	greedy = onePerPair{tree.firstViolation, func(_ tree, path []int64, level int) int64 { return path[level-1] + 1 }}
	maxAge = onePerPair{tree.worstPath, tree.neededProducer}
)

type pair struct{ pred, succ int }

// method returns m for one run over the chains of s.
func (m onePerPair) method(s *system.System) method {
	var taken map[pair]bool
	return func(ctx context.Context, st *state.State, chain int) (jlds []system.JLD) {
		if taken == nil {
			taken = map[pair]bool{}
			for _, j := range s.JLDs {
				taken[pair{j.Pred, j.Succ}] = true
			}
		}
		for t := newTree(st, chain); st.Excess(chain) > 0 && ctx.Err() == nil; st.Commit() {
			jld, ok := m.cut(t, taken)
			if !ok {
				break
			}
			taken[pair{jld.Pred, jld.Succ}] = true
			jlds = append(jlds, jld)
		}
		return jlds
	}
}

// cut adds one JLD on an over-budget path, as near to the leaf as it can.
func (m onePerPair) cut(t tree, taken map[pair]bool) (system.JLD, bool) {
	path := m.path(t)
	for level := len(path) - 1; level > 0; level-- {
		if taken[pair{t.tasks[level-1], t.tasks[level]}] {
			continue
		}
		h := arith.LCM(t.task(level-1).Period, t.task(level).Period)
		for producer := m.target(t, path, level); producer > path[level-1]; producer-- {
			if jld, ok := t.order(level, producer, path[level], h); ok {
				return jld, true
			}
		}
	}
	return system.JLD{}, false
}

// neededProducer returns the first job of the level before whose data would bring
// path within the budget, or the newest that path[level] can read.
func (t tree) neededProducer(path []int64, level int) int64 {
	next, newest := path[level-1]+1, t.newest(level, path[level])
	if newest <= next {
		return newest
	}
	return next + int64(sort.Search(int(newest-next), func(i int) bool {
		job := next + int64(i)
		for l := level - 1; l > 0; l-- {
			job = t.oldest(l, job)
		}
		return !t.overBudget(job, path[t.leaf])
	}))
}
