package train

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gorgonia.org/gorgonia"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/model"
)

func randomValues(n int, draw func() float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(draw())
	}
	return x
}

// randomCorpus has a chain of each given length, with soft, weighted labels.
func randomCorpus(s network.Shape, rng *rand.Rand, lengths ...int) *corpus {
	normal := func(n int) []float32 { return randomValues(n, rng.NormFloat64) }
	uniform := func(n int) []float32 { return randomValues(n, rng.Float64) }
	var examples []example
	for _, n := range lengths {
		examples = append(examples, example{
			input:      model.Input{Nodes: normal(n * s.Node), Edges: normal((n - 1) * s.Edge), Reverse: normal((n - 1) * s.Edge)},
			edgeLabels: uniform(n - 1), edgeWeights: uniform(n - 1), age: 3 * rng.Float32(),
			positions: []positions{{edge: n - 2, rows: normal(n * s.Position), labels: uniform(n), weights: uniform(n)}},
		})
	}
	c := itemsOf(examples, s, rng)
	return &c
}

// forEachVersion gives test untrained weights whose layer norms are not the
// identity, and three chains that fill 10 rows.
func forEachVersion(t *testing.T, test func(t *testing.T, p *network.Params, c *corpus)) {
	t.Helper()
	for name, version := range map[string]int{"version 1": 1, "version 2": 2} {
		t.Run(name, func(t *testing.T) {
			shape, err := network.ShapeOf(version)
			checking.NoError(t, err)
			rng := rand.New(rand.NewPCG(1, 1))
			p := network.RandomParams(shape, 1)
			for _, l := range p.Layers {
				copy(l.Gain, randomValues(hidden, func() float64 { return 0.5 + rng.Float64() }))
				copy(l.Shift, randomValues(hidden, func() float64 { return rng.Float64() - 0.5 }))
			}
			c := randomCorpus(shape, rng, 3, 2, 5)
			c.embed(p)
			test(t, p, c)
		})
	}
}

// checkGradient compares the gradient of each tensor in weights, which starts at
// offset in p.All, with finite differences: at its steepest element and at
// random ones. An interval can hold the kink of a ReLU, so one of several must agree.
func checkGradient[T item](t *testing.T, p *network.Params, g *graph[T], items []T, offset int) {
	t.Helper()
	checking.NoError(t, g.run(items[:1], true)) // Nothing of an earlier step may remain.
	checking.NoError(t, g.run(items, true))
	gradient := slices.Clone(g.gradient)
	slope := func(i int, steps [2]float32) float64 {
		var loss [2]float64
		old := p.All[offset+i]
		for side, step := range steps {
			p.All[offset+i] = old + step
			checking.NoError(t, g.run(items, false))
			loss[side] = float64(valueOf(g.evaluate, g.loss)[0])
		}
		p.All[offset+i] = old
		return (loss[1] - loss[0]) / float64(steps[1]-steps[0])
	}
	intervals := [][2]float32{{-0.01, 0.01}, {-0.002, 0.002}, {0, 0.004}, {-0.004, 0}}
	rng, at := rand.New(rand.NewPCG(2, 2)), -offset
	for _, tensor := range p.Tensors {
		from := at
		if at += len(tensor.Data); from < 0 || at > len(gradient) {
			continue
		}
		steepest := from + slices.Index(gradient[from:at], slices.MaxFunc(gradient[from:at], func(a, b float32) int {
			return int(math.Copysign(1, float64(a*a-b*b)))
		}))
		scale := math.Abs(float64(gradient[steepest]))
		if scale < 1e-3 {
			t.Errorf("%s: the gradient is too flat to check: %v", tensor.Name, scale)
		}
		// The first, middle and last elements lie in the three blocks of a message layer.
		for _, i := range []int{steepest, from, (from + at) / 2, at - 1, from + rng.IntN(at-from), from + rng.IntN(at-from)} {
			agrees := func(steps [2]float32) bool { return math.Abs(slope(i, steps)-float64(gradient[i])) < 0.01*scale+5e-5 }
			if !slices.ContainsFunc(intervals, agrees) {
				t.Errorf("%s[%d]: the gradient is %v, finite differences give %v", tensor.Name, i-from, gradient[i], slope(i, intervals[0]))
			}
		}
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	forEachVersion(t, func(t *testing.T, p *network.Params, c *corpus) {
		size := tiling{rows: 9 + p.Shape.Version, weight: 2, items: 1} // Full in version 1, padded in 2.
		chains, err := chainGraph(p, size)
		checking.NoError(t, err)
		checkGradient(t, p, chains, c.chains, 0)
		edges, err := positionGraph(p, size)
		checking.NoError(t, err)
		checkGradient(t, p, edges, c.edges, len(p.Level1))
	})
}

func valueOf(m *machine, node *gorgonia.Node) []float32 {
	return floats(m.values[slices.Index(m.nodes, node)])
}

func TestMachineEqualsTheTapeMachine(t *testing.T) {
	forEachVersion(t, func(t *testing.T, p *network.Params, c *corpus) {
		g, err := chainGraph(p, tiling{rows: 12, weight: 1, items: 1})
		checking.NoError(t, err)
		checking.NoError(t, g.run(c.chains, true))
		loss, gradient := valueOf(g.learn, g.loss)[0], slices.Clone(g.gradient)
		clear(g.gradient)
		tape := gorgonia.NewTapeMachine(g.loss.Graph())
		defer tape.Close()
		checking.NoError(t, tape.RunAll())
		if floats(g.loss.Value())[0] != loss || !slices.Equal(g.gradient, gradient) {
			t.Error("the tape machine gives another loss or gradient")
		}
	})
}

func TestInferenceEqualsTheTrainingGraph(t *testing.T) {
	forEachVersion(t, func(t *testing.T, p *network.Params, c *corpus) {
		size := tiling{rows: 13, weight: 1, items: 1}
		chains, err := chainGraph(p, size)
		checking.NoError(t, err)
		checking.NoError(t, chains.run(c.chains, true))
		edges, err := positionGraph(p, size)
		checking.NoError(t, err)
		checking.NoError(t, edges.run(c.edges, true))

		w := (*model.Model)(network.New(p)).NewWorkspace()
		edgeLogits := valueOf(chains.learn, chains.logits)
		var positionLogits []float32
		for i, chain := range c.chains {
			scores, err := w.Edges(chain.input)
			checking.NoError(t, err)
			for e := range chain.edgeLabels {
				if want := edgeLogits[2*e+1] - edgeLogits[2*e]; scores.Logit(e) != want {
					t.Errorf("chain %d, edge %d: inference gives %v, training %v", i, e, scores.Logit(e), want)
				}
			}
			edgeLogits = edgeLogits[2*chain.size():]
			positionLogits, err = w.Positions(positionLogits, c.edges[i].rows, scores.Embedding(c.edges[i].edge))
			checking.NoError(t, err)
		}
		if want := valueOf(edges.learn, edges.logits)[:10]; !slices.Equal(positionLogits, want) {
			t.Errorf("positions: inference gives %v, training %v", positionLogits, want)
		}
	})
}

func TestCrossEntropyHoldsAtLargeLogits(t *testing.T) {
	var sum tally
	b := &crossEntropy{labels: []float32{1, 1, 0.5, 1}, weights: []float32{1, 2, 4, 0}, scale: 0.5, tally: &sum, slope: make([]float32, 4)}
	loss := make([]float32, 1)
	b.forward(loss, []float32{120, 0, 0, 500, 7, 7, 9, 0})
	if want := 0.5 * (120 + 4*math.Ln2); math.Abs(float64(loss[0])-want) > 1e-4 || sum.accuracy() != 4.0/7 {
		t.Errorf("loss %v and accuracy %v, want %v and 4/7", loss[0], sum.accuracy(), want)
	}
}
