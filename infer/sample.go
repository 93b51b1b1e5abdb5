package infer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// The paper's temperatures, and the lowest one of each retry.
var (
	ladder = []float64{0.01, 0.1, 0.3, 0.5, 0.8, 1, 1.5, 2, 3, 5}
	floors = []float64{0.01, 0.5, 1.5}
)

// temperature returns the ladder's rung for an attempt. Attempts and retries past
// the end stay at the last one.
func temperature(attempt, retry int) float64 {
	lowest := slices.Index(ladder, floors[min(retry, len(floors)-1)])
	return ladder[min(lowest+attempt, len(ladder)-1)]
}

// newGNN returns the generator of GNN-JLD. A model with the paper's features draws
// all of a candidate at once. One whose features follow the state draws a position
// at a time, on top of the JLDs accepted so far, until the budget holds.
func newGNN(st *state.State, opts Options) generator {
	d, sequential := newDecoder(st, opts, false), opts.Model.FeatureVersion() != features.Paper
	return generator{cumulative: sequential, draw: func(ctx context.Context, chain, attempt, retry int) []system.JLD {
		theta := temperature(attempt, retry)
		if opts.Argmax {
			theta = 0
		}
		if !sequential {
			return sampleAtOnce(d.ranker, chain, theta)
		}
		defer st.Undo(st.Mark())
		return d.decode(ctx, chain, theta)
	}}
}

// sampleAtOnce flags each edge, and activates each position of a flagged edge, with
// the probability sigmoid(logit/theta).
func sampleAtOnce(r *ranker, chain int, theta float64) []system.JLD {
	// The logarithm of a ratio of two exponential variates is a logistic one.
	draw := func(logit float32) bool {
		return float64(logit) > theta*math.Log(r.rng.ExpFloat64()/r.rng.ExpFloat64())
	}
	edges := slices.DeleteFunc(byEdge(r.positions(chain)), func(edge []position) bool { return !draw(edge[0].edgeLogit) })
	return activate(r.st, chain, edges, func(p position) bool { return draw(p.logit) })
}

// Random-JLD's chances to flag an edge and to activate a position.
const edgeChance, positionChance = 0.5, 0.3

// newRandom returns the generator of Random-JLD, over the same useful positions as
// GNN-JLD.
func newRandom(st *state.State, opts Options) generator {
	opts.Ranking = RankAtRandom
	r := newRanker(st, opts)
	return generator{draw: func(_ context.Context, chain, _, _ int) []system.JLD {
		all := byEdge(r.positions(chain))
		edges := slices.DeleteFunc(slices.Clone(all), func([]position) bool { return r.rng.Float64() >= edgeChance })
		if len(edges) == 0 && len(all) > 0 {
			edges = append(edges, all[r.rng.IntN(len(all))])
		}
		return activate(st, chain, edges, func(position) bool { return r.rng.Float64() < positionChance })
	}}
}

// byEdge splits positions into those of each edge that has any.
func byEdge(ps []position) (edges [][]position) {
	for start, i := 0, 1; i <= len(ps); i++ {
		if i == len(ps) || ps[i].edge != ps[start].edge {
			edges, start = append(edges, ps[start:i]), i
		}
	}
	return edges
}

// activate returns the JLDs of the active positions of the flagged edges. An edge
// with none takes its likeliest.
func activate(st *state.State, chain int, flagged [][]position, active func(position) bool) (jlds []system.JLD) {
	h := jobs.ChainHyperperiod(st.System, chain)
	for _, edge := range flagged {
		before := len(jlds)
		for _, p := range edge {
			if active(p) {
				jlds = append(jlds, st.JLD(p.Precedence, h))
			}
		}
		if len(jlds) == before {
			likeliest := slices.MaxFunc(edge, func(a, b position) int { return cmp.Compare(a.logit, b.logit) })
			jlds = append(jlds, st.JLD(likeliest.Precedence, h))
		}
	}
	return jlds
}
