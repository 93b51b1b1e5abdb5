package kernel

import "golang.org/x/sys/cpu"

func fastest() Path {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Portable
	case cpu.X86.HasAVX512F:
		return AVX512
	}
	return AVX2
}

// tile is the part of a product that the assembly keeps in registers: up to
// tileRows rows of one band of columns. Strides are in bytes.
type tile struct {
	c, a, b, add     *float32
	rows, columns, k int
	aRow, aCol       int
	stride, addRow   int // stride is that of b and c
	relu             bool
}

const tileRows = 6

var zeros [64]float32

// tiled computes p band by band. The matrices here are so small that b is read
// where it lies, with no packing.
func (p *product) tiled() {
	t := tile{add: &zeros[0], k: p.k, aRow: 4 * p.aRow, aCol: 4 * p.aCol, stride: 4 * p.n, addRow: 4 * p.addRow, relu: p.relu}
	for j := 0; j < p.n; j += t.columns {
		t.b, t.columns = &p.b[j], bandWidth(p.n-j)
		for i := 0; i < p.m; i += t.rows {
			t.rows = min(p.m-i, tileRows)
			if left := p.m - i; left > tileRows && left < 2*tileRows {
				t.rows = (left + 1) / 2 // A short last tile would leave the FMA units idle.
			}
			t.c, t.a = &p.c[i*p.n+j], &p.a[i*p.aRow]
			if len(p.add) > 0 {
				t.add = &p.add[i*p.addRow+j]
			}
			if active == AVX512 {
				tileAVX512(&t)
			} else {
				tileAVX2(&t)
			}
		}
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

//go:noescape
func transposeAVX2(dst, src *float32, m, n int)

//go:noescape
func addAVX2(dst, a, b *float32, n int)

//go:noescape
func addReLUAVX2(dst, a, b *float32, n int)

//go:noescape
func gateAVX2(dst, grad, y *float32, n int)

//go:noescape
func adamAVX2(w, m, v, grad *float32, n int, constants *[7]float32)

//go:noescape
func normAVX2(y, x, scale, gain, shift *float32, rows int, eps float32)

//go:noescape
func normGradAVX2(dx, dGain, dy, x, scale, gain *float32, rows int)

// burnAVX512 and burnAVX2 run n rounds of 12 independent fused multiply-adds on
// registers. Benchmarks measure the core's peak with them.

func burnAVX512(n int)

func burnAVX2(n int)
