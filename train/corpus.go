package train

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/running/progress"
)

func (e *example) size() int       { return len(e.edgeLabels) + 1 }
func (e *example) weight() float64 { return total(e.edgeWeights) }

// edgeExample is the item of Level 2: the positions of one edge of a chain.
type edgeExample struct {
	positions
	chain     *example
	embedding []float32 // set after Level 1, if the position MLP reads it
}

func (e *edgeExample) size() int       { return len(e.labels) }
func (e *edgeExample) weight() float64 { return total(e.weights) }

// corpus is the items of both levels that some systems give.
type corpus struct {
	chains []*example
	edges  []*edgeExample
}

// newCorpus turns systems into items, on every core.
func newCorpus(ctx context.Context, systems []*dataset.Labelled, shape network.Shape, seed uint64, bar *progress.Bar) (*corpus, error) {
	type converted struct {
		corpus
		err error
	}
	convert := func(l *dataset.Labelled) converted {
		rng := rand.New(rand.NewPCG(seed, uint64(l.ID)))
		var examples []example
		var err error
		if shape.Version == features.Moves {
			examples, err = examplesOfMoves(ctx, l, rng)
		} else {
			examples, err = examplesOf(l.Solved(), shape.Version, rng)
		}
		if err != nil {
			return converted{err: fmt.Errorf("system %d of the dataset: %w", l.ID, err)}
		}
		return converted{corpus: itemsOf(examples, shape, rng)}
	}
	all := new(corpus)
	for part := range parallel.Map(slices.Values(systems), convert) {
		if part.err != nil {
			return nil, part.err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		all.chains, all.edges = append(all.chains, part.chains...), append(all.edges, part.edges...)
		bar.Add(1)
	}
	return all, nil
}

// itemsOf takes over the examples of one system.
func itemsOf(examples []example, shape network.Shape, rng *rand.Rand) corpus {
	var c corpus
	seen := map[string]rowPlace{}
	for i := range examples {
		chain := &examples[i]
		if len(chain.edgeLabels) == 0 {
			continue
		}
		chain.edgeWeights = onesIfNil(chain.edgeWeights, len(chain.edgeLabels))
		c.chains = append(c.chains, chain)
		for _, p := range chain.positions {
			if shape.Context > 0 {
				clear(seen) // Under another embedding, an equal row is another input.
			}
			p.weights = onesIfNil(p.weights, len(p.labels))
			edge := &edgeExample{positions: positions{edge: p.edge}, chain: chain}
			if edge.merge(thin(p, rng), seen); edge.size() > 0 {
				c.edges = append(c.edges, edge)
			}
		}
		chain.positions = nil
	}
	return c
}

// maxPositions is the most rows that one edge keeps.
const maxPositions = 96

// thin samples an edge that has over maxPositions rows, so that a hyperperiod of
// a thousand jobs costs about as much as one of fifty. JLDs and other positions
// are sampled apart, and weighted to keep the odds between them. The edge then
// weighs as much as one of maxPositions rows, and cannot drown out short ones.
func thin(p positions, rng *rand.Rand) positions {
	n := len(p.labels)
	if n <= maxPositions {
		return p
	}
	var yes, no []int
	for _, i := range rng.Perm(n) {
		if p.labels[i] > 0 {
			yes = append(yes, i)
		} else {
			no = append(no, i)
		}
	}
	keepYes := min(len(yes), max(maxPositions/2, maxPositions-len(no)))
	width := len(p.rows) / n
	kept := positions{edge: p.edge}
	keep := func(class []int, count int) {
		for _, i := range class[:count] {
			kept.rows = append(kept.rows, p.rows[i*width:][:width]...)
			kept.labels = append(kept.labels, p.labels[i])
			kept.weights = append(kept.weights, p.weights[i]*float32(len(class))/float32(count)*maxPositions/float32(n))
		}
	}
	keep(yes, keepYes)
	keep(no, maxPositions-keepYes)
	return kept
}

type rowPlace struct {
	edge *edgeExample
	row  int
}

// merge adds the rows of p to e. A row that was seen before only adds its weight
// there, and moves the label to the weighted mean: the loss stays the same.
func (e *edgeExample) merge(p positions, seen map[string]rowPlace) {
	e.rows, e.labels, e.weights = make([]float32, 0, len(p.rows)), make([]float32, 0, len(p.labels)), make([]float32, 0, len(p.labels))
	var key []byte
	for i, label := range p.labels {
		width := len(p.rows) / len(p.labels)
		row, weight := p.rows[i*width:][:width], p.weights[i]
		if weight == 0 {
			continue
		}
		key = key[:0]
		for _, v := range row {
			key = binary.LittleEndian.AppendUint32(key, math.Float32bits(v))
		}
		if at, ok := seen[string(key)]; ok {
			at.edge.weights[at.row] += weight
			at.edge.labels[at.row] += (label - at.edge.labels[at.row]) * weight / at.edge.weights[at.row]
			continue
		}
		seen[string(key)] = rowPlace{e, e.size()}
		e.rows, e.labels, e.weights = append(e.rows, row...), append(e.labels, label), append(e.weights, weight)
	}
}

// embed gives each edge its embedding under Level 1 of params.
func (c *corpus) embed(params *network.Params) {
	if params.Shape.Context == 0 {
		return
	}
	var scratch network.Scratch
	var last *example
	var embeddings []float32
	net := network.New(params)
	for _, e := range c.edges {
		if e.chain != last {
			last = e.chain
			_, embeddings = net.Edges(&scratch, network.Chain(last.input))
		}
		e.embedding = slices.Clone(embeddings[e.edge*hidden:][:hidden])
	}
}

func onesIfNil(weights []float32, n int) []float32 {
	if weights == nil {
		return slices.Repeat([]float32{1}, n)
	}
	return weights
}

func total(x []float32) (sum float64) {
	for _, v := range x {
		sum += float64(v)
	}
	return sum
}
