package train

import (
	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// A gorgonia graph has fixed shapes, so it reads a tile: a fixed number of rows,
// packed with whole items and then padded with rows of weight 0.

// An item is what training shuffles: a chain on Level 1, an edge on Level 2.
type item interface {
	// size is the rows that the item takes in a tile.
	size() int
	// weight is the sum of its labels' weights.
	weight() float64
}

// pack cuts items, in order, into the contents of tiles, and appends those to tiles.
func pack[T item](tiles [][]T, items []T, rows int) [][]T {
	from, used := 0, 0
	for i, it := range items {
		if used+it.size() > rows {
			tiles, from, used = append(tiles, items[from:i]), i, 0
		}
		used += it.size()
	}
	return append(tiles, items[from:])
}

// chainTile lays chains end to end, a row for each task.
type chainTile struct {
	shape           network.Shape
	nodes           []float32 // [rows, Node]
	graph           network.Graph
	labels, weights []float32 // [rows-1], by edge slot
	spans           []span
	ages            []float32 // one a span
}

func newChainTile(s network.Shape, rows int) *chainTile {
	slots := rows - 1
	return &chainTile{
		shape:  s,
		nodes:  make([]float32, rows*s.Node),
		graph:  network.Graph{Edges: make([]float32, slots*s.Edge), Reverse: make([]float32, slots*s.Edge), Degree: make([]float32, rows)},
		labels: make([]float32, slots), weights: make([]float32, slots),
	}
}

func (t *chainTile) load(chains []*example) {
	g := &t.graph
	t.spans, t.ages, g.Gaps = t.spans[:0], t.ages[:0], g.Gaps[:0]
	for _, x := range [...][]float32{t.nodes, g.Edges, g.Reverse, g.Degree, t.weights} {
		clear(x)
	}
	at := 0
	for _, c := range chains {
		end := at + c.size()
		copy(t.nodes[at*t.shape.Node:], c.input.Nodes)
		copy(g.Edges[at*t.shape.Edge:], c.input.Edges)
		copy(g.Reverse[at*t.shape.Edge:], c.input.Reverse)
		copy(t.labels[at:], c.edgeLabels)
		copy(t.weights[at:], c.edgeWeights)
		network.ChainDegrees(g.Degree[at:end])
		if at > 0 {
			g.Gaps = append(g.Gaps, at-1)
		}
		t.spans, t.ages = append(t.spans, span{at, end}), append(t.ages, c.age)
		at = end
	}
	if at < len(g.Degree) {
		g.Gaps = append(g.Gaps, at-1) // Messages among the padding reach no chain.
	}
}

// positionTile holds the positions of some edges, a row for each.
type positionTile struct {
	shape           network.Shape
	rows            []float32 // [rows, Position]
	labels, weights []float32 // [rows]
	spans           []span
	embeddings      []float32 // [len(spans), Context]
}

func newPositionTile(s network.Shape, rows int) *positionTile {
	return &positionTile{shape: s, rows: make([]float32, rows*s.Position), labels: make([]float32, rows), weights: make([]float32, rows)}
}

func (t *positionTile) load(edges []*edgeExample) {
	t.spans, t.embeddings = t.spans[:0], t.embeddings[:0]
	at := 0
	for _, e := range edges {
		copy(t.rows[at*t.shape.Position:], e.rows)
		copy(t.labels[at:], e.labels)
		copy(t.weights[at:], e.weights)
		t.spans, t.embeddings = append(t.spans, span{at, at + e.size()}), append(t.embeddings, e.embedding...)
		at += e.size()
	}
	clear(t.rows[at*t.shape.Position:])
	clear(t.weights[at:])
}
