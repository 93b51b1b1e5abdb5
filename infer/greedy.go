package infer

import (
	"context"

	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/system"
)

// singlePass makes a method of a heuristic that goes through the chains once.
func singlePass(heuristic func(context.Context, *system.System) ([][]system.JLD, error)) proposeFunc {
	return onState(func(ctx context.Context, st *state.State, _ Options) (Proposal, error) {
		// The heuristics see the windows of EDF, in which more chains may look late.
		late, before := withBudgets(st.System, nil), timingOf(st)
		for chain := range late.Chains {
			if before.Excess(chain) == 0 {
				late.Chains[chain].Budget = 0
			}
		}
		byChain, err := heuristic(ctx, late)
		if err != nil && ctx.Err() == nil {
			return Proposal{}, err
		}
		candidates := make([]candidate, len(late.Chains))
		for chain, jlds := range byChain {
			candidates[chain] = judge(st, chain, jlds)
		}
		u := combine(st, candidates)
		for chain := range u.chains {
			if late.Chains[chain].Budget > 0 {
				u.chains[chain].Attempts = 1
			}
		}
		return u.Proposal, nil
	})
}

// newGreedyRand returns the generator of GreedyRand-JLD. The very first attempt
// is Greedy-JLD's.
func newGreedyRand(st *state.State, opts Options) generator {
	rng := opts.newRand()
	// The system is known to be good, so both heuristics fail only when ctx ends, and
	// then they still return what they have.
	return generator{draw: func(ctx context.Context, chain, attempt, retry int) []system.JLD {
		if attempt > 0 || retry > 0 {
			jlds, _ := labels.GreedyRand(ctx, st.System, chain, rng)
			return jlds
		}
		alone := *st.System
		alone.Chains = alone.Chains[chain : chain+1]
		if byChain, _ := labels.Greedy(ctx, &alone); len(byChain) > 0 {
			return byChain[0]
		}
		return nil
	}}
}
