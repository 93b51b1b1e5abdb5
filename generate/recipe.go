// Package generate draws random systems: the paper's training recipe, the
// benchmark suites, and recipes of a team's own.
//
// Start with [Suite] and [Recipe.System]. A system depends on its recipe, stream,
// seed and index alone.
package generate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A Range holds the values from Min to Max, both included.
type Range[T int | float64] struct{ Min, Max T }

// A BudgetRule says what a recipe's Budget is a fraction of.
type BudgetRule string

// The budget rules.
const (
	// Unconstrained budgets are a fraction of the latency without JLDs.
	Unconstrained BudgetRule = "unconstrained"
	// Reachable budgets lie a fraction of the way from an estimate of the
	// chain's lowest latency up to the latency without JLDs.
	Reachable BudgetRule = "reachable"
	// Solvable budgets lie a fraction of the way from the latency under one
	// verified set of JLDs for all chains up to the latency without JLDs.
	Solvable BudgetRule = "solvable"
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
	// whose hyperperiod is at most 40 times the shortest.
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
}

// These keep a drawn system within what [system.System.Validate] accepts.
const (
	maxTasks       = 2000
	maxChainLength = 200
	maxJobs        = 5_000_000
	minLoad        = 0.001
	minPeriod      = system.Microsecond
	maxPeriod      = 3600 * system.Second
)

// Validate reports every way in which r is no distribution of valid systems. It
// names the fields as a recipe file does.
func (r Recipe) Validate() error {
	errs := []error{
		r.Tasks.within("tasks", 1, maxTasks),
		r.Cores.within("cores", 1, maxTasks),
		r.Chains.within("chains", 1, maxTasks),
		r.ChainLength.within("chain_length", 2, maxChainLength),
		r.Budget.within("budget", 0, 1),
		within("tasks_per_chain", r.TasksPerChain, 0, maxTasks),
		within("subset", r.Subset, 0, maxTasks),
		within("fast_to_slow", r.FastToSlow, 0, 1),
		within("slow_to_fast", r.SlowToFast, 0, 1),
		within("offsets", r.Offsets, 0, 1),
		within("short_deadlines", r.ShortDeadlines, 0, 1),
		within("repeats", r.Repeats, 0, 1),
		within("reactions", r.Reactions, 0, 1),
	}
	bad := func(format string, args ...any) { errs = append(errs, fmt.Errorf(format, args...)) }
	if r.FastToSlow+r.SlowToFast > 1 {
		bad("fast_to_slow (%v) and slow_to_fast (%v) add up to more than 1", r.FastToSlow, r.SlowToFast)
	}
	if r.ChainLength.Min > r.Tasks.Min {
		bad("chain_length starts at %d, but a system may have only %d tasks", r.ChainLength.Min, r.Tasks.Min)
	}
	if !slices.Contains([]BudgetRule{Unconstrained, Reachable, Solvable}, r.BudgetRule) {
		bad("budget_rule is %q: give %s, %s or %s", r.BudgetRule, Unconstrained, Reachable, Solvable)
	}
	if r.BudgetRule == Solvable && r.Cores.Max > 1 {
		bad("budget_rule %s is for one core, and cores goes up to %d", Solvable, r.Cores.Max)
	}
	if len(r.Loads) == 0 {
		bad("loads is empty: give at least one load")
	}
	for _, load := range r.Loads {
		errs = append(errs, load.within("loads", minLoad, 1))
	}
	if len(r.Families) == 0 {
		bad("periods is empty: give at least one period family")
	}
	for _, family := range r.Families {
		if err := r.checkFamily(family); err != nil {
			bad("periods %s: %w", reading.FormatPeriods(distinct(family)), err)
		}
	}
	return errors.Join(errs...)
}

func (r Recipe) checkFamily(family []system.Time) error {
	if len(family) == 0 {
		return errors.New("the family is empty")
	}
	shortest := slices.Min(family)
	if shortest < minPeriod || slices.Max(family) > maxPeriod {
		return fmt.Errorf("a period lies between %v and %v", minPeriod, maxPeriod)
	}
	if r.Subset > len(family) {
		return fmt.Errorf("subset is %d, but the family has only %d periods", r.Subset, len(family))
	}
	if limit := system.Time(maxJobs / max(r.Tasks.Max, 1)); r.Subset == 0 && hyperperiod(family)/shortest > limit {
		return fmt.Errorf("the hyperperiod holds over %d jobs of a %v task, the limit for %d tasks: "+
			"round the periods so that they have a smaller common multiple", limit, shortest, r.Tasks.Max)
	}
	return nil
}

func distinct[T ~int | ~int64](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

func hyperperiod(periods []system.Time) system.Time {
	h := system.Time(1)
	for _, p := range periods {
		h = arith.LCM(h, p)
	}
	return h
}

func (r Range[T]) within(name string, low, high T) error {
	if r.Min > r.Max {
		return fmt.Errorf("%s runs from %v down to %v: give the lower end first", name, r.Min, r.Max)
	}
	if err := within(name, r.Min, low, high); err != nil {
		return err
	}
	return within(name, r.Max, low, high)
}

func within[T int | float64](name string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("%s is %v: give a number from %v to %v", name, value, low, high)
}
