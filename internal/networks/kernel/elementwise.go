package kernel

import "math"

// In the portable code, float32(x*y) keeps the compiler from fusing a product
// with the sum after it, which the assembly does not do either.

// vectorPart returns how many of n elements the assembly takes.
func vectorPart(n int) int {
	if active == Portable {
		return 0
	}
	return n &^ 7
}

// relu keeps a NaN, so that training notices it.
func relu(x float32) float32 {
	if x < 0 {
		return 0
	}
	return x
}

// Add sets dst to a + b.
func Add(dst, a, b []float32) {
	need(len(a) == len(dst) && len(b) == len(dst))
	n := vectorPart(len(dst))
	if n > 0 {
		addSIMD(&dst[0], &a[0], &b[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = a[i] + b[i]
	}
}

// AddReLU sets dst to relu(dst + a + b).
func AddReLU(dst, a, b []float32) {
	need(len(a) == len(dst) && len(b) == len(dst))
	n := vectorPart(len(dst))
	if n > 0 {
		addReLUSIMD(&dst[0], &a[0], &b[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = relu(dst[i] + a[i] + b[i])
	}
}

// Gate sets dst to grad where y is positive, and to zero elsewhere. This is the
// gradient of a ReLU whose output was y.
func Gate(dst, grad, y []float32) {
	need(len(grad) == len(dst) && len(y) == len(dst))
	n := vectorPart(len(dst))
	if n > 0 {
		gateSIMD(&dst[0], &grad[0], &y[0], n)
	}
	for i := n; i < len(dst); i++ {
		if y[i] > 0 {
			dst[i] = grad[i]
		} else {
			dst[i] = 0
		}
	}
}

// AdamStep holds the constants of one step of Adam (Kingma and Ba, 2015).
type AdamStep struct {
	Rate         float32 // the learning rate, with the bias correction folded in
	Beta1, Beta2 float32
	Eps          float32
}

// gradientFloor is added to every gradient. Without it the moments of a dead
// unit decay into subnormal numbers, which many CPUs handle very slowly.
const gradientFloor = 1e-15

// Adam updates the weights w and their moments m and v by the gradient g.
func Adam(w, m, v, g []float32, s AdamStep) {
	need(len(m) == len(w) && len(v) == len(w) && len(g) == len(w))
	n := vectorPart(len(w))
	if n > 0 {
		constants := [...]float32{s.Rate, s.Beta1, 1 - s.Beta1, s.Beta2, 1 - s.Beta2, s.Eps, gradientFloor}
		adamSIMD(&w[0], &m[0], &v[0], &g[0], n, &constants)
	}
	for i := n; i < len(w); i++ {
		grad := g[i] + gradientFloor
		m[i] = float32(s.Beta1*m[i]) + float32((1-s.Beta1)*grad)
		v[i] = float32(s.Beta2*v[i]) + float32((1-s.Beta2)*float32(grad*grad))
		w[i] -= s.Rate * m[i] / (sqrt(v[i]) + s.Eps)
	}
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
