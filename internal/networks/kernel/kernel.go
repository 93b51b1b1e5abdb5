// Package kernel holds the float32 arithmetic of the networks: matrix products,
// elementwise steps, layer norm and Adam.
//
// Each kernel has a portable version in Go, which defines its result, and on
// amd64 and arm64 a version in assembly that gives the same bits: both do the same
// roundings in the same order. Matrices are dense and row major. Slices of the
// wrong length are a bug in the caller, and panic before any assembly runs.
package kernel

import (
	"os"
	"slices"
)

// Path is one implementation of the kernels.
type Path int

// The paths. AVX512 has its own matrix product and shares the
// rest, which waits on memory, with AVX2.
const (
	Portable Path = iota
	AVX2
	AVX512
	NEON
)

func (p Path) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[p] }

// active is the fastest path that this CPU has, or the one that the environment
// variable JLD_KERNEL names if the CPU has that.
var active = func() Path {
	for _, p := range Paths() {
		if p.String() == os.Getenv("JLD_KERNEL") {
			return p
		}
	}
	return slices.Max(Paths())
}()

// Active returns the path in use.
func Active() Path { return active }

// Use switches to one of Paths until restore is called. It is for tests, and no
// kernel may be running meanwhile.
func Use(p Path) (restore func()) {
	old := active
	if slices.Contains(Paths(), p) {
		active = p
	}
	return func() { active = old }
}

func need(ok bool) {
	if !ok {
		panic("kernel: the slices' lengths do not agree")
	}
}
