package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// Kept is the outcome of [Options.KeepMost].
type Kept struct {
	// Weight is that of the budgets met, and Total that of all budgets given.
	Weight, Total float64
	// Bound is proven: no table that synthesis may choose meets a greater weight.
	Bound float64
	// Dropped holds the budgets that are not met, in the order of the chains.
	Dropped []Drop
}

// A Drop is a budget that is not met, and why.
type Drop struct {
	// Chain is an index into the system's chains, and Budget what it was given.
	Chain  int
	Budget system.Time
	Cause  Cause
	// Floor is proven, where it is not zero: the latency is at least this under any
	// scheduler.
	Floor system.Time
	// Conflict holds, for [InConflict], the other chains whose budgets cannot all be
	// met together with this one.
	Conflict []int
}

// A Cause says why a budget is not met.
type Cause string

// The causes. All but the last are proven.
const (
	// ImpossibleForAny means that the chain's floor is over its budget.
	ImpossibleForAny Cause = "impossible"
	// ImpossibleForJLDs means that no JLDs meet the budget, even if no other chain has one.
	ImpossibleForJLDs Cause = "impossible-for-jlds"
	// InConflict means that the budget cannot be met together with those of a few
	// other chains.
	InConflict Cause = "conflict"
	// NotFound means that the search found no way, and no proof.
	NotFound Cause = "not-found"
)

// alone reports whether the budget cannot be met even if no other chain has one.
func (d Drop) alone() bool { return d.Cause == ImpossibleForAny || d.Cause == ImpossibleForJLDs }

// explain returns a drop for each chain of s, with the best cause that is known.
// floors holds those that are over their budgets, or is nil.
func explain(s *system.System, floors []system.Time, proven []Drop) []Drop {
	drops := make([]Drop, len(s.Chains))
	for _, d := range proven {
		if !drops[d.Chain].alone() {
			drops[d.Chain] = d
		}
	}
	for chain, c := range s.Chains {
		d := &drops[chain]
		if floors != nil && floors[chain] > 0 {
			*d = Drop{Cause: ImpossibleForAny, Floor: floors[chain]}
		}
		d.Chain, d.Budget, d.Cause = chain, c.Budget, cmp.Or(d.Cause, NotFound)
	}
	return drops
}

// keep weighs the budgets of s that are met. drops has an entry for each chain.
func keep(s *system.System, drops []Drop, met func(chain int) bool) *Kept {
	k := &Kept{}
	// spare is the part of each weight that no proof has claimed yet. Of chains in
	// conflict one must go, which costs at least what all of them can spare.
	spare := make([]float64, len(s.Chains))
	for chain, c := range s.Chains {
		if c.Budget == 0 {
			continue
		}
		if k.Total += c.Importance(); met(chain) {
			k.Weight += c.Importance()
		} else {
			k.Dropped = append(k.Dropped, drops[chain])
		}
		if !drops[chain].alone() {
			spare[chain] = c.Importance()
		}
	}
	for _, d := range k.Dropped {
		if d.Cause != InConflict {
			continue
		}
		cost, others := spare[d.Chain], slices.DeleteFunc(slices.Clone(d.Conflict), func(chain int) bool { return chain == d.Chain })
		for _, chain := range others {
			cost = min(cost, spare[chain])
		}
		spare[d.Chain] -= cost
		for _, chain := range others {
			spare[chain] -= cost
			k.Bound += cost
		}
	}
	for _, weight := range spare {
		k.Bound += weight
	}
	k.lower(k.Bound)
	return k
}

// lower takes in a proven bound.
func (k *Kept) lower(bound float64) {
	// Sums in another order may differ in their last digits.
	if k.Bound = min(k.Bound, bound); math.Abs(k.Bound-k.Weight) <= 1e-12*k.Total {
		k.Bound = k.Weight
	}
}

// mark returns the assumption that tells a later check or report what was dropped.
func (k *Kept) mark(s *system.System) string {
	return fmt.Sprintf("budgets were dropped, since they are not met: those of %s", inputerr.Quote(chainNames(s, k.Dropped)))
}

func chainNames(s *system.System, drops []Drop) []string {
	names := make([]string, len(drops))
	for i, d := range drops {
		names[i] = s.Chains[d.Chain].Name
	}
	return names
}

// withoutBudgets returns a copy of s in which the chains of drops have no budget.
func withoutBudgets(s *system.System, drops []Drop) *system.System {
	c := withBudgets(s, nil)
	for _, d := range drops {
		c.Chains[d.Chain].Budget = 0
	}
	return c
}

// impossible returns the drops whose budgets cannot be met even alone.
func impossible(drops []Drop) []Drop {
	return slices.DeleteFunc(slices.Clone(drops), func(d Drop) bool { return !d.alone() })
}

// proofAlone words the proof that some drops are, and returns a least conflict.
func proofAlone(s *system.System, alone []Drop) (proof string, chains []int) {
	if chains = []int{alone[0].Chain}; len(alone) > 1 {
		return fmt.Sprintf("%d chains cannot meet their budgets, even alone: %s", len(alone), inputerr.Quote(chainNames(s, alone))), chains
	}
	c := s.Chains[chains[0]]
	proof = fmt.Sprintf("chain %q cannot meet its budget of %v, even alone", c.Name, c.Budget)
	if alone[0].Floor > 0 {
		proof += fmt.Sprintf(": its %v is at least %v under any scheduler", c.Kind, alone[0].Floor)
	}
	return proof, chains
}
