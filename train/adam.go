package train

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/networks/kernel"
)

// adam is the optimizer of Kingma and Ba (2015). Gorgonia's own hides its
// moments, which an exact resume needs.
type adam struct {
	m, v  []float32
	steps int
}

func (a *adam) update(weights, gradient []float32, rate float64) {
	const beta1, beta2, eps = 0.9, 0.999, 1e-8
	a.steps++
	t := float64(a.steps)
	rate *= math.Sqrt(1-math.Pow(beta2, t)) / (1 - math.Pow(beta1, t))
	kernel.Adam(weights, a.m, a.v, gradient, kernel.AdamStep{Rate: float32(rate), Beta1: beta1, Beta2: beta2, Eps: eps})
}

// schedule returns the share of the peak learning rate for the share of a level
// that is done: it rises over the first 2%, then falls along a half cosine.
func schedule(done float64) float64 {
	const warmUp = 0.02
	return min(0.1+done/warmUp, 1) * (1 + math.Cos(math.Pi*done)) / 2
}
