package train

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/prune"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

const (
	// statesPerChain is how many partial solutions of a chain, on average, become
	// examples in feature version 2.
	statesPerChain = 4
	// idleWeight is the weight of a position that is no JLD and reroutes no path
	// over budget. Most positions are such, and one in so many is kept.
	idleWeight = 4
)

// examplesOf returns the examples of every chain of sys, whose JLDs are the labels.
func examplesOf(sys *system.System, featureVersion int, rng *rand.Rand) ([]example, error) {
	if err := sys.Validate(); err != nil {
		return nil, err
	}
	bare := *state.Tabled(sys)
	bare.JLDs, bare.Windows = nil, nil
	if bare.Hyperperiod() != sys.Hyperperiod() {
		return nil, errors.New("the JLDs do not repeat with the hyperperiod of the tasks")
	}
	st, err := state.New(&bare)
	if err != nil {
		return nil, err
	}
	t := teacher{st: st, version: featureVersion, rng: rng}
	for _, j := range sys.JLDs {
		if !st.AddJLD(j) {
			return nil, state.ErrUnenforceable
		}
	}
	if featureVersion != features.Paper {
		t.loosen()
	}
	t.solution = st.Added()
	for chain := range sys.Chains {
		t.solved = append(t.solved, st.Latency(chain))
	}
	if t.st, err = state.New(&bare); err != nil {
		return nil, err
	}
	t.extractor = features.New(t.st, featureVersion)
	for _, chain := range rng.Perm(len(sys.Chains)) {
		if bare.Chains[chain].Budget > 0 && len(bare.Chains[chain].Tasks) > 1 {
			t.teach(chain)
		}
	}
	return t.examples, nil
}

// A teacher turns one solved system into examples.
type teacher struct {
	st        *state.State
	extractor *features.Extractor
	version   int
	rng       *rand.Rand
	solution  []jobs.Precedence
	solved    []system.Time // each chain's latency under the solution
	examples  []example
}

// loosen removes each precedence that no budget needs, and moves the others to the
// weakest pair of jobs that will do. Labellers order more than they must, and a
// network that copies them takes room from the chains after it.
func (t *teacher) loosen() {
	prune.Drop(context.Background(), t.st, edfsearch.Budgets(t.st.System))
	for _, p := range t.st.Added() {
		for moved := true; moved; {
			earlier, later := p, p
			earlier.PredIndex--
			later.SuccIndex++
			switch {
			case t.replace(p, earlier):
				p = earlier
			case t.replace(p, later):
				p = later
			default:
				moved = false
			}
			moved = moved && t.st.Has(p)
		}
	}
}

// replace puts a weaker precedence in the place of p, if every budget then still
// holds. What is weaker stays enforceable and schedulable.
func (t *teacher) replace(p, weaker jobs.Precedence) bool {
	mark := t.st.Mark()
	t.st.Remove(p)
	t.st.Add(weaker)
	if !t.st.WithinBudgets() {
		t.st.Undo(mark)
		return false
	}
	return true
}

// teach adds the examples of one chain. Version 1 has one. Version 2 replays the
// solution in a random order, as the decoder would build it, and learns at some
// steps which positions are still to come.
func (t *teacher) teach(chain int) {
	steps, labels := t.positionsOf(chain)
	t.extractor.Begin(chain)
	if t.version == features.Paper {
		t.add(chain, labels)
		return
	}
	t.rng.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	steps = slices.DeleteFunc(steps, func(j system.JLD) bool {
		return !slices.ContainsFunc(labels[j], func(p jobs.Precedence) bool { return !t.st.Has(p) })
	})
	for _, j := range steps {
		if t.st.Excess(chain) == 0 {
			return
		}
		if t.rng.IntN(len(steps)) < statesPerChain {
			t.add(chain, labels)
		}
		for _, p := range labels[j] {
			t.st.Add(p)
		}
	}
}

// positionsOf groups the solution's precedences on a chain's edges by position,
// which is a JLD with the chain's hyperperiod. A JLD with a shorter hyperperiod
// thus labels several positions.
func (t *teacher) positionsOf(chain int) (order []system.JLD, labels map[system.JLD][]jobs.Precedence) {
	tasks, h := t.st.System.Chains[chain].Tasks, jobs.ChainHyperperiod(t.st.System, chain)
	edges := map[[2]int]bool{}
	for i := 1; i < len(tasks); i++ {
		edges[[2]int{tasks[i-1], tasks[i]}] = true
	}
	labels = map[system.JLD][]jobs.Precedence{}
	for _, p := range t.solution {
		if edges[[2]int{p.Pred, p.Succ}] {
			j := t.st.JLD(p, h)
			if labels[j] == nil {
				order = append(order, j)
			}
			labels[j] = append(labels[j], p)
		}
	}
	return order, labels
}

// add adds the example of a chain in the state as it is now. Level 2 learns from
// the edges that have a JLD, since it answers where and not whether.
func (t *teacher) add(chain int, labels map[system.JLD][]jobs.Precedence) {
	f, h := t.extractor.Extract(), jobs.ChainHyperperiod(t.st.System, chain)
	e := example{
		input:      model.Input{Nodes: slices.Clone(f.Nodes), Edges: slices.Clone(f.Edges), Reverse: slices.Clone(f.Reverse)},
		edgeLabels: make([]float32, len(t.st.System.Chains[chain].Tasks)-1),
		age:        float32(t.solved[chain]) / float32(t.st.Latency(chain)),
	}
	labelled := func(p jobs.Precedence) bool { return labels[t.st.JLD(p, h)] != nil }
	for edge := range e.edgeLabels {
		at, rows := f.Edge(edge)
		if !slices.ContainsFunc(at, labelled) {
			continue
		}
		out, width := positions{edge: edge}, len(rows)/len(at)
		for i, p := range at {
			row, label, weight := rows[i*width:][:width], float32(0), float32(1)
			if labelled(p) {
				label = 1
			} else if t.version != features.Paper && !features.Hits(row) {
				if weight = idleWeight; t.rng.IntN(idleWeight) != 0 {
					continue
				}
			}
			out.rows, out.labels, out.weights = append(out.rows, row...), append(out.labels, label), append(out.weights, weight)
		}
		e.edgeLabels[edge], e.positions = 1, append(e.positions, out)
	}
	t.examples = append(t.examples, e)
}
