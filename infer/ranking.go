package infer

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
)

// A position is a pair of jobs on one edge of a chain. It stands for the JLD that
// repeats it with the chain's hyperperiod.
type position struct {
	jobs.Precedence
	edge int
	// The log odds that the edge has a JLD, and that it then has this one.
	edgeLogit, logit float32
	// score is log p(edge) + log p(position). Higher is better.
	score float64
}

// A ranker scores the positions of the chains of one state.
type ranker struct {
	st  *state.State
	rng *rand.Rand
	// net is nil for the random ranking.
	net       *network.Net
	scratch   network.Scratch
	extractor *features.Extractor
	// adaptive is set when scores change with the state.
	adaptive bool

	chain int
	begun bool // the extractor has begun chain
	// known holds the scores of each chain with no precedence added.
	known  map[int][]position
	buf    []position
	logits []float32
}

// newRanker takes options that have been resolved.
func newRanker(st *state.State, opts Options) *ranker {
	r := &ranker{st: st, rng: opts.newRand()}
	if opts.Ranking == RankByModel && opts.Model != nil {
		version := opts.Model.FeatureVersion()
		r.net, r.extractor, r.adaptive = (*network.Net)(opts.Model), features.New(st, version), version != features.Paper
		r.known = map[int][]position{}
	}
	return r
}

// positions scores the useful positions of a chain that has a budget, edge by edge,
// in the state as it is now. It may leave out those that the state implies or rules
// out. The caller may change the slice, which is good until the next call.
func (r *ranker) positions(chain int) []position {
	r.chain, r.begun = chain, false
	switch {
	case r.net == nil:
		return r.draw()
	case r.adaptive && r.st.Len() > 0:
		return r.rescore()
	}
	if known, ok := r.known[chain]; ok {
		if r.adaptive {
			r.begin()
		}
		r.buf = append(r.buf[:0], known...)
		return r.buf
	}
	r.known[chain] = slices.Clone(r.rescore())
	return r.buf
}

func (r *ranker) begin() {
	if !r.begun {
		r.extractor.Begin(r.chain)
		r.begun = true
	}
}

// rescore runs the networks on the chain of the last call of positions.
func (r *ranker) rescore() []position {
	r.begin()
	f := r.extractor.Extract()
	r.buf = slices.Grow(r.buf[:0], len(f.Positions))
	if len(f.Positions) == 0 {
		return r.buf
	}
	classes, embeddings := r.net.Edges(&r.scratch, f.Chain)
	for edge := range len(classes) / 2 {
		at, rows := f.Edge(edge)
		r.logits = r.net.Positions(&r.scratch, r.logits[:0], rows, embeddings[edge*network.Hidden:][:network.Hidden])
		edgeLogit := classes[2*edge+1] - classes[2*edge]
		edgeScore := logSigmoid(edgeLogit)
		for i, logit := range r.logits {
			r.buf = append(r.buf, position{at[i], edge, edgeLogit, logit, edgeScore + logSigmoid(logit)})
		}
	}
	return r.buf
}

// draw gives each useful position a probability that is uniform in (0, 1).
func (r *ranker) draw() []position {
	r.buf = r.buf[:0]
	tasks, h := r.st.System.Chains[r.chain].Tasks, jobs.ChainHyperperiod(r.st.System, r.chain)
	for edge := range len(tasks) - 1 {
		for at := range features.Useful(r.st.Layout, tasks[edge], tasks[edge+1], h) {
			score := -r.rng.ExpFloat64()
			r.buf = append(r.buf, position{at, edge, 0, float32(-math.Log(math.Expm1(-score))), score})
		}
	}
	return r.buf
}

// logSigmoid turns log odds into a log probability.
func logSigmoid(logit float32) float64 {
	z := float64(logit)
	return min(z, 0) - math.Log1p(math.Exp(-math.Abs(z)))
}
