package infer

import (
	"context"
	"slices"
)

// keepMost meets the greatest weight of budgets that it can, and explains the others.
func (a *auto) keepMost(ctx context.Context) {
	conflicts, most := a.search.KeepMost(ctx, a.limits)
	a.mostWeight = &most
	missed := func(chain int) bool { return a.search.Best.Excess(chain) > 0 }
	// A conflict explains a chain best if its other chains are met, and few.
	others := func(conflict []int, chain int) []int {
		return slices.DeleteFunc(slices.Clone(conflict), func(other int) bool { return other == chain })
	}
	rank := func(others []int) int {
		if slices.ContainsFunc(others, missed) {
			return len(others) + len(a.limits)
		}
		return len(others)
	}
	for chain := range a.limits {
		if !missed(chain) {
			continue
		}
		drop := Drop{Chain: chain}
		for _, conflict := range conflicts {
			if rest := others(conflict, chain); len(rest) == 0 && conflict[0] == chain {
				drop.Cause, drop.Conflict = ImpossibleForJLDs, nil
			} else if len(rest) < len(conflict) && (drop.Cause == "" || rank(rest) < rank(drop.Conflict)) {
				drop.Cause, drop.Conflict = InConflict, rest
			}
		}
		// Pruning owes a dropped chain nothing.
		if a.limits[chain] = 0; drop.Cause != "" {
			a.drops = append(a.drops, drop)
		}
	}
}
