package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/networks/kernel"
	"github.com/jldsynth/jldsynth/internal/networks/network"
)

func randomValues(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.NormFloat64())
	}
	return x
}

func randomInput(rng *rand.Rand, s network.Shape, tasks int) Input {
	return Input{randomValues(rng, tasks*s.Node), randomValues(rng, (tasks-1)*s.Edge), randomValues(rng, (tasks-1)*s.Edge)}
}

// randomModel is untrained, but its layer norms are not the identity.
func randomModel(t testing.TB, rng *rand.Rand, version int) (*Model, *network.Params) {
	t.Helper()
	m, err := New(version, 1)
	if err != nil {
		t.Fatal(err)
	}
	p := (*network.Net)(m).Params()
	for _, l := range p.Layers {
		copy(l.Gain, randomValues(rng, network.Hidden))
		copy(l.Shift, randomValues(rng, network.Hidden))
	}
	return m, p
}

// plainMLP applies layers to one vector, with ReLU between them.
func plainMLP(x []float32, layers ...network.Linear) []float32 {
	for depth, l := range layers {
		y := slices.Clone(l.B)
		for i, v := range x {
			if depth > 0 {
				v = max(v, 0)
			}
			for j := range y {
				y[j] += v * l.W[i*l.Out+j]
			}
		}
		x = y
	}
	return x
}

func plainNorm(x, gain, shift []float32) {
	var mean, variance float64
	for _, v := range x {
		mean += float64(v) / float64(len(x))
	}
	for _, v := range x {
		variance += (float64(v) - mean) * (float64(v) - mean) / float64(len(x))
	}
	for j, v := range x {
		x[j] = float32((float64(v)-mean)/math.Sqrt(variance+1e-5))*gain[j] + shift[j]
	}
}

// plainEdges is Level 1 as the paper words it, one message at a time. It returns
// the input of the edge head for each edge.
func plainEdges(p *network.Params, in Input) (pairs [][]float32) {
	edges := slices.Collect(slices.Chunk(in.Edges, p.Shape.Edge))
	reverse := slices.Collect(slices.Chunk(in.Reverse, p.Shape.Edge))
	var h [][]float32
	for node := range slices.Chunk(in.Nodes, p.Shape.Node) {
		h = append(h, plainMLP(node, p.Encoder))
	}
	for _, l := range p.Layers {
		var next [][]float32
		for _, x := range h {
			next = append(next, slices.Clone(x))
		}
		send := func(from, to int, edge []float32) {
			for j, v := range plainMLP(slices.Concat(h[from], h[to], edge), l.First, l.Second) {
				next[to][j] += v
			}
		}
		for i := range edges {
			send(i, i+1, edges[i])
			send(i+1, i, reverse[i])
		}
		for _, x := range next {
			plainNorm(x, l.Gain, l.Shift)
		}
		h = next
	}
	for i := range edges {
		pairs = append(pairs, slices.Concat(h[i], h[i+1], edges[i]))
	}
	return pairs
}

func TestForwardPassMatchesThePlainNetworks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	near := func(what string, got, want float32) {
		t.Helper()
		if !(math.Abs(float64(got-want)) < 1e-4) {
			t.Fatalf("%s is %v, the plain network has %v", what, got, want)
		}
	}
	for _, version := range []int{1, 2, 3} {
		m, p := randomModel(t, rng, version)
		w := m.NewWorkspace()
		for _, tasks := range []int{40, 1, 2, 3, 15} {
			in := randomInput(rng, p.Shape, tasks)
			scores, err := w.Edges(in)
			if err != nil {
				t.Fatal(err)
			}
			for i, pair := range plainEdges(p, in) {
				rows := randomValues(rng, rng.IntN(250)*p.Shape.Position)
				logits, err := w.Positions(nil, rows, scores.Embedding(i))
				if err != nil {
					t.Fatal(err)
				}
				classes := plainMLP(pair, p.Edge[:]...)
				near("an edge logit", scores.Logit(i), classes[1]-classes[0])
				context := plainMLP(pair, p.Edge[0])[:p.Shape.Context]
				for j, v := range context {
					context[j] = max(v, 0)
				}
				for j, row := range slices.Collect(slices.Chunk(rows, p.Shape.Position)) {
					near("a position logit", logits[j], plainMLP(slices.Concat(row, context), p.Position[:]...)[0])
				}
			}
		}
	}
}

func TestEveryKernelPathGivesTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	m, p := randomModel(t, rng, 2)
	in, rows := randomInput(rng, p.Shape, 23), randomValues(rng, 101*p.Shape.Position)
	var want []float32
	for _, path := range kernel.Paths() {
		restore := kernel.Use(path)
		w := m.NewWorkspace()
		scores, _ := w.Edges(in)
		got, _ := w.Positions(slices.Clone(scores.logits), rows, scores.Embedding(3))
		restore()
		if want == nil {
			want = got
		}
		if len(got) != 2*22+101 || !slices.Equal(got, want) {
			t.Errorf("%v differs from the portable path", path)
		}
	}
}

func TestWarmWorkspaceAllocatesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	m, p := randomModel(t, rng, 2)
	in, rows := randomInput(rng, p.Shape, 9), randomValues(rng, 200*p.Shape.Position)
	w := m.NewWorkspace()
	var logits []float32
	allocations := testing.AllocsPerRun(5, func() {
		scores, _ := w.Edges(in)
		logits, _ = w.Positions(logits[:0], rows, scores.Embedding(0))
	})
	if allocations != 0 {
		t.Errorf("%v allocations a run", allocations)
	}
}

func TestWorkspaceRefusesBadInput(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	m, p := randomModel(t, rng, 2)
	good := randomInput(rng, p.Shape, 3)
	for i, in := range []Input{{}, {good.Nodes[1:], good.Edges, good.Reverse}, {good.Nodes, good.Edges, nil}} {
		if _, err := m.NewWorkspace().Edges(in); err == nil {
			t.Errorf("input %d was accepted", i)
		}
	}
	if _, err := m.NewWorkspace().Positions(nil, make([]float32, 1), make([]float32, network.Hidden)); err == nil {
		t.Error("a partial row was accepted")
	}
	if _, err := m.NewWorkspace().Positions(nil, make([]float32, p.Shape.Position), nil); err == nil {
		t.Error("a missing embedding was accepted")
	}
	for _, empty := range []*Model{nil, {}} {
		if _, err := empty.NewWorkspace().Edges(good); err == nil {
			t.Error("a model without weights ran")
		}
	}
}

// BenchmarkEdges is Level 1 on one chain of nine tasks.
func BenchmarkEdges(b *testing.B) {
	rng := rand.New(rand.NewPCG(5, 5))
	m, p := randomModel(b, rng, 1)
	w, in := m.NewWorkspace(), randomInput(rng, p.Shape, 9)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := w.Edges(in); err != nil {
			b.Fatal(err)
		}
	}
}
