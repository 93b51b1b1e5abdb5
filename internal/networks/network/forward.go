package network

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/kernel"
)

// Net is a set of parameters for inference. It has no exported fields, so that
// model.Model can be the same type under a public name.
type Net struct{ params *Params }

// New wraps p, which must not change while the Net is in use.
func New(p *Params) *Net { return &Net{p} }

// Params returns the parameters, for reading only.
func (n *Net) Params() *Params { return n.params }

// Chain is the input of Level 1; see model.Input.
type Chain struct{ Nodes, Edges, Reverse []float32 }

// Scratch is the memory of one goroutine's forward passes.
type Scratch struct {
	layer                         Activations
	h, degree, embeddings, logits []float32
	bias, first, second           []float32
}

// Edges runs Level 1. It returns two logits and an embedding for each edge,
// which hold until the next call of Edges with s.
func (n *Net) Edges(s *Scratch, c Chain) (logits, embeddings []float32) {
	p := n.params
	tasks := len(c.Nodes) / p.Shape.Node
	g := Graph{Edges: c.Edges, Reverse: c.Reverse, Degree: resize(&s.degree, tasks)}
	ChainDegrees(g.Degree)
	s.layer.Resize(tasks)

	h := resize(&s.h, tasks*Hidden)
	p.Encoder.Apply(h, c.Nodes) // [tasks, 64]
	for i := range p.Layers {
		p.Layers[i].Apply(h, h, &g, &s.layer) // [tasks, 64]
	}
	p.Edge[0].ApplyToEdges(resize(&s.embeddings, (tasks-1)*Hidden), h, c.Edges) // [edges, 64]
	p.Edge[1].ApplyReLU(resize(&s.second, (tasks-1)*Narrow), s.embeddings)      // [edges, 32]
	p.Edge[2].Apply(resize(&s.logits, (tasks-1)*2), s.second)                   // [edges, 2]
	return s.logits, s.embeddings
}

// positionBlock is how many rows Positions takes at a time, to stay in the
// first-level cache.
const positionBlock = 96

// Positions runs Level 2 on the rows of one edge and appends their logits to dst.
func (n *Net) Positions(s *Scratch, dst, rows, embedding []float32) []float32 {
	width, context := n.params.Shape.Position, n.params.Shape.Context
	first := &n.params.Position[0]
	// The embedding is the same for every row, so its part joins the bias.
	bias := resize(&s.bias, Narrow)
	kernel.MatMul(bias, embedding[:context], first.Rows(width, width+context), first.B, context, Narrow)

	dst = slices.Grow(dst, len(rows)/width)
	for block := range slices.Chunk(rows, positionBlock*width) {
		dst = n.PositionsIn(s, dst, block, bias)
	}
	return dst
}

// Contexts returns, in the memory of dst, the bias of Level 2's first layer under each
// edge's embedding. Level 2 must read embeddings.
func (n *Net) Contexts(dst, embeddings []float32) []float32 {
	first := &n.params.Position[0]
	kernel.MatMul(resize(&dst, len(embeddings)/Hidden*Narrow), embeddings, first.Rows(first.In-Hidden, first.In), first.B, Hidden, Narrow)
	return dst
}

// PositionsIn is Positions for rows of any edges. contexts has one for each row, or one for all.
func (n *Net) PositionsIn(s *Scratch, dst, rows, contexts []float32) []float32 {
	width, mlp := n.params.Shape.Position, &n.params.Position
	count := len(rows) / width
	kernel.MatMulReLU(resize(&s.first, count*Narrow), rows, mlp[0].Rows(0, width), contexts, width, Narrow) // [count, 32]
	mlp[1].ApplyReLU(resize(&s.second, count*Narrow), s.first)                                              // [count, 32]
	dst = slices.Grow(dst, count)[:len(dst)+count]
	mlp[2].Apply(dst[len(dst)-count:], s.second) // [count, 1]
	return dst
}
