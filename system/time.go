package system

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/timetext"
)

// Time is an instant or a duration, in nanoseconds.
type Time int64

// Common durations.
const (
	Nanosecond  Time = 1
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
)

// Unit is the unit in which a file gives its times: "ns", "us", "ms" or "s".
// The empty unit stands for "us".
type Unit string

// Duration returns the length of one u, or 0 if u is not a unit.
func (u Unit) Duration() Time {
	switch u {
	case "ns":
		return Nanosecond
	case "us", "":
		return Microsecond
	case "ms":
		return Millisecond
	case "s":
		return Second
	}
	return 0
}

// In returns t as an exact decimal number of u, such as "2.5".
func (t Time) In(u Unit) string {
	scale := uint64(max(u.Duration(), 1))
	sign, abs := "", uint64(t)
	if t < 0 {
		sign, abs = "-", -abs
	}
	whole := sign + strconv.FormatUint(abs/scale, 10)
	if abs%scale == 0 {
		return whole
	}
	// Adding scale keeps the fraction's leading zeros.
	return whole + "." + strings.TrimRight(strconv.FormatUint(scale+abs%scale, 10)[1:], "0")
}

// String returns t exactly, in the largest unit that keeps it at or above 1,
// such as "2.5 ms".
func (t Time) String() string {
	for _, u := range []Unit{"s", "ms", "us"} {
		if d := u.Duration(); t >= d || t <= -d {
			return fmt.Sprintf("%s %s", t.In(u), u)
		}
	}
	if t == 0 {
		return "0"
	}
	return t.In("ns") + " ns"
}

// ParseTime reads a decimal time exactly: "2.5ms", "10 ms", "10µs" or "1e3ns".
// A bare number counts in unit, and is an error when unit is empty. So is a
// time that is no whole number of nanoseconds, or too large for a Time.
func ParseTime(text string, unit Unit) (Time, error) {
	scale := int64(unit.Duration())
	if n, err := strconv.ParseInt(text, 10, 32); err == nil && unit != "" && scale != 0 {
		return Time(n * scale), nil
	}
	ns, err := timetext.Parse(text, string(unit))
	return Time(ns), err
}
