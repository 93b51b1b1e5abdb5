package generate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// These keep a drawn system within what [system.System.Validate] accepts.
const (
	maxTasks       = 2000
	maxChainLength = 200
	maxScale       = 10
	maxMultiple    = 10
	maxJobs        = 5_000_000
	minLoad        = 0.001
	minPeriod      = system.Microsecond
	maxPeriod      = 3600 * system.Second
)

// Validate reports every way in which r is no distribution of valid systems. It
// names the fields as a recipe file does.
func (r Recipe) Validate() error {
	scale := min(max(r.Scale.Max, 1), maxScale)
	errs := []error{
		r.Scale.within("scale", min(r.Scale.Max, 1), maxScale),
		r.Tasks.within("tasks", 1, maxTasks/scale),
		r.Cores.within("cores", 1, maxTasks/scale),
		r.Chains.within("chains", 1, maxTasks/scale),
		r.ChainLength.within("chain_length", 2, maxChainLength/scale),
		r.checkBudget(),
		within("tasks_per_chain", r.TasksPerChain, 0, maxTasks),
		within("subset", r.Subset, 0, maxTasks),
		within("hyperperiod_ratio", r.HyperperiodRatio, 0, maxJobs/maxTasks),
	}
	for _, share := range r.shares() {
		errs = append(errs, within(share.name, *share.value, 0, 1))
	}
	bad := func(format string, args ...any) { errs = append(errs, fmt.Errorf(format, args...)) }
	if r.FastToSlow+r.SlowToFast > 1 {
		bad("fast_to_slow (%v) and slow_to_fast (%v) add up to more than 1", r.FastToSlow, r.SlowToFast)
	}
	if r.ChainLength.Min > r.Tasks.Min {
		bad("chain_length starts at %d, but a system may have only %d tasks", r.ChainLength.Min, r.Tasks.Min)
	}
	if _, err := system.ParseScheduler(r.Scheduler.String()); err != nil {
		errs = append(errs, err)
	}
	if r.Scheduler == system.EDF && r.Blocking+r.NonPreemptive > 0 {
		bad("blocking and non_preemptive need the scheduler %v", system.FixedPriority)
	}
	if err := checkPeriods(r.SporadicPeriods); err != nil {
		bad("sporadic_periods: %w", err)
	}
	if r.HyperperiodRatio > 0 && r.Subset == 0 {
		bad("hyperperiod_ratio bounds a subset of the periods: give subset too")
	}
	if r.Disjoint > 0 && r.Scale.Max > 0 {
		bad("the chains of an ADAS controller share tasks: set disjoint or scale to 0")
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

// A share is a setting that lies between 0 and 1.
type share struct {
	name  string
	value *float64
}

func (r *Recipe) shares() []share {
	return []share{
		{"fast_to_slow", &r.FastToSlow}, {"slow_to_fast", &r.SlowToFast},
		{"offsets", &r.Offsets}, {"short_deadlines", &r.ShortDeadlines},
		{"jitter", &r.Jitter}, {"let", &r.LET}, {"sporadic", &r.Sporadic},
		{"blocking", &r.Blocking}, {"non_preemptive", &r.NonPreemptive}, {"equal_priorities", &r.EqualPriorities},
		{"repeats", &r.Repeats}, {"reactions", &r.Reactions}, {"reduced_reactions", &r.ReducedReactions},
		{"from_release", &r.FromRelease}, {"weights", &r.Weights}, {"disjoint", &r.Disjoint},
	}
}

func (r Recipe) checkBudget() error {
	switch r.BudgetRule {
	case Periods:
		return r.Budget.within("budget", 1.0/maxMultiple, maxMultiple)
	case Solvable:
		if cores := r.Cores.Max * max(r.Scale.Max, 1); cores > 1 && r.Scheduler == system.EDF {
			return fmt.Errorf("under EDF, budget_rule %s is for one core, and cores goes up to %d", Solvable, cores)
		}
		if r.Sporadic > 0 && r.Scheduler == system.EDF {
			return fmt.Errorf("under EDF, budget_rule %s is for periodic tasks, and sporadic is %v", Solvable, r.Sporadic)
		}
	case Unconstrained, Reachable:
	default:
		return fmt.Errorf("budget_rule is %q: give %s, %s, %s or %s", r.BudgetRule, Unconstrained, Reachable, Solvable, Periods)
	}
	return r.Budget.within("budget", 0, 1)
}

func checkPeriods(periods []system.Time) error {
	if len(periods) > 0 && (slices.Min(periods) < minPeriod || slices.Max(periods) > maxPeriod) {
		return fmt.Errorf("a period lies between %v and %v", minPeriod, maxPeriod)
	}
	return nil
}

func (r Recipe) checkFamily(family []system.Time) error {
	if len(family) == 0 {
		return errors.New("the family is empty")
	}
	if err := checkPeriods(family); err != nil {
		return err
	}
	if r.Subset > len(family) {
		return fmt.Errorf("subset is %d, but the family has only %d periods", r.Subset, len(family))
	}
	shortest, tasks := slices.Min(family), max(r.Tasks.Max*max(r.Scale.Max, 1), 1)
	if limit := system.Time(maxJobs / tasks); r.Subset == 0 && hyperperiod(family)/shortest > limit {
		return fmt.Errorf("the hyperperiod holds over %d jobs of a %v task, the limit for %d tasks: "+
			"round the periods so that they have a smaller common multiple", limit, shortest, tasks)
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
