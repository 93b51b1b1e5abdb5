package kernel

import (
	"math/rand/v2"
	"testing"
	"time"
)

// BenchmarkMatMul reports a product of the size that training uses as a share of
// the rate at which the same core does nothing but fused multiply-adds. The two
// take turns, and the quickest turn of each counts.
func BenchmarkMatMul(b *testing.B) {
	const m, k, n = 512, 64, 64
	for _, path := range Paths()[1:] {
		b.Run(path.String(), func(b *testing.B) {
			defer Use(path)()
			burn, lanes := burnAVX2, 8
			if path == AVX512 {
				burn, lanes = burnAVX512, 16
			}
			rounds := m * k * n / (12 * lanes)
			x, w, y := make([]float32, m*k), make([]float32, k*n), make([]float32, m*n)
			s := source{rng: rand.New(rand.NewPCG(1, 2))}
			copy(x, s.slice(len(x)))
			copy(w, s.slice(len(w)))
			product, peak := time.Hour, time.Hour
			for b.Loop() {
				start := time.Now()
				MatMul(y, x, w, nil, k, n)
				middle := time.Now()
				burn(rounds)
				product, peak = min(product, middle.Sub(start)), min(peak, time.Since(middle))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(2*m*k*n/float64(product), "GFLOP/s")
			b.ReportMetric(100*float64(peak)/float64(product), "%-of-peak")
		})
	}
}
