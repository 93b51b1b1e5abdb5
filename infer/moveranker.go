package infer

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
)

const (
	// plainMoves is how many moves a search makes before it asks the networks. Most systems
	// need no more, and would not repay the first runs of Level 1.
	plainMoves = 256
	// Level 2 scores half of a step's moves, but at least leastShortlist.
	leastShortlist = 4
	// sharpness is the power of Level 2's odds. More than 1 pays only because the features
	// tell which moves were just tried, so that the search does not repeat itself.
	sharpness = 2
)

// steer sets the ranker of a search under fixed priorities, and a labeller's effort.
func (o Options) steer(search *fixedsearch.Options) {
	if o.Ranking == RankByModel && o.Model.FeatureVersion() == features.Moves {
		search.NewRanker = func() fixedsearch.Ranker { return &moveRanker{net: (*network.Net)(o.Model)} }
	}
	search.Work = cmp.Or(o.work, search.Work)
}

// A moveRanker chooses among the moves of the search under fixed priorities. It draws a
// shortlist by the odds that need no network, times the root of Level 1's probability that a
// solution orders the move's edge. From that it draws by Level 2's odds that the move succeeds.
type moveRanker struct {
	net     *network.Net
	scratch network.Scratch
	mover   features.Mover
	plain   fixedsearch.ByGap
	chosen  int // counts the calls
	chains  []edgeScores

	sums                   []float64
	shortlist              []listed
	rows, contexts, logits []float32
}

// edgeScores is the last answer of Level 1 for a chain.
type edgeScores struct {
	chances  []float64
	contexts []float32
}

// listed is a move, and how often it was drawn for the shortlist.
type listed struct{ move, times int }

// Choose implements [fixedsearch.Ranker].
func (r *moveRanker) Choose(step *fixedsearch.Step, rng *rand.Rand) int {
	if r.chosen++; r.chosen <= plainMoves || len(step.Oldest) < 2 {
		return r.plain.Choose(step, rng)
	}
	edges := r.edgesOf(step)
	r.drawShortlist(step, edges.chances, rng)
	r.rows, r.contexts = r.rows[:0], r.contexts[:0]
	for _, l := range r.shortlist {
		m := &step.Moves[l.move]
		r.rows = r.mover.Row(r.rows, step, m)
		r.contexts = append(r.contexts, edges.contexts[features.EdgeOf(step, m)*network.Narrow:][:network.Narrow]...)
	}
	r.logits, r.sums = r.net.PositionsIn(&r.scratch, r.logits[:0], r.rows, r.contexts), r.sums[:0]
	sum := 0.0
	for i, logit := range r.logits {
		sum += float64(r.shortlist[i].times) * math.Exp(sharpness*bounded(logit))
		r.sums = append(r.sums, sum)
	}
	i, _ := slices.BinarySearch(r.sums, sum*rng.Float64())
	chosen := r.shortlist[min(i, len(r.shortlist)-1)].move
	r.mover.Chose(&step.Moves[chosen])
	return chosen
}

// bounded keeps any weights from giving a move no chance, or all of it.
func bounded(logit float32) float64 {
	const most = 10
	if math.IsNaN(float64(logit)) {
		return 0
	}
	return min(max(float64(logit), -most), most)
}

// edgesOf begins a step, and runs Level 1 on its chain if that is due.
func (r *moveRanker) edgesOf(step *fixedsearch.Step) *edgeScores {
	if r.chains == nil {
		r.chains = make([]edgeScores, len(step.Table.Chains))
	}
	e := &r.chains[step.Chain]
	if r.mover.Begin(step) {
		classes, embeddings := r.net.Edges(&r.scratch, r.mover.Chain(step.Chain))
		e.chances, e.contexts = e.chances[:0], r.net.Contexts(e.contexts, embeddings)
		for pair := range slices.Chunk(classes, 2) {
			e.chances = append(e.chances, 1/math.Sqrt(1+math.Exp(bounded(pair[0]-pair[1]))))
		}
	}
	return e
}

// drawShortlist picks moves at even distances along the sum of their odds.
func (r *moveRanker) drawShortlist(step *fixedsearch.Step, chances []float64, rng *rand.Rand) {
	r.sums, r.shortlist = r.sums[:0], r.shortlist[:0]
	sum := 0.0
	for i := range step.Moves {
		m := &step.Moves[i]
		sum += fixedsearch.Odds(step, m) * chances[features.EdgeOf(step, m)]
		r.sums = append(r.sums, sum)
	}
	draws := max(len(step.Moves)/2, leastShortlist)
	stride := sum / float64(draws)
	for n, move, at := 0, 0, stride*rng.Float64(); n < draws; n, at = n+1, at+stride {
		for move < len(r.sums)-1 && r.sums[move] <= at {
			move++
		}
		if n == 0 || r.shortlist[len(r.shortlist)-1].move != move {
			r.shortlist = append(r.shortlist, listed{move: move})
		}
		r.shortlist[len(r.shortlist)-1].times++
	}
}
