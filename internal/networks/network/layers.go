package network

import "github.com/jldsynth/jldsynth/internal/networks/kernel"

// Graph is the edges of n tasks, which may be several chains laid end to end.
// Edge slot i lies between tasks i and i+1.
type Graph struct {
	Edges   []float32 // [n-1, Edge]: from task i to task i+1
	Reverse []float32 // [n-1, Edge]: from task i+1 to task i
	Degree  []float32 // [n]: the neighbours of each task
	Gaps    []int     // the slots that join no two tasks of one chain
}

// Activations is what a Layer computes on the way, each [n, Hidden] but Scale.
// Training keeps it for the gradient.
type Activations struct {
	Source, Target     []float32 // each task's part of First, as sender and as receiver
	FromPrev, FromNext []float32 // the hidden layer of the message that a task gets from each side
	Sum                []float32 // FromPrev + FromNext
	Standard           []float32 // the layer norm before gain and shift
	Scale              []float32 // [n]: the layer norm's factor
}

// Resize makes a fit n tasks. Its values are then arbitrary.
func (a *Activations) Resize(n int) {
	for _, x := range [...]*[]float32{&a.Source, &a.Target, &a.FromPrev, &a.FromNext, &a.Sum, &a.Standard} {
		resize(x, n*Hidden)
	}
	resize(&a.Scale, n)
}

func resize(x *[]float32, n int) []float32 {
	if cap(*x) < n {
		*x = make([]float32, n)
	}
	*x = (*x)[:n]
	return *x
}

// Apply sets y to x·W + B.
func (l Linear) Apply(y, x []float32) { kernel.MatMul(y, x, l.W, l.B, l.In, l.Out) }

// ApplyReLU sets y to relu(x·W + B).
func (l Linear) ApplyReLU(y, x []float32) { kernel.MatMulReLU(y, x, l.W, l.B, l.In, l.Out) }

// Blocks splits the W of a layer over [source, target, edge] into those parts.
func (l Linear) Blocks() (source, target, edge []float32) {
	return l.Rows(0, Hidden), l.Rows(Hidden, 2*Hidden), l.Rows(2*Hidden, l.In)
}

// ApplyToEdges sets row i of y to relu([h_i, h_i+1, edges_i]·W + B).
func (l Linear) ApplyToEdges(y, h, edges []float32) {
	source, target, edge := l.Blocks()
	kernel.MatMul(y, edges, edge, l.B, l.In-2*Hidden, Hidden)
	kernel.MatMul(y, h[:len(y)], source, y, Hidden, Hidden)
	kernel.MatMulReLU(y, h[Hidden:], target, y, Hidden, Hidden)
}

// Apply sets y, which may be h, to the tasks' vectors after this layer.
//
// It never builds [h_s, h_t, edge]. The blocks of First act on each task once,
// for both its neighbours, and Second acts after the messages are summed, which
// halves the multiplications.
func (l *Layer) Apply(y, h []float32, g *Graph, a *Activations) {
	source, target, edge := l.First.Blocks()
	width := l.First.In - 2*Hidden
	last := len(h) - Hidden
	kernel.MatMul(a.Source, h, source, nil, Hidden, Hidden)
	kernel.MatMul(a.Target, h, target, nil, Hidden, Hidden)

	along, against := a.FromPrev[Hidden:], a.FromNext[:last] // [n-1, Hidden], by edge slot
	kernel.MatMul(along, g.Edges, edge, l.First.B, width, Hidden)
	kernel.AddReLU(along, a.Source[:last], a.Target[Hidden:])
	kernel.MatMul(against, g.Reverse, edge, l.First.B, width, Hidden)
	kernel.AddReLU(against, a.Source[Hidden:], a.Target[:last])
	clear(a.FromPrev[:Hidden])
	clear(a.FromNext[last:])
	for _, slot := range g.Gaps {
		clear(along[slot*Hidden:][:Hidden])
		clear(against[slot*Hidden:][:Hidden])
	}
	kernel.Add(a.Sum, a.FromPrev, a.FromNext)

	kernel.MatMul(a.Standard, g.Degree, l.Second.B, h, 1, Hidden) // The residual, and a bias for each message.
	kernel.MatMul(a.Standard, a.Sum, l.Second.W, a.Standard, Hidden, Hidden)
	kernel.Norm(y, a.Standard, a.Scale, l.Gain, l.Shift, Eps)
}

// ChainDegrees sets the Degree of the tasks of one chain.
func ChainDegrees(degree []float32) {
	for i := range degree {
		degree[i] = 2
	}
	degree[0]--
	degree[len(degree)-1]--
}
