// Package windowsearch meets budgets under EDF by shrinking windows, where a system is
// too large for the exact search. It proves nothing.
//
// A smaller window never lengthens a chain, so chains compete only for room on the
// cores, and for where in its period a job lies. Each chain that is met holds its place
// by a few paths through its jobs, its trains (train.go). To meet one more, the search
// plans the trains that disturb the others least (plan.go), moves the windows (lay.go),
// and mends what broke (walker.go). EDF can meet the windows after every step.
//
// Start with [Search.Run]. widen.go turns any table into few and wide windows.
package windowsearch

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A Search holds some walkers, and the best windows that they have found.
type Search struct {
	bare    *state.State
	weights []float64
	walkers []*walker
	// fresh holds, for each walker, the chains that it has yet to try.
	fresh [][]int
	best  outcome
}

// An outcome is a set of windows, and what it meets.
type outcome struct {
	r, d   []system.Time
	weight float64
	chains int
}

func (o *outcome) compare(p *outcome) int {
	// Sums of the same weights in another order may differ in their last digits.
	if gap := o.weight - p.weight; max(gap, -gap) > 1e-12*o.weight {
		return cmp.Compare(o.weight, p.weight)
	}
	return cmp.Compare(o.chains, p.chains)
}

// leastWorth is what a chain of no weight is worth to a walker, where one of the mean
// weight is worth 1 more.
const leastWorth = 0.5

// New prepares a search for the greatest weight of budgets, and then the most. It starts
// from the windows of start, which narrow those of bare, and hold the split times of the
// system's own JLDs. The result depends on the number of walkers, but not on how many
// run at once.
func New(bare, start *state.State, budgets []system.Time, weights []float64, walkers int, seed uint64) *Search {
	f, r, d := newFrame(bare, start.Fresh(nil), budgets, start.Own())
	first := newTable(f, r, d)
	first.attachAll()
	first.widenAll()
	s := &Search{bare: bare, weights: weights}
	s.best = s.outcomeOf(first)
	s.best.r, s.best.d = first.r, first.d
	var order []int
	mean, tightness := 0.0, make([]float64, len(budgets))
	for chain, c := range f.chains {
		for _, hop := range c.Hops {
			tightness[chain] += float64(f.System.Tasks[hop.Task].Period) / float64(max(c.allowed, 1))
		}
		if c.budgeted {
			order, mean = append(order, chain), mean+weights[chain]
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(tightness[b], tightness[a]) })
	for i := range walkers {
		w := &walker{table: first.clone(), rivals: make([][]int, len(budgets)), empty: newTable(f, f.bareR, f.bareD), rng: rand.New(rand.NewPCG(seed, uint64(i))), failures: make([]int, len(budgets))}
		for chain := range budgets {
			w.worth = append(w.worth, weights[chain]/cmp.Or(mean/float64(max(len(order), 1)), 1)+leastWorth)
			w.penalty = append(w.penalty, min(tightness[chain]*tightness[chain], 10))
		}
		s.walkers, s.fresh = append(s.walkers, w), append(s.fresh, order)
	}
	return s
}

// Run takes about so many more steps with each walker, all at once, or fewer if every
// budget is met or ctx ends. A step takes about 5 ns. It reports whether it has improved.
func (s *Search) Run(ctx context.Context, steps int64) bool {
	bests := make([]outcome, len(s.walkers))
	var running sync.WaitGroup
	for i := range s.walkers {
		running.Go(func() { bests[i] = s.walk(ctx, i, steps) })
	}
	running.Wait()
	improved, lead := false, 0
	for i, w := range s.walkers {
		if bests[i].compare(&s.best) > 0 {
			s.best, improved = bests[i], true
		}
		if w.value() > s.walkers[lead].value() {
			lead = i
		}
	}
	for i, w := range s.walkers {
		if leader := s.walkers[lead]; w.value() < leader.value() && len(s.fresh[i])+len(s.fresh[lead]) == 0 {
			w.table = leader.clone()
		}
	}
	return improved
}

// walk runs one walker, and returns its best outcome if that beats the search's.
func (s *Search) walk(ctx context.Context, i int, steps int64) outcome {
	w, best := s.walkers[i], s.best
	w.stop = func() bool { return ctx.Err() != nil }
	for end := w.steps + steps; w.steps < end && !w.stop(); {
		var chain int
		if len(s.fresh[i]) > 0 {
			chain, s.fresh[i] = s.fresh[i][0], s.fresh[i][1:]
		} else if chain = w.pick(); chain < 0 {
			break
		}
		if w.steps += int64(len(w.met)); w.met[chain] || !w.insert(chain) {
			w.failures[chain]++
			continue
		}
		w.failures[chain] /= 2
		if now := s.outcomeOf(w.table); now.compare(&best) > 0 {
			best, best.r, best.d = now, slices.Clone(w.r), slices.Clone(w.d)
			w.steps += int64(len(w.r))
		}
	}
	return best
}

// outcomeOf returns what a table meets, without its windows.
func (s *Search) outcomeOf(t *table) (o outcome) {
	for chain, met := range t.met {
		if met {
			o.weight, o.chains = o.weight+s.weights[chain], o.chains+1
		}
	}
	return o
}

// value returns what the chains that are met are worth.
func (w *walker) value() (sum float64) {
	for chain, met := range w.met {
		if met {
			sum += w.worth[chain]
		}
	}
	return sum
}

// pick draws a chain that is not met, or returns -1. One that often fails comes seldom.
func (w *walker) pick() int {
	picked, total := -1, 0.0
	for chain, met := range w.met {
		if !met && w.chains[chain].budgeted {
			odds := w.worth[chain] / float64(1+w.failures[chain])
			if total += odds; w.rng.Float64()*total <= odds {
				picked = chain
			}
		}
	}
	return picked
}

// Steps returns the most steps that a walker has taken.
func (s *Search) Steps() (steps int64) {
	for _, w := range s.walkers {
		steps = max(steps, w.steps)
	}
	return steps
}

// Begun reports whether each walker has tried every chain once.
func (s *Search) Begun() bool {
	return !slices.ContainsFunc(s.fresh, func(chains []int) bool { return len(chains) > 0 })
}

// Done reports whether a walker has no chain left to try.
func (s *Search) Done() bool {
	return slices.ContainsFunc(s.walkers, func(w *walker) bool {
		for chain, met := range w.met {
			if !met && w.chains[chain].budgeted {
				return false
			}
		}
		return true
	})
}

// Forget gives up a chain that cannot be met.
func (s *Search) Forget(chain int) { s.walkers[0].chains[chain].budgeted = false }

// Suspects returns some small sets of chains, each with the given one, that may not be
// possible to meet together.
func (s *Search) Suspects(chain int) [][]int {
	sets := [][]int{{chain}}
	for _, w := range s.walkers {
		if len(w.rivals[chain]) > 0 {
			sets = append(sets, slices.Sorted(slices.Values(slices.Concat(w.rivals[chain], []int{chain}))))
		}
	}
	return sets
}

// Met returns how many budgets the best windows meet, at least.
func (s *Search) Met() int { return s.best.chains }

// Best returns a state with the best windows.
func (s *Search) Best() *state.State { return s.bare.Narrowed(s.bare.FoldWindows(s.best.r, s.best.d)) }
