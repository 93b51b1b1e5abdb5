package kernel

import (
	"encoding/binary"
	"fmt"
	"hash"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// source hands out random slices at odd alignments, fenced by guard values.
type source struct {
	rng    *rand.Rand
	odd    bool // mixes in the values that instructions disagree on
	fenced [][]float32
}

const guard = 12345

func (s *source) slice(n int) []float32 {
	all := make([]float32, n+2)
	for i := range all {
		all[i] = float32(s.rng.NormFloat64())
		if s.odd && s.rng.IntN(2) == 0 {
			all[i] *= []float32{0, 0x1p-70, 0x1p-130}[s.rng.IntN(3)] // Zeros of both signs, and subnormal numbers.
		}
	}
	all[0], all[n+1] = guard, guard
	s.fenced = append(s.fenced, all)
	return all[1 : n+1 : n+1]
}

// samePaths runs f on every path with the same random slices. All of them,
// inputs and guards too, must end with the bits that the portable path leaves.
// Those bits go to sum.
func samePaths(t *testing.T, sum hash.Hash32, name string, f func(s *source)) {
	t.Helper()
	for _, odd := range []bool{false, true} {
		bits, _ := binary.Append(nil, binary.LittleEndian, runPaths(t, name, odd, f)) // Floats always encode.
		sum.Write(bits)
	}
}

// sameOnEveryCPU holds the bits to those of amd64. The compiler fuses products and sums
// on other CPUs, so the portable path alone would be no fixed point.
func sameOnEveryCPU(t *testing.T, sum hash.Hash32, want uint32) {
	t.Helper()
	if sum.Sum32() != want {
		t.Errorf("the checksum of all results is %#x, want %#x", sum.Sum32(), want)
	}
}

func runPaths(t *testing.T, name string, odd bool, f func(s *source)) []float32 {
	t.Helper()
	var want []float32
	for _, path := range Paths() {
		s := &source{rng: rand.New(rand.NewPCG(1, 2)), odd: odd}
		restore := Use(path)
		f(s)
		restore()
		got := slices.Concat(s.fenced...)
		if path == Portable {
			want = got
		}
		for i := range got {
			if math.Float32bits(got[i]) != math.Float32bits(want[i]) {
				t.Fatalf("%s on %v: value %d is %v, the portable path has %v", name, path, i, got[i], want[i])
			}
		}
	}
	return want
}

func TestProductsAgreeOnEveryPath(t *testing.T) {
	sum := crc32.NewIEEE()
	for m := range 15 {
		for _, n := range []int{1, 2, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 113, 128} {
			for _, k := range []int{0, 1, 9, 33} {
				samePaths(t, sum, fmt.Sprintf("%d×%d×%d", m, k, n), func(s *source) {
					a, b, c := s.slice(m*k), s.slice(k*n), s.slice(m*n)
					MatMul(s.slice(m*n), a, b, nil, k, n)
					MatMul(c, a, b, c, k, n)
					MatMulReLU(s.slice(m*n), a, b, s.slice(n), k, n)
					SumRows(s.slice(n), b, nil)
					if m > 0 {
						MatMulT(s.slice(m*n), a, b, c, m, n)
					}
				})
			}
		}
	}
	sameOnEveryCPU(t, sum, 0xa29f4283)
}

func TestOtherKernelsAgreeOnEveryPath(t *testing.T) {
	sum := crc32.NewIEEE()
	for _, n := range []int{0, 1, 7, 8, 9, 16, 63, 64, 67} {
		samePaths(t, sum, fmt.Sprint("size ", n), func(s *source) {
			a, b := s.slice(n), s.slice(n)
			Add(s.slice(n), a, b)
			AddReLU(a, s.slice(n), b)
			Gate(s.slice(n), b, a)
			Adam(s.slice(n), s.slice(n), a, b, AdamStep{Rate: 0.01, Beta1: 0.9, Beta2: 0.999, Eps: 1e-8})
			for _, columns := range []int{1, 8, 12, 32} {
				Transpose(s.slice(n*columns), s.slice(n*columns), columns)
			}
			x, scale, gain := s.slice(n*NormWidth), s.slice(n), s.slice(NormWidth)
			Norm(s.slice(len(x)), x, scale, gain, s.slice(NormWidth), 1e-5)
			NormGrad(s.slice(len(x)), s.slice(NormWidth), s.slice(len(x)), x, scale, gain)
		})
	}
	sameOnEveryCPU(t, sum, 0xfaf6dfca)
}

func TestProductsOfSmallMatrices(t *testing.T) {
	a, b := []float32{1, 2, 3, 4, 5, -6}, []float32{1, 0, 0, 1, 2, 3}
	check := func(name string, got []float32, want ...float32) {
		t.Helper()
		if !slices.Equal(got, want) {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
	c := make([]float32, 4)
	MatMul(c, a, b, []float32{10, 0}, 3, 2)
	check("MatMul", c, 17, 11, 2, -13)
	MatMulReLU(c, a, b, nil, 3, 2)
	check("MatMulReLU", c, 7, 11, 0, 0)
	MatMulT(c, a, b, nil, 2, 2)
	check("MatMulT", c, 11, 18, -10, -14)
	MatMulT(c[:2], a, b[3:], nil, 2, 1)
	check("MatMulT of a column", c[:2], 22, -8)
	SumRows(c[:3], a, nil)
	check("SumRows", c[:3], 5, 7, -3)
	Transpose(b, a, 3)
	check("Transpose", b, 1, 4, 2, 5, 3, -6)
}

// The exact result lies just under a tie between two float32 values. Rounding
// through float64 would land on the tie and then go up.
func TestProductRoundsOnce(t *testing.T) {
	for _, path := range Paths() {
		restore := Use(path)
		c := []float32{1 + 0x1p-23}
		MatMul(c, []float32{1 + 0x1p-23}, []float32{0x1p-24 - 0x1p-47}, c, 1, 1)
		restore()
		if c[0] != 1+0x1p-23 {
			t.Errorf("%v: got %x", path, c[0])
		}
	}
}

func TestReLUKeepsNaN(t *testing.T) {
	for _, path := range Paths() {
		restore := Use(path)
		x, c := slices.Repeat([]float32{float32(math.NaN())}, 8), make([]float32, 8)
		MatMulReLU(c, one, x, nil, 1, 8)
		AddReLU(x, x, x)
		restore()
		if !math.IsNaN(float64(c[0])) || !math.IsNaN(float64(x[0])) {
			t.Errorf("%v: got %v and %v", path, c[0], x[0])
		}
	}
}

func TestAdamFollowsItsFormula(t *testing.T) {
	w, m, v := []float32{1}, []float32{0.5}, []float32{4}
	Adam(w, m, v, []float32{-2}, AdamStep{Rate: 0.1, Beta1: 0.75, Beta2: 0.5, Eps: 0.5})
	if m[0] != -0.125 || v[0] != 4 || math.Abs(float64(w[0])-1.005) > 1e-6 {
		t.Errorf("w, m, v = %v, %v, %v", w, m, v)
	}
}
