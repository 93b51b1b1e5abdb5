//go:build arm64 || loong64 || ppc64 || ppc64le || riscv64 || s390x

package kernel

// addScaled adds a·x to y, rounding each element once. On these architectures
// the compiler fuses the two steps.
func addScaled(y, x []float32, a float32) {
	for j, v := range x[:len(y)] {
		y[j] += a * v
	}
}
