//go:build !(arm64 || loong64 || ppc64 || ppc64le || riscv64 || s390x)

package kernel

import "math"

// addScaled adds a·x to y, rounding each element once, as a fused multiply-add
// does. The product is exact in float64, but the sum is rounded there and then
// again to float32. That goes wrong only if the first rounding lands halfway
// between two float32 values, which leaves its low 28 bits zero.
func addScaled(y, x []float32, a float32) {
	for j, v := range x[:len(y)] {
		product, addend := float64(a)*float64(v), float64(y[j])
		sum := product + addend
		if math.Float64bits(sum)&(1<<28-1) == 0 {
			sum = towardExact(sum, product, addend)
		}
		y[j] = float32(sum)
	}
}

// towardExact moves sum, the rounded a+b, one step toward the exact a+b if they
// differ. The error is Knuth's two-sum.
func towardExact(sum, a, b float64) float64 {
	bPart := sum - a
	if err := (a - (sum - bPart)) + (b - bPart); err > 0 || err < 0 {
		return math.Nextafter(sum, math.Copysign(math.Inf(1), err))
	}
	return sum
}
