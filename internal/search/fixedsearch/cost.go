package fixedsearch

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/releases"
)

// weights steer a walker towards the chains that it has failed most.
type weights struct {
	// weight holds what each chain's penalty counts for. It is 0 while the chain rests,
	// and rests counts how often it has.
	weight []float64
	rests  []int
	// late lists the chains to make moves for. It leaves out those that are foreign.
	late    []int
	foreign []bool
	steps   int

	seen  []int // by chain, the last value of stamp that counted it
	stamp int
}

func newWeights(chains int) weights {
	return weights{weight: slices.Repeat([]float64{1}, chains), rests: make([]int, chains), foreign: make([]bool, chains), seen: make([]int, chains)}
}

// penalty returns what a chain's measure costs, at a weight of 1. It is concave, so that
// one chain far off costs less than several that just miss.
func (w *walker) penalty(chain int, m releases.Measure) float64 {
	c := &w.Chains[chain]
	if m.Late == 0 || len(c.Tasks) == 0 {
		return 0
	}
	sinks := float64(w.Count(c.Sink()))
	unit := float64(c.Budget) / float64(len(c.Tasks))
	return 0.2 + 0.3*math.Sqrt(float64(m.Late)/sinks) + math.Sqrt(m.Excess/sinks/unit)
}

// change updates the table. It returns by how much the cost has risen since the last
// commit, when so many releases were moved, and the chain whose cost has risen most, or
// -1. A table that is not schedulable costs +Inf.
func (w *walker) change(moved int) (sum float64, hurt int) {
	if w.Settle(); w.Fault > 0 {
		return math.Inf(1), -1
	}
	w.Update()
	w.stamp++
	sum, hurt = w.perMoved*float64(w.Moved-moved), -1
	most := 0.0
	for _, m := range w.Remeasured() {
		if now := w.Chains[m.Chain].Measure; w.seen[m.Chain] != w.stamp && m.Old.Late+now.Late > 0 {
			more := w.weight[m.Chain] * (w.penalty(m.Chain, now) - w.penalty(m.Chain, m.Old))
			if sum += more; more > most {
				most, hurt = more, m.Chain
			}
		}
		w.seen[m.Chain] = w.stamp
	}
	return sum, hurt
}

func (w *walker) findLate() {
	w.late = w.late[:0]
	for chain := range w.Chains {
		if c := &w.Chains[chain]; c.Late == 0 {
			w.weight[chain] = max(w.weight[chain], 1)
		} else if len(c.Tasks) > 0 && w.weight[chain] > 0 && !w.foreign[chain] {
			w.late = append(w.late, chain)
		}
	}
	w.Work += int64(len(w.Chains))
}

// reweigh makes a chain that was late count for more, and now and then lets all weights
// fade. Where budgets may be dropped, a chain that has come to count for more than it is
// worth takes a rest.
func (w *walker) reweigh(chain int) {
	const fadeSteps, fade, patience = 50, 0.02, 12
	if w.steps++; w.steps%(fadeSteps*max(len(w.Chains)/8, 1)) == 0 {
		for chain, weight := range w.weight {
			if weight > 0 {
				w.weight[chain] += (1 - weight) * fade
			}
		}
	}
	w.weight[chain] += w.bump
	if w.opts.KeepMost && w.Chains[chain].Late > 0 && w.weight[chain] > 1+patience*w.worth(chain)*math.Sqrt(float64(1+w.rests[chain])) {
		w.weight[chain] = 0
		w.rests[chain]++
		w.findLate()
	}
}

// worth returns how hard to try for a chain: 1.5 at the mean importance, and 0.5 at none.
func (w *walker) worth(chain int) float64 { return 0.5 + w.opts.worth[chain] }

// wake takes up one of the chains that rest, and reports whether there is one. It
// prefers those that are worth much, have seldom rested, and are nearly met.
func (w *walker) wake() bool {
	best, most := -1, 0.0
	for chain, weight := range w.weight {
		if weight == 0 && !w.foreign[chain] {
			penalty := w.penalty(chain, w.Chains[chain].Measure)
			promise := w.worth(chain) * (0.1 + w.rng.Float64()) / float64(w.rests[chain]) / (penalty * penalty)
			if promise > most {
				best, most = chain, promise
			}
		}
	}
	if best >= 0 {
		w.weight[best] = 1
		w.findLate()
	}
	return best >= 0
}
