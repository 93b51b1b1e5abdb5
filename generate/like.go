package generate

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// maxWeight bounds how often Like lists one period in a family.
const maxWeight = 10

// Like returns r with the period families and the ranges of some real systems:
// each set of periods, weighted by its tasks; the least and the most tasks,
// cores, chains, tasks of a chain, load of a core and budget over unconstrained
// latency; and the shares of orders, offsets, short deadlines, repeats and
// reaction budgets. What the systems do not show, such as budgets where no chain
// has one, stays as in r.
func (r Recipe) Like(systems []*system.System) (Recipe, error) {
	if len(systems) == 0 {
		return r, errors.New("no systems to take a recipe from")
	}
	var o observed
	for _, s := range systems {
		if err := o.addSystem(s); err != nil {
			return r, err
		}
	}
	r.Families, r.Subset = nil, 0
	for _, counts := range o.families {
		r.Families = append(r.Families, weighted(counts))
	}
	r.Tasks, r.Cores = span(o.tasks, 2, maxTasks), span(o.cores, 1, maxTasks)
	r.Loads = []Range[float64]{span(o.loads, minLoad, 1)}
	r.Offsets, r.ShortDeadlines = o.offsets.share(), o.shortDeadlines.share()
	if len(o.chains) > 0 {
		r.Chains, r.ChainLength, r.TasksPerChain = span(o.chains, 1, maxTasks), span(o.lengths, 2, maxChainLength), 0
		r.Repeats, r.Reactions = o.repeats.share(), o.reactions.share()
		r.FastToSlow = o.fastToSlow.share()
		r.SlowToFast = min(o.slowToFast.share(), 1-r.FastToSlow)
	}
	r.ChainLength.Min = min(r.ChainLength.Min, r.Tasks.Min)
	if len(o.budgets) > 0 {
		r.Budget, r.BudgetRule = span(o.budgets, 0, 1), Unconstrained
	}
	return r, nil
}

// observed gathers what some systems show.
type observed struct {
	families                      []map[system.Time]int // the tasks of each period
	tasks, cores, chains, lengths []int
	loads, budgets                []float64

	offsets, shortDeadlines, repeats, reactions, fastToSlow, slowToFast poll
}

// A poll counts how often something is so.
type poll struct{ yes, all float64 }

func (p *poll) add(yes bool) {
	if p.all++; yes {
		p.yes++
	}
}

func (p poll) share() float64 { return p.yes / p.all }

func (o *observed) addSystem(s *system.System) error {
	if s == nil {
		return errors.New("a system is nil")
	}
	if err := s.Validate(); err != nil {
		return fmt.Errorf("system %q: %w", s.Name, err)
	}
	periods, loads := map[system.Time]int{}, map[string]float64{}
	for _, t := range s.Tasks {
		periods[t.Period]++
		loads[t.Core] += float64(t.WCET) / float64(t.Period)
		o.offsets.add(t.Offset != 0)
		o.shortDeadlines.add(t.RelativeDeadline() < t.Period)
	}
	o.addFamily(periods)
	o.tasks, o.cores = append(o.tasks, len(s.Tasks)), append(o.cores, len(loads))
	o.loads = slices.AppendSeq(o.loads, maps.Values(loads))

	st, err := state.New(&system.System{Tasks: s.Tasks, Chains: s.Chains})
	if err != nil {
		return err
	}
	before := len(o.lengths)
	for i, c := range s.Chains {
		if len(c.Tasks) > 1 {
			o.addChain(s, c, st.Latency(i))
		}
	}
	if chains := len(o.lengths) - before; chains > 0 {
		o.chains = append(o.chains, chains)
	}
	return nil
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
	o.fastToSlow.add(rising)
	o.slowToFast.add(!rising && slices.IsSorted(periods))
	o.repeats.add(len(distinct(c.Tasks)) < len(c.Tasks))
	o.reactions.add(c.Kind == system.Reaction)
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
	scale := min(1, maxWeight/float64(slices.Max(slices.Collect(maps.Values(tasks)))))
	for _, period := range slices.Sorted(maps.Keys(tasks)) {
		for range max(1, int(math.Round(float64(tasks[period])*scale))) {
			family = append(family, period)
		}
	}
	return family
}
