package train

import (
	"github.com/jldsynth/jldsynth/internal/networks/kernel"
	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// In every block, w is the parameters and g, laid out alike, their gradient.

const hidden = network.Hidden

// scratch is the memory that the backward steps of one graph take turns with.
type scratch struct {
	transposed, a, b, c []float32
}

func newScratch(size int) *scratch {
	return &scratch{transposed: make([]float32, hidden*hidden), a: make([]float32, size), b: make([]float32, size), c: make([]float32, size)}
}

// pullBack sets dx to add + dy·wᵀ, for a w of shape [in, out].
func (s *scratch) pullBack(dx, dy, w, add []float32, in, out int) {
	transposed := s.transposed[:len(w)]
	kernel.Transpose(transposed, w, out)
	kernel.MatMul(dx, dy, transposed, add, out, in)
}

// gate returns the gradient before a ReLU, given its output y and y's gradient.
func (s *scratch) gate(dy, y []float32) []float32 {
	kernel.Gate(s.a[:len(y)], dy, y)
	return s.a[:len(y)]
}

// dense is a linear layer, with a ReLU after it or not.
type dense struct {
	*scratch
	w, g network.Linear
	relu bool
}

func (b *dense) forward(y, x []float32) {
	if b.relu {
		b.w.ApplyReLU(y, x)
	} else {
		b.w.Apply(y, x)
	}
}

func (b *dense) backward(dx, dy, x, y []float32) {
	if b.relu {
		dy = b.gate(dy, y)
	}
	kernel.MatMulT(b.g.W, x, dy, nil, b.w.In, b.w.Out)
	kernel.SumRows(b.g.B, dy, nil)
	if dx != nil {
		b.pullBack(dx, dy, b.w.W, nil, b.w.In, b.w.Out)
	}
}

// messagePassing is one layer of Level 1: messages, residual and layer norm.
type messagePassing struct {
	*scratch
	w, g  *network.Layer
	graph *network.Graph
	kept  network.Activations
}

func (b *messagePassing) forward(y, h []float32) { b.w.Apply(y, h, b.graph, &b.kept) }

func (b *messagePassing) backward(dh, dy, h, _ []float32) {
	size, last := len(h), len(h)-hidden

	// The layer norm's input is h plus the messages, so dh starts as its gradient.
	kernel.SumRows(b.g.Shift, dy, nil)
	kernel.NormGrad(dh, b.g.Gain, dy, b.kept.Standard, b.kept.Scale, b.w.Gain)

	dSum := b.a[:size]
	kernel.MatMulT(b.g.Second.B, b.graph.Degree, dh, nil, 1, hidden)
	kernel.MatMulT(b.g.Second.W, b.kept.Sum, dh, nil, hidden, hidden)
	b.pullBack(dSum, dh, b.w.Second.W, nil, hidden, hidden)

	// A message that does not exist was zero, so the gates also close the gaps.
	dFromPrev, dFromNext := b.b[:size], b.c[:size]
	kernel.Gate(dFromPrev, dSum, b.kept.FromPrev)
	kernel.Gate(dFromNext, dSum, b.kept.FromNext)
	source, target, _ := b.w.First.Blocks()
	gSource, gTarget, gEdge := b.g.First.Blocks()
	width := len(gEdge) / hidden
	kernel.MatMulT(gEdge, b.graph.Edges, dFromPrev[hidden:], nil, width, hidden)
	kernel.MatMulT(gEdge, b.graph.Reverse, dFromNext[:last], gEdge, width, hidden)

	dTarget := b.a[:size]
	kernel.Add(dTarget, dFromPrev, dFromNext)
	kernel.SumRows(b.g.First.B, dTarget, nil)
	kernel.MatMulT(gTarget, h, dTarget, nil, hidden, hidden)
	b.pullBack(dh, dTarget, target, dh, hidden, hidden)

	// Task i is the source of what task i+1 gets from before and i-1 from after.
	dSource := b.a[:size]
	copy(dSource, dFromPrev[hidden:][:hidden])
	kernel.Add(dSource[hidden:last], dFromPrev[2*hidden:], dFromNext[:last-hidden])
	copy(dSource[last:], dFromNext[last-hidden:])
	kernel.MatMulT(gSource, h, dSource, nil, hidden, hidden)
	b.pullBack(dh, dSource, source, dh, hidden, hidden)
}

// edgeEmbedding is the first layer of the edge head.
type edgeEmbedding struct {
	*scratch
	w, g  network.Linear
	graph *network.Graph
}

func (b *edgeEmbedding) forward(y, h []float32) { b.w.ApplyToEdges(y, h, b.graph.Edges) }

func (b *edgeEmbedding) backward(dh, dy, h, y []float32) {
	dy = b.gate(dy, y)
	source, target, _ := b.w.Blocks()
	gSource, gTarget, gEdge := b.g.Blocks()
	kernel.SumRows(b.g.B, dy, nil)
	kernel.MatMulT(gSource, h[:len(y)], dy, nil, hidden, hidden)
	kernel.MatMulT(gTarget, h[hidden:], dy, nil, hidden, hidden)
	kernel.MatMulT(gEdge, b.graph.Edges, dy, nil, len(gEdge)/hidden, hidden)
	b.pullBack(dh[:len(y)], dy, source, nil, hidden, hidden)
	clear(dh[len(y):])
	b.pullBack(dh[hidden:], dy, target, dh[hidden:], hidden, hidden)
}

// A span is the rows [from, to) that one chain or one edge has in a tile.
type span struct{ from, to int }

func (s span) of(x []float32, width int) []float32 { return x[s.from*width : s.to*width] }

// meanPool averages the task vectors of each chain.
type meanPool struct{ chains *[]span }

func (b meanPool) forward(y, h []float32) {
	var sum [hidden]float32
	for i, chain := range *b.chains {
		kernel.SumRows(sum[:], chain.of(h, hidden), nil)
		kernel.MatMul(y[i*hidden:][:hidden], []float32{1 / float32(chain.to-chain.from)}, sum[:], nil, 1, hidden)
	}
	clear(y[len(*b.chains)*hidden:])
}

func (b meanPool) backward(dh, dy, _, _ []float32) {
	end := 0
	for i, chain := range *b.chains {
		rows := chain.of(dh, hidden)
		kernel.MatMul(rows[:hidden], []float32{1 / float32(chain.to-chain.from)}, dy[i*hidden:][:hidden], nil, 1, hidden)
		for done := hidden; done < len(rows); done *= 2 {
			copy(rows[done:], rows[:done])
		}
		end = chain.to
	}
	clear(dh[end*hidden:])
}

// positionsInContext is the first layer of a position MLP that also reads the
// edge's embedding. That part of the layer is applied once an edge.
type positionsInContext struct {
	*scratch
	w, g network.Linear
	tile *positionTile
}

func (b *positionsInContext) forward(y, x []float32) {
	const out = network.Narrow
	edges, width := b.tile.spans, b.w.In-hidden
	bias := b.b[:len(edges)*out]
	kernel.MatMul(bias, b.tile.embeddings, b.w.Rows(width, b.w.In), b.w.B, hidden, out)
	end := 0
	for i, edge := range edges {
		kernel.MatMulReLU(edge.of(y, out), edge.of(x, width), b.w.Rows(0, width), bias[i*out:][:out], width, out)
		end = edge.to
	}
	clear(y[end*out:])
}

func (b *positionsInContext) backward(_, dy, x, y []float32) {
	const out = network.Narrow
	edges, width := b.tile.spans, b.w.In-hidden
	dy = b.gate(dy, y)
	dBias := b.b[:len(edges)*out]
	for i, edge := range edges {
		kernel.SumRows(dBias[i*out:][:out], edge.of(dy, out), nil)
	}
	kernel.SumRows(b.g.B, dBias, nil)
	kernel.MatMulT(b.g.Rows(0, width), x, dy, nil, width, out)
	kernel.MatMulT(b.g.Rows(width, b.w.In), b.tile.embeddings, dBias, nil, hidden, out)
}
