package train

import (
	"fmt"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// A graph is one network's loss on one tile, as a gorgonia graph. Graphs share
// the parameters and nothing else, so several can run at once.
type graph[T item] struct {
	load         func([]T)
	evaluate     *machine // the loss alone
	learn        *machine // the loss and its gradient
	logits, loss *gorgonia.Node
	gradient     []float32 // after learn
	tally        *tally    // of the last run
}

// run loads items and computes the loss, and with learn its gradient too.
func (g *graph[T]) run(items []T, learn bool) error {
	m := g.evaluate
	if learn {
		m = g.learn
	}
	g.load(items)
	*g.tally = tally{}
	return m.run()
}

// tiling is the size of a level's tiles, and what an average one holds. Dividing
// a tile's summed loss by these constants, and not by its own content, gives a
// label the same weight in every batch.
type tiling struct {
	rows          int
	weight, items float64
}

// chainGraph builds Level 1.
func chainGraph(w *network.Params, size tiling) (*graph[*example], error) {
	g, t := network.NewParams(w.Shape), newChainTile(w.Shape, size.rows)
	b := newBuilder(size.rows * hidden)
	tasks, slots, chains := size.rows, size.rows-1, size.rows/2

	h := b.dense("encoder", b.input(t.nodes, tasks), w.Encoder, g.Encoder, false) // [tasks, 64]
	for i := range w.Layers {
		layer := &messagePassing{scratch: b.scratch, w: &w.Layers[i], g: &g.Layers[i], graph: &t.graph}
		layer.kept.Resize(tasks)
		h = b.apply(fmt.Sprint("layers.", i), layer, h, layer.w.All, layer.g.All, tasks, hidden) // [tasks, 64]
	}

	edge := b.apply("edge.0", &edgeEmbedding{b.scratch, w.Edge[0], g.Edge[0], &t.graph}, h, w.Edge[0].All, g.Edge[0].All, slots, hidden)
	edge = b.dense("edge.1", edge, w.Edge[1], g.Edge[1], true)     // [slots, 32]
	logits := b.dense("edge.2", edge, w.Edge[2], g.Edge[2], false) // [slots, 2]
	edgeLoss := b.crossEntropy(logits, t.labels, t.weights, size)

	age := b.apply("pool", meanPool{&t.spans}, h, nil, nil, chains, hidden) // [chains, 64]
	age = b.dense("age.0", age, w.Age[0], g.Age[0], true)                   // [chains, 32]
	age = b.dense("age.1", age, w.Age[1], g.Age[1], false)                  // [chains, 1]
	ageLoss := b.apply("age loss", &squaredError{&t.ages, 1 / size.items, b.tally}, age, nil, nil)

	ageLoss = b.stock(gorgonia.Mul, ageLoss, gorgonia.NewConstant(float32(ageWeight)))
	return compile(b, t.load, logits, b.stock(gorgonia.Add, edgeLoss, ageLoss), g.Level1)
}

// positionGraph builds Level 2.
func positionGraph(w *network.Params, size tiling) (*graph[*edgeExample], error) {
	g, t := network.NewParams(w.Shape), newPositionTile(w.Shape, size.rows)
	b := newBuilder(size.rows * network.Narrow)

	var first block = &dense{b.scratch, w.Position[0], g.Position[0], true}
	if w.Shape.Context > 0 {
		first = &positionsInContext{b.scratch, w.Position[0], g.Position[0], t}
	}
	x := b.apply("position.0", first, b.input(t.rows, size.rows), w.Position[0].All, g.Position[0].All, size.rows, network.Narrow)
	x = b.dense("position.1", x, w.Position[1], g.Position[1], true)        // [rows, 32]
	logits := b.dense("position.2", x, w.Position[2], g.Position[2], false) // [rows, 1]
	return compile(b, t.load, logits, b.crossEntropy(logits, t.labels, t.weights, size), g.Level2)
}

// builder adds nodes to a gorgonia graph. After an error it adds no more.
type builder struct {
	graph   *gorgonia.ExprGraph
	params  gorgonia.Nodes
	scratch *scratch
	tally   *tally
	err     error
}

func newBuilder(scratchSize int) *builder {
	return &builder{graph: gorgonia.NewGraph(), scratch: newScratch(scratchSize), tally: new(tally)}
}

// leaf adds a node whose tensor is a view of data, and so follows its changes.
func (b *builder) leaf(name string, data []float32, shape ...int) *gorgonia.Node {
	return gorgonia.NodeFromAny(b.graph, tensor.New(tensor.WithShape(shape...), tensor.WithBacking(data)), gorgonia.WithName(name))
}

func (b *builder) input(data []float32, rows int) *gorgonia.Node {
	return b.leaf("input", data, rows, len(data)/rows)
}

// apply adds a block with the parameters w, if any, and an output of that shape.
func (b *builder) apply(name string, step block, x *gorgonia.Node, w, gradient []float32, shape ...int) (y *gorgonia.Node) {
	if b.err != nil {
		return nil
	}
	inputs := gorgonia.Nodes{x}
	if w != nil {
		inputs = append(inputs, b.leaf(name+" parameters", w, len(w)))
		b.params = append(b.params, inputs[1])
	}
	y, b.err = gorgonia.ApplyOp(newBlockOp(name, step, inputs, shape, gradient), inputs...)
	return y
}

func (b *builder) dense(name string, x *gorgonia.Node, w, g network.Linear, relu bool) *gorgonia.Node {
	if b.err != nil {
		return nil
	}
	return b.apply(name, &dense{b.scratch, w, g, relu}, x, w.All, g.All, x.Shape()[0], w.Out)
}

func (b *builder) crossEntropy(logits *gorgonia.Node, labels, weights []float32, size tiling) *gorgonia.Node {
	return b.apply("cross-entropy", &crossEntropy{labels, weights, 1 / size.weight, b.tally, make([]float32, len(labels))}, logits, nil, nil)
}

// stock adds one of gorgonia's own operations.
func (b *builder) stock(f func(x, y *gorgonia.Node) (*gorgonia.Node, error), x, y *gorgonia.Node) (z *gorgonia.Node) {
	if b.err == nil {
		z, b.err = f(x, y)
	}
	return z
}

// compile makes one machine before gorgonia differentiates the graph, and one after.
func compile[T item](b *builder, load func([]T), logits, loss *gorgonia.Node, gradient []float32) (*graph[T], error) {
	if b.err != nil {
		return nil, fmt.Errorf("build the training graph: %w", b.err)
	}
	g := &graph[T]{load: load, logits: logits, loss: loss, gradient: gradient, tally: b.tally}
	var err error
	if g.evaluate, err = newMachine(b.graph); err != nil {
		return nil, err
	}
	if _, err := gorgonia.Grad(loss, b.params...); err != nil {
		return nil, fmt.Errorf("differentiate the training graph: %w", err)
	}
	g.learn, err = newMachine(b.graph)
	return g, err
}
