package jldmodel_test

import (
	"context"
	"math/rand/v2"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// byLocalSearch is the other baseline. It cuts the worst path of a chain that is over
// budget. Where no cut fits, it forces one and ejects what conflicts with it.
func byLocalSearch(ctx context.Context, s *system.System) jldmodel.Verdict {
	st, rng := state.Load(s, nil), rand.New(rand.NewPCG(1, 1))
	empty := st.Mark()
	for ctx.Err() == nil {
		var over []int
		for chain := range s.Chains {
			if st.Excess(chain) > 0 {
				over = append(over, chain)
			}
		}
		if len(over) == 0 {
			return jldmodel.Feasible
		}
		chain := over[rng.IntN(len(over))]
		tasks, path := s.Chains[chain].Tasks, st.Path(chain, st.WorstSink(chain), nil)
		var cut jobs.Precedence
		stuck := true
		for _, k := range rng.Perm(len(tasks) - 1) {
			if cut = (jobs.Precedence{Pred: tasks[k], Succ: tasks[k+1], PredIndex: path[k] + 1, SuccIndex: path[k+1]}); fits(st, cut) {
				stuck = false
				break
			}
		}
		if stuck {
			held := st.Added()
			rng.Shuffle(len(held), func(i, j int) { held[i], held[j] = held[j], held[i] })
			st.Undo(empty)
			for _, p := range append([]jobs.Precedence{cut}, held...) {
				fits(st, p)
			}
		}
	}
	return jldmodel.Open
}
