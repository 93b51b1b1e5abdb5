package kernel

import "golang.org/x/sys/cpu"

// Paths lists the paths that this CPU can run, slowest first.
func Paths() []Path {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []Path{Portable}
	case cpu.X86.HasAVX512F:
		return []Path{Portable, AVX2, AVX512}
	}
	return []Path{Portable, AVX2}
}

func (t *tile) run() {
	if active == AVX512 {
		tileAVX512(t)
	} else {
		tileAVX2(t)
	}
}

// bandWidth returns the widest band that the assembly has for the columns left.
// Its narrowest band is one masked vector.
func bandWidth(left int) int {
	switch {
	case active == AVX512 && left >= 64:
		return 64
	case active == AVX512 && left >= 32:
		return 32
	case active == AVX512 || left >= 16:
		return min(left, 16)
	}
	return min(left, 8)
}

//go:noescape
func tileAVX512(t *tile)

//go:noescape
func tileAVX2(t *tile)

// burnAVX512 and burnAVX2 run n rounds of 12 independent fused multiply-adds on
// registers. Benchmarks measure the core's peak with them.

func burnAVX512(n int)

func burnAVX2(n int)
