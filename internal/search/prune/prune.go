// Package prune makes a set of precedences small while every chain stays within a
// limit. [Drop] removes what is not needed, and [Trade] replaces two precedences
// by one where it can. Neither touches a system's own JLDs.
package prune

import (
	"cmp"
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// Drop removes added precedences from st until no single one can go, or ctx ends.
// One pass is enough, as no removal lowers a latency. It commits st.
func Drop(ctx context.Context, st *state.State, limits []system.Time) {
	// Whole JLDs go first, so that what is left still repeats.
	kept := slices.DeleteFunc(units(st), func(j system.JLD) bool {
		defer st.Commit()
		return ctx.Err() != nil || tryWithout(st, limits, j)
	})
	for _, j := range kept {
		for p := range st.Expand(j) {
			if j.Hyperperiod == st.Hyperperiod || ctx.Err() != nil {
				break
			}
			tryWithout(st, limits, st.JLD(p, st.Hyperperiod))
			st.Commit()
		}
	}
}

func remove(st *state.State, j system.JLD) {
	for p := range st.Expand(j) {
		st.Remove(p)
	}
}

// tryWithout removes j if the limits allow it.
func tryWithout(st *state.State, limits []system.Time, j system.JLD) bool {
	mark := st.Mark()
	if remove(st, j); st.Over(limits) >= 0 {
		st.Undo(mark)
		return false
	}
	return true
}

// units returns the added precedences as JLDs, those least likely to be needed first.
// A JLD repeats with the chains through its two tasks, or else with the system.
func units(st *state.State) []system.JLD {
	periods := pairPeriods(st.System)
	added := st.Added()
	repeated := func(p jobs.Precedence) system.JLD {
		return st.JLD(p, cmp.Or(periods[[2]int{p.Pred, p.Succ}], st.Hyperperiod))
	}
	copies := make(map[system.JLD]system.Time, len(added))
	for _, p := range added {
		copies[repeated(p)]++
	}
	var all []system.JLD
	for _, p := range added {
		switch j := repeated(p); copies[j] {
		case 0:
		case st.Hyperperiod / j.Hyperperiod:
			all, copies[j] = append(all, j), 0
		default:
			all = append(all, st.JLD(p, st.Hyperperiod))
		}
	}
	slices.SortStableFunc(all, func(a, b system.JLD) int { return cmp.Compare(gain(st, a), gain(st, b)) })
	return all
}

// pairPeriods returns, for each two neighbours in a chain, the common hyperperiod
// of all chains that have them as neighbours.
func pairPeriods(s *system.System) map[[2]int]system.Time {
	periods := map[[2]int]system.Time{}
	for chain, c := range s.Chains {
		h := jobs.ChainHyperperiod(s, chain)
		for i := 1; i < len(c.Tasks); i++ {
			pair := [2]int{c.Tasks[i-1], c.Tasks[i]}
			periods[pair] = arith.LCM(h, max(periods[pair], 1))
		}
	}
	return periods
}

// gain returns how much newer j makes the data that its successor reads.
func gain(st *state.State, j system.JLD) system.Time {
	first, _ := st.Useful(j.Pred, j.Succ, j.SuccJob-1)
	return system.Time(j.PredJob-first) * st.System.Tasks[j.Pred].Period
}
