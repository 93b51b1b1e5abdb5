// Package generate draws random systems: the paper's training recipe, the
// benchmark suites, and recipes of a team's own.
//
// Start with [Suite] and [Recipe.System]. A system depends on its recipe, stream,
// seed and index alone.
package generate

import "github.com/jldsynth/jldsynth/system"

// A Range holds the values from Min to Max, both included.
type Range[T int | float64] struct{ Min, Max T }

// A BudgetRule says what a recipe's Budget is a fraction of.
type BudgetRule string

// The budget rules.
const (
	// Unconstrained budgets are a fraction of the latency with no JLDs and nothing moved.
	Unconstrained BudgetRule = "unconstrained"
	// Reachable budgets lie a fraction of the way from an estimate of the
	// chain's lowest latency up to the latency without JLDs.
	Reachable BudgetRule = "reachable"
	// Solvable budgets lie a fraction of the way from the latency under one
	// verified table for all chains up to the latency without JLDs.
	Solvable BudgetRule = "solvable"
	// Periods budgets are a multiple of the sum of the chain's periods, whatever the
	// scheduler. It is the reciprocal of that multiple that is uniform.
	Periods BudgetRule = "periods"
)

// A Recipe is a distribution of systems. Every choice in it is uniform.
type Recipe struct {
	// Name starts the name of each system, and is part of its seed.
	Name string
	// Count is the number of systems in the recipe's benchmark suite.
	Count int

	// Families holds period families. A system takes one, and each task takes a
	// period from it. A period that is listed twice is twice as likely.
	Families [][]system.Time
	// Subset, unless zero, limits a system to this many periods of its family,
	// whose hyperperiod is at most HyperperiodRatio times the shortest. Zero means 40.
	Subset int
	// Loads holds ranges of load. Each core takes one, and a load from it, which
	// UUniFast divides among its tasks.
	Loads []Range[float64]

	Tasks, Cores, Chains, ChainLength Range[int]
	// TasksPerChain, unless zero, allows only one chain for so many tasks.
	TasksPerChain int
	// FastToSlow and SlowToFast are the shares of chains whose tasks are sorted
	// by period. The others are shuffled.
	FastToSlow, SlowToFast float64

	Budget     Range[float64]
	BudgetRule BudgetRule

	// Offsets and ShortDeadlines are the shares of tasks that have an offset, and
	// a deadline between half their period and their period.
	Offsets, ShortDeadlines float64
	// Repeats and Reactions are the shares of chains that name a task twice, and
	// whose budget is on the reaction time.
	Repeats, Reactions float64

	// Scheduler runs the systems. Under fixed priorities those are deadline-monotonic,
	// and deadlines are lengthened and WCETs shortened until every deadline is met.
	Scheduler system.Scheduler
	// Scale, unless zero, makes each system an ADAS controller, and multiplies Tasks,
	// Cores, Chains and ChainLength. The systems take the scales in turn.
	Scale Range[int]
	// Jitter, LET and Sporadic are the shares of tasks that are so, under either
	// scheduler. The next three need fixed priorities.
	Jitter, LET, Sporadic                    float64
	Blocking, NonPreemptive, EqualPriorities float64
	// SporadicPeriods, unless empty, holds the periods of the sporadic tasks. They
	// need no common multiple.
	SporadicPeriods []system.Time
	// ReducedReactions is the share of reaction budgets that are reduced. FromRelease
	// and Weights are the shares of chains that start at the release, and that have a
	// weight.
	ReducedReactions, FromRelease, Weights float64
	// Disjoint is the share of chains that take no task of an earlier chain. Such a
	// chain is left out where too few tasks remain.
	Disjoint float64
	// HyperperiodRatio bounds the hyperperiod of a Subset.
	HyperperiodRatio int
}
