package generate

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// maxWeight bounds how often Like lists one period in a family.
const maxWeight = 10

// Like returns r with the period families and the ranges of some real systems:
// each set of periods, weighted by its tasks; the least and the most tasks,
// cores, chains, tasks of a chain, load of a core and budget over unconstrained
// latency; their scheduler; and every share, such as that of offsets. What the
// systems do not show, such as budgets where no chain has one, stays as in r.
// Under fixed priorities, budgets that are all met already give way to [Solvable]
// ones.
func (r Recipe) Like(systems []*system.System) (Recipe, error) {
	if len(systems) == 0 {
		return r, errors.New("no systems to take a recipe from")
	}
	o := observed{sporadic: map[system.Time]int{}, polls: map[string]poll{}}
	for _, s := range systems {
		if err := o.addSystem(s); err != nil {
			return r, err
		}
		if first := systems[0]; s.Scheduler != first.Scheduler {
			return r, fmt.Errorf("system %q has the scheduler %v, and %q has %v: choose one with --scheduler",
				first.Name, first.Scheduler, s.Name, s.Scheduler)
		}
	}
	r.Families, r.Subset, r.HyperperiodRatio, r.Scale = nil, 0, 0, Range[int]{}
	r.Scheduler, r.SporadicPeriods = systems[0].Scheduler, weighted(o.sporadic)
	for _, counts := range o.families {
		r.Families = append(r.Families, weighted(counts))
	}
	r.Tasks, r.Cores = span(o.tasks, 2, maxTasks), span(o.cores, 1, maxTasks)
	r.Loads = []Range[float64]{span(o.loads, minLoad, 1)}
	for _, share := range r.shares() {
		if p := o.polls[share.name]; p.all > 0 {
			*share.value = p.yes / p.all
		}
	}
	if len(o.chains) > 0 {
		r.Chains, r.ChainLength, r.TasksPerChain = span(o.chains, 1, maxTasks), span(o.lengths, 2, maxChainLength), 0
		r.SlowToFast = min(r.SlowToFast, 1-r.FastToSlow)
	}
	r.ChainLength.Min = min(r.ChainLength.Min, r.Tasks.Min)
	if r.Scheduler == system.FixedPriority && !slices.ContainsFunc(o.budgets, func(b float64) bool { return b < 1 }) {
		r.Budget, r.BudgetRule = Range[float64]{}, Solvable
	} else if len(o.budgets) > 0 {
		r.Budget, r.BudgetRule = span(o.budgets, 0, 1), Unconstrained
	}
	return r, nil
}

// observed gathers what some systems show.
type observed struct {
	families                      []map[system.Time]int // the tasks of each period
	sporadic                      map[system.Time]int
	tasks, cores, chains, lengths []int
	loads, budgets                []float64
	polls                         map[string]poll // by the name of the share
}

// A poll counts how often something is so.
type poll struct{ yes, all float64 }

func (o *observed) count(share string, yes bool) {
	p := o.polls[share]
	if p.all++; yes {
		p.yes++
	}
	o.polls[share] = p
}

func (o *observed) addSystem(s *system.System) error {
	if s == nil {
		return errors.New("a system is nil")
	}
	if err := s.Validate(); err != nil {
		return fmt.Errorf("system %q: %w", s.Name, err)
	}
	periods, loads := map[system.Time]int{}, map[string]float64{}
	for i, free := range s.FreeRunning() {
		t := s.Tasks[i]
		if loads[t.Core] += float64(t.WCET) / float64(t.Period); free {
			o.sporadic[t.Period]++
		} else {
			periods[t.Period]++
		}
		o.addTask(s, i, free)
	}
	if len(periods) == 0 {
		return fmt.Errorf("system %q has no periodic task to take periods from", s.Name)
	}
	o.addFamily(periods)
	o.tasks, o.cores = append(o.tasks, len(s.Tasks)), append(o.cores, len(loads))
	o.loads = slices.AppendSeq(o.loads, maps.Values(loads))

	unconstrained, err := latenciesOf(&system.System{Scheduler: s.Scheduler, Tasks: s.Tasks, Chains: s.Chains})
	if err != nil {
		return err
	}
	before := len(o.lengths)
	for i, c := range s.Chains {
		if len(c.Tasks) > 1 {
			o.addChain(s, c, unconstrained[i])
		}
	}
	if chains := len(o.lengths) - before; chains > 0 {
		o.chains = append(o.chains, chains)
	}
	return nil
}

// addTask counts a task whose period runs free as sporadic, which is how it is analysed.
func (o *observed) addTask(s *system.System, task int, free bool) {
	t := s.Tasks[task]
	if o.count("sporadic", free); !free {
		o.count("offsets", t.Offset != 0)
	}
	o.count("short_deadlines", t.RelativeDeadline() < t.Period)
	o.count("jitter", t.Jitter > 0)
	o.count("let", t.LET)
	o.count("blocking", t.Blocking > 0)
	o.count("non_preemptive", t.NonPreemptive)
	o.count("equal_priorities", s.Scheduler == system.FixedPriority && slices.ContainsFunc(s.Tasks[:task], func(other system.Task) bool {
		return other.Core == t.Core && other.Priority == t.Priority
	}))
}

func (o *observed) addFamily(periods map[system.Time]int) {
	for _, known := range o.families {
		if maps.EqualFunc(known, periods, func(int, int) bool { return true }) {
			for period, tasks := range periods {
				known[period] += tasks
			}
			return
		}
	}
	o.families = append(o.families, periods)
}

func (o *observed) addChain(s *system.System, c system.Chain, unconstrained system.Time) {
	periods := make([]system.Time, len(c.Tasks))
	for i, task := range c.Tasks {
		periods[i] = s.Tasks[task].Period
	}
	rising := slices.IsSorted(periods)
	slices.Reverse(periods)
	o.count("fast_to_slow", rising)
	o.count("slow_to_fast", !rising && slices.IsSorted(periods))
	o.count("repeats", len(distinct(c.Tasks)) < len(c.Tasks))
	if o.count("reactions", c.Kind != system.Age); c.Kind != system.Age {
		o.count("reduced_reactions", c.Kind == system.ReducedReaction)
	}
	o.count("from_release", c.FromRelease)
	o.count("weights", c.Importance() != 1)
	o.lengths = append(o.lengths, len(c.Tasks))
	if c.Budget > 0 {
		o.budgets = append(o.budgets, float64(c.Budget)/float64(unconstrained))
	}
}

// span returns the range of some values, moved within low and high.
func span[T int | float64](values []T, low, high T) Range[T] {
	return Range[T]{min(max(slices.Min(values), low), high), min(max(slices.Max(values), low), high)}
}

// weighted lists each period about in proportion to its tasks, and at least once.
func weighted(tasks map[system.Time]int) (family []system.Time) {
	scale := min(1, maxWeight/float64(slices.Max(slices.AppendSeq([]int{1}, maps.Values(tasks)))))
	for _, period := range slices.Sorted(maps.Keys(tasks)) {
		for range max(1, int(math.Round(float64(tasks[period])*scale))) {
			family = append(family, period)
		}
	}
	return family
}
