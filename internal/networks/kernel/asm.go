//go:build amd64 || arm64

package kernel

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
			t.run()
		}
	}
}

// These are in AVX2 or NEON. The elementwise ones take a multiple of eight elements.

//go:noescape
func transposeSIMD(dst, src *float32, m, n int)

//go:noescape
func addSIMD(dst, a, b *float32, n int)

//go:noescape
func addReLUSIMD(dst, a, b *float32, n int)

//go:noescape
func gateSIMD(dst, grad, y *float32, n int)

//go:noescape
func adamSIMD(w, m, v, grad *float32, n int, constants *[7]float32)

//go:noescape
func normSIMD(y, x, scale, gain, shift *float32, rows int, eps float32)

//go:noescape
func normGradSIMD(dx, dGain, dy, x, scale, gain *float32, rows int)
