package network

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Tensor is one named parameter. Data is a view into its Params.
type Tensor struct {
	Name string
	Dims []int
	Data []float32
}

// Linear is the layer x·W + B, with W of shape [In, Out].
type Linear struct {
	In, Out int
	W, B    []float32
	All     []float32 // W, then B
}

// Rows returns rows [from, to) of W: the block that acts on those inputs.
func (l Linear) Rows(from, to int) []float32 { return l.W[from*l.Out : to*l.Out] }

// Layer is one round of message passing. The message from task s to its
// neighbour t is Second(relu(First([h_s, h_t, edge]))), and the new h_t is the
// layer norm of h_t plus the sum of its messages.
type Layer struct {
	First, Second Linear
	Gain, Shift   []float32
	All           []float32 // all of the above
}

// Params holds every parameter of both networks in one array, with views by
// layer and by name. Each head is a list of layers with ReLU between them.
type Params struct {
	Shape   Shape
	Encoder Linear
	Layers  [Layers]Layer
	Edge    [3]Linear // [h_i, h_i+1, edge] → 64 → 32 → 2 (no JLD, JLD)
	Age     [2]Linear // mean of h → 32 → 1; used in training only
	// Position maps [position, the edge's embedding if Shape.Context > 0] → 32 → 32 → 1.
	Position [3]Linear

	All     []float32 // Level1, then Level2
	Level1  []float32
	Level2  []float32
	Tensors []Tensor // in the order of All
}

// AgePrefix starts the names of the tensors that inference does not need.
const AgePrefix = "age."

// NewParams returns parameters that are all zero.
func NewParams(s Shape) *Params {
	p := &Params{Shape: s}
	size := p.layOut()
	p.All, p.Tensors = make([]float32, size), nil
	p.layOut()
	return p
}

// layOut points every view into All and returns the size that All needs. While
// All is nil it only counts.
func (p *Params) layOut() int {
	at := 0
	since := func(from int) []float32 {
		if p.All == nil {
			return nil
		}
		return p.All[from:at:at]
	}
	tensor := func(name string, dims ...int) []float32 {
		from, size := at, 1
		for _, d := range dims {
			size *= d
		}
		at += size
		p.Tensors = append(p.Tensors, Tensor{name, dims, since(from)})
		return since(from)
	}
	linear := func(name string, in, out int) Linear {
		from := at
		return Linear{in, out, tensor(name+".weight", in, out), tensor(name+".bias", out), since(from)}
	}
	s := p.Shape
	p.Encoder = linear("encoder", s.Node, Hidden)
	for i := range p.Layers {
		name, from := fmt.Sprintf("layers.%d.", i), at
		p.Layers[i] = Layer{
			First:  linear(name+"message.0", 2*Hidden+s.Edge, Hidden),
			Second: linear(name+"message.1", Hidden, Hidden),
			Gain:   tensor(name+"norm.weight", Hidden),
			Shift:  tensor(name+"norm.bias", Hidden),
			All:    since(from),
		}
	}
	p.Edge = [3]Linear{linear("edge.0", 2*Hidden+s.Edge, Hidden), linear("edge.1", Hidden, Narrow), linear("edge.2", Narrow, 2)}
	p.Age = [2]Linear{linear("age.0", Hidden, Narrow), linear("age.1", Narrow, 1)}
	p.Level1 = since(0)
	level2 := at
	p.Position = [3]Linear{linear("position.0", s.Position+s.Context, Narrow), linear("position.1", Narrow, Narrow), linear("position.2", Narrow, 1)}
	p.Level2 = since(level2)
	return at
}

// RandomParams returns untrained parameters: each linear layer uniform within
// ±1/√inputs, and each layer norm the identity.
func RandomParams(s Shape, seed uint64) *Params {
	p := NewParams(s)
	rng := rand.New(rand.NewPCG(seed, 0))
	linears := slices.Concat([]Linear{p.Encoder}, p.Edge[:], p.Age[:], p.Position[:])
	for _, l := range p.Layers {
		linears = append(linears, l.First, l.Second)
		for i := range l.Gain {
			l.Gain[i] = 1
		}
	}
	for _, l := range linears {
		bound := 1 / math.Sqrt(float64(l.In))
		for _, values := range [][]float32{l.W, l.B} {
			for i := range values {
				values[i] = float32((2*rng.Float64() - 1) * bound)
			}
		}
	}
	return p
}

// Clone returns a copy that shares nothing with p.
func (p *Params) Clone() *Params {
	c := NewParams(p.Shape)
	copy(c.All, p.All)
	return c
}
