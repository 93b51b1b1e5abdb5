package train

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/verify"
)

const (
	// workPerChain is the search's effort on a system, for each of its chains: about 300
	// moves. It is spread over up to maxRuns runs, where the search succeeds early.
	workPerChain, maxRuns = 400_000, 4
	// A move succeeds when it lowers the search's cost by more than leastGain. At halfGain
	// its label is one half.
	leastGain, halfGain = 0.02, 0.5
	// failureWeight is the weight of a move that failed. Most do, and one in so many is kept.
	failureWeight = 4
)

// examplesOfMoves returns the examples of feature version 3. It lets the search solve a
// system again. Level 1 learns which edges the verified label orders, and Level 2 which of
// the search's moves succeed.
func examplesOfMoves(ctx context.Context, l *dataset.Labelled, rng *rand.Rand) ([]example, error) {
	solved, err := verify.CheckContext(ctx, l.Solved())
	if err != nil {
		return nil, err
	} else if !solved.Valid {
		return nil, errors.New("its label is not valid: " + solved.Reason)
	}
	s := *l.System
	s.Chains = slices.Clone(s.Chains)
	layout := jobs.NewLayout(&s)
	if releases.Size(layout) > fixedsearch.MaxSize {
		return nil, nil
	}
	// Synthesis too spares the search the budgets that no table meets.
	for chain, least := range floor.OverBudget(ctx, layout) {
		if least > 0 {
			s.Chains[chain].Budget = 0
		}
	}
	r := &recorder{rng: rng, solved: solved, ordered: map[[2]int]bool{}, current: make([]int, len(s.Chains))}
	for _, j := range slices.Concat(l.JLDs...) {
		r.ordered[[2]int{j.Pred, j.Succ}] = true
	}
	for run, left := 0, workPerChain*int64(len(s.Chains)); run < maxRuns && left > 0; run++ {
		search := fixedsearch.New(ctx, layout, fixedsearch.Options{
			Seed: rng.Uint64(), Work: left, KeepMost: len(l.Dropped) > 0,
			NewRanker: func() fixedsearch.Ranker { return r }, Tried: r.tried,
		})
		if search == nil {
			break
		}
		search.Meet(ctx, left)
		left -= search.Work()
	}
	return r.examples, nil
}

// A recorder ranks the moves of a search as if there were no network, and turns them into
// examples.
type recorder struct {
	plain fixedsearch.ByGap
	mover features.Mover
	rng   *rand.Rand
	// solved is the verdict on the label, and ordered holds the pairs of tasks of its JLDs.
	solved  *verify.Result
	ordered map[[2]int]bool

	examples []example
	current  []int     // each chain's latest example
	row      []float32 // of the move under way, or empty
}

// Choose implements [fixedsearch.Ranker].
func (r *recorder) Choose(step *fixedsearch.Step, rng *rand.Rand) int {
	chosen := r.plain.Choose(step, rng)
	if r.row = r.row[:0]; len(step.Oldest) > 1 {
		if r.mover.Begin(step) {
			r.addExample(step)
		}
		r.row = r.mover.Row(r.row, step, &step.Moves[chosen])
		r.mover.Chose(&step.Moves[chosen])
	}
	return chosen
}

// addExample adds an example for the step's chain as it is now.
func (r *recorder) addExample(step *fixedsearch.Step) {
	c, in := &step.Table.Chains[step.Chain], r.mover.Chain(step.Chain)
	e := example{
		input:      model.Input{Nodes: slices.Clone(in.Nodes), Edges: slices.Clone(in.Edges), Reverse: slices.Clone(in.Reverse)},
		edgeLabels: make([]float32, len(c.Links)),
		age:        float32(r.solved.Chains[step.Chain].Latency) / float32(c.Latency),
	}
	for edge, l := range c.Links {
		if e.positions = append(e.positions, positions{edge: edge}); r.ordered[[2]int{l.Producer, l.Consumer}] {
			e.edgeLabels[edge] = 1
		}
	}
	r.current[step.Chain], r.examples = len(r.examples), append(r.examples, e)
}

// tried labels the move under way, which has changed the search's cost by so much.
func (r *recorder) tried(step *fixedsearch.Step, chosen int, change float64, _ bool) {
	label, weight := float32(0), float32(failureWeight)
	if change < -leastGain {
		label, weight = float32(change/(change-halfGain)), 1
	}
	if len(r.row) == 0 || label == 0 && r.rng.IntN(failureWeight) != 0 {
		return
	}
	p := &r.examples[r.current[step.Chain]].positions[features.EdgeOf(step, &step.Moves[chosen])]
	p.rows, p.labels, p.weights = append(p.rows, r.row...), append(p.labels, label), append(p.weights, weight)
}
