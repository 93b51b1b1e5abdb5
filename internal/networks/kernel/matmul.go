package kernel

// product describes c = add + a·b, for an m×k matrix a and a k×n matrix b.
// Each element starts from add and takes one fused multiply-add for each k in
// turn.
type product struct {
	m, k, n      int
	c, a, b, add []float32
	aRow, aCol   int // a[i,p] is a[i*aRow + p*aCol]
	addRow       int // n, or 0 when one row serves every row of c
	relu         bool
}

// MatMul sets c to add + a·b, where a has k columns and b is k×n. add is nil,
// one row for every row of c, or as large as c, which it may be.
func MatMul(c, a, b, add []float32, k, n int) {
	p := product{m: len(c) / n, k: k, n: n, c: c, a: a, b: b, add: add, aRow: k, aCol: 1}
	p.run()
}

// MatMulReLU is MatMul, then negative values become zero.
func MatMulReLU(c, a, b, add []float32, k, n int) {
	p := product{m: len(c) / n, k: k, n: n, c: c, a: a, b: b, add: add, aRow: k, aCol: 1, relu: true}
	p.run()
}

// MatMulT sets c to add + aᵀ·b, where a has m columns and b has n. This is the
// gradient of a weight. add is nil or as large as c, which it may be.
func MatMulT(c, a, b, add []float32, m, n int) {
	if n == 1 { // A column is stored like a row, and a row fills the vectors.
		a, b, m, n = b, a, n, m
	}
	p := product{m: m, k: len(b) / n, n: n, c: c, a: a, b: b, add: add, aRow: 1, aCol: m}
	p.run()
}

var one = []float32{1}

// SumRows sets sum to add, which may be nil or sum, plus the rows of x.
func SumRows(sum, x, add []float32) {
	p := product{m: 1, k: len(x) / len(sum), n: len(sum), c: sum, a: one, b: x, add: add}
	p.run()
}

func (p *product) run() {
	need(len(p.c) == p.m*p.n && len(p.b) == p.k*p.n)
	need(len(p.add) == 0 || len(p.add) == p.n || len(p.add) == len(p.c))
	if len(p.add) > p.n {
		p.addRow = p.n
	}
	if p.m == 0 || p.k == 0 {
		p.portable()
		return
	}
	need(len(p.a) == (p.m-1)*p.aRow+(p.k-1)*p.aCol+1)
	if active == Portable {
		p.portable()
	} else {
		p.tiled()
	}
}

func (p *product) portable() {
	for i := range p.m {
		row := p.c[i*p.n:][:p.n]
		if len(p.add) == 0 {
			clear(row)
		} else {
			copy(row, p.add[i*p.addRow:])
		}
		for k := range p.k {
			addScaled(row, p.b[k*p.n:][:len(row)], p.a[i*p.aRow+k*p.aCol])
		}
		if p.relu {
			for j, v := range row {
				row[j] = relu(v)
			}
		}
	}
}

// Transpose sets dst to the transpose of src, which has n columns.
func Transpose(dst, src []float32, n int) {
	m := len(src) / n
	need(len(src) == m*n && len(dst) == len(src))
	if active != Portable && m > 0 && m%8 == 0 && n%8 == 0 {
		transposeSIMD(&dst[0], &src[0], m, n)
		return
	}
	for i := range m {
		for j, v := range src[i*n:][:n] {
			dst[j*m+i] = v
		}
	}
}
