// Package arith holds the exact integer arithmetic that job indices and
// hyperperiods need, the limits that keep it exact (limit.go), and the search for
// the periods that break those limits (blame.go).
package arith

import "math"

// FloorDiv returns a/b rounded down. b must be positive.
func FloorDiv[T ~int64](a, b T) T {
	q := a / b
	if a%b < 0 {
		q--
	}
	return q
}

// CeilDiv returns a/b rounded up. b must be positive.
func CeilDiv[T ~int64](a, b T) T { return -FloorDiv(-a, b) }

// DivMod returns a/b rounded down, and the remainder in [0, b). b must be
// positive.
func DivMod[T ~int64](a, b T) (q, r T) {
	if uint64(a) < uint64(b) {
		return 0, a
	}
	q = FloorDiv(a, b)
	return q, a - q*b
}

// GCD returns the greatest common divisor of two numbers that are not negative.
func GCD[T ~int64](a, b T) T {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// LCM returns the least common multiple of two positive numbers. It returns
// math.MaxInt64, which is over every limit, when the result does not fit.
func LCM[T ~int64](a, b T) T {
	a /= GCD(a, b)
	if a > math.MaxInt64/b {
		return math.MaxInt64
	}
	return a * b
}

// SaturatingAdd returns a+b for two numbers that are not negative, or
// math.MaxInt64 when the sum does not fit.
func SaturatingAdd[T ~int64](a, b T) T {
	if a > math.MaxInt64-b {
		return math.MaxInt64
	}
	return a + b
}
