package train

import (
	"math/rand/v2"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// benchmarkLevel runs epochs of forward, backward and Adam.
func benchmarkLevel[T item](b *testing.B, l *level[T], count int, unit string) {
	b.Helper()
	rng, opt := rand.New(rand.NewPCG(1, 1)), &adam{m: make([]float32, len(l.weights)), v: make([]float32, len(l.weights))}
	b.ReportAllocs()
	for b.Loop() {
		_, err := l.learn(b.Context(), rng, opt, func(float64) float64 { return 1e-4 })
		checking.NoError(b, err)
	}
	b.ReportMetric(float64(b.N*count)/b.Elapsed().Seconds(), unit)
}

// benchmarkCorpus is like that of internal/measuring/speed/baseline.py: 4,160 chains of 3 to 15 tasks.
func benchmarkCorpus(b *testing.B) (*network.Params, *corpus) {
	b.Helper()
	shape, err := network.ShapeOf(1)
	checking.NoError(b, err)
	lengths := make([]int, 4160)
	for i := range lengths {
		lengths[i] = 3 + i%13
	}
	return network.RandomParams(shape, 1), randomCorpus(shape, rand.New(rand.NewPCG(1, 1)), lengths...)
}

func BenchmarkLevel1(b *testing.B) {
	p, c := benchmarkCorpus(b)
	l, err := newLevel(p, p.Level1, c.chains, nil, chainRows, chainGraph)
	checking.NoError(b, err)
	benchmarkLevel(b, l, len(c.chains), "chains/s")
}

func BenchmarkLevel2(b *testing.B) {
	p, c := benchmarkCorpus(b)
	l, err := newLevel(p, p.Level2, c.edges, nil, positionRows, positionGraph)
	checking.NoError(b, err)
	benchmarkLevel(b, l, 9*len(c.edges), "rows/s")
}
