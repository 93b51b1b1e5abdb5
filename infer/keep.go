package infer

import "github.com/jldsynth/jldsynth/system"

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
