// Package labels owns the heuristics that label training systems with JLDs:
// [Greedy], [MaxAge] and [GreedyRand]. None builds the data propagation tree,
// whose size is exponential in the length of the chain.
//
// Start with [Fallback], which tries them in turn and keeps verified JLDs only.
package labels

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A Label is a set of JLDs that makes a system valid.
type Label struct {
	// Labeller names the method that made the JLDs.
	Labeller string
	// JLDs holds, for each chain, the JLDs that were made for it.
	JLDs [][]system.JLD
	// Windows holds the windows that the JLDs come with, such as the releases that
	// enforce them under fixed priorities.
	Windows []system.Window
	// Dropped holds the chains whose budgets the label gives up.
	Dropped []int
}

// A Labeller returns a label for s, or nil if it finds none. Its answer depends
// on s and seed alone, and it is safe for concurrent use.
type Labeller func(ctx context.Context, s *system.System, seed uint64) (*Label, error)

// randomTries is the number of GreedyRand seeds that Fallback tries.
const randomTries = 10

// Fallback is the paper's [Labeller]: [Greedy], then [MaxAge], then up to ten
// seeds of [GreedyRand] over all chains. It returns the first set of JLDs that
// [verify.Check] finds valid, named "greedy", "greedy-maxage" or "greedy-rand".
func Fallback(ctx context.Context, s *system.System, seed uint64) (*Label, error) {
	if err := validate(ctx, s); err != nil || slices.ContainsFunc(s.Chains, func(c system.Chain) bool { return outOfReach(s, c) }) {
		return nil, err
	}
	for try := range 2 + randomTries {
		var name string
		var m method
		switch try {
		case 0:
			name, m = "greedy", greedy.method(s)
		case 1:
			name, m = "greedy-maxage", maxAge.method(s)
		default:
			name, m = "greedy-rand", randomCuts{rand.New(rand.NewPCG(seed, uint64(try))), true}.run
		}
		if jlds, err := verified(ctx, s, m); err != nil {
			return nil, err
		} else if jlds != nil {
			return &Label{Labeller: name, JLDs: jlds}, nil
		}
	}
	return nil, nil
}

// outOfReach reports whether no JLDs can meet c's budget, which spares Fallback
// its costliest failures. Some job of the slowest task is the oldest input of k
// sink jobs in a row. The first of them ends no sooner than the chain's work after
// their root starts, and the last at least k-2 periods later.
func outOfReach(s *system.System, c system.Chain) bool {
	var work, slowest system.Time
	for _, task := range c.Tasks {
		work, slowest = work+s.Tasks[task].WCET, max(slowest, s.Tasks[task].Period)
	}
	sink := s.Tasks[c.Tasks[len(c.Tasks)-1]].Period
	return c.Kind != system.ReducedReaction && c.Budget > 0 && c.Budget < work+max(arith.CeilDiv(slowest, sink)-2, 0)*sink
}

func validate(ctx context.Context, s *system.System) error {
	if ctx == nil {
		return errors.New("the context is nil")
	}
	return s.Validate()
}

// A method adds JLDs for one chain to st, and returns them.
type method func(ctx context.Context, st *state.State, chain int) []system.JLD

// newState returns the state of s, or nil if s's own JLDs are not enforceable.
func newState(ctx context.Context, s *system.System) (*state.State, error) {
	if err := validate(ctx, s); err != nil {
		return nil, err
	}
	st, err := state.NewContext(ctx, state.Tabled(s), 0)
	if errors.Is(err, state.ErrUnenforceable) {
		return nil, nil
	}
	return st, err
}

// eachChain runs m on one chain after the other.
func eachChain(ctx context.Context, s *system.System, m method) ([][]system.JLD, error) {
	st, err := newState(ctx, s)
	if err != nil {
		return nil, err
	}
	jlds := make([][]system.JLD, len(s.Chains))
	for chain := 0; st != nil && chain < len(jlds); chain++ {
		jlds[chain] = m(ctx, st, chain)
	}
	return jlds, ctx.Err()
}

// verified returns the JLDs of m if they make s valid, or else nil. As in the
// paper, it gives up at the first chain that m leaves over its budget.
func verified(ctx context.Context, s *system.System, m method) ([][]system.JLD, error) {
	hopeless := false
	jlds, err := eachChain(ctx, s, func(ctx context.Context, st *state.State, chain int) []system.JLD {
		if hopeless {
			return nil
		}
		jlds := m(ctx, st, chain)
		hopeless = st.Excess(chain) > 0
		return jlds
	})
	if err != nil || hopeless {
		return nil, err
	}
	result, err := verify.CheckContext(ctx, s.WithJLDs(slices.Concat(jlds...)))
	if err != nil || !result.Valid {
		return nil, err
	}
	return jlds, nil
}
