// Package timetext reads decimal times exactly, without a float. Start with [Parse].
package timetext

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// timeSyntax matches sign, whole part, fraction, exponent and unit.
var timeSyntax = regexp.MustCompile(`^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?[\s\p{Zs}]*(\pL*)$`)

// unitDigits gives the power of ten that turns each unit into nanoseconds. The
// micro sign and the Greek letter mu look alike, and both are in use.
var unitDigits = map[string]int{
	"ps": -3, "ns": 0, "nsec": 0,
	"us": 3, "usec": 3, "\u00b5s": 3, "\u03bcs": 3, "\u00b5sec": 3, "\u03bcsec": 3,
	"ms": 6, "msec": 6, "s": 9, "sec": 9,
}

// Parse returns a time such as "2.5ms" in nanoseconds. A bare number counts in unit.
func Parse(text, unit string) (int64, error) {
	ns, fraction, err := parse(text, unit)
	if fraction == "" {
		return ns, err
	} else if last := strings.TrimSpace(text); last[len(last)-1] <= '9' {
		text += " " + unit
	}
	return 0, fmt.Errorf("%.40q is no whole number of nanoseconds: round it", text)
}

// parse returns the whole nanoseconds of a time, and the first digits after them, if any.
func parse(text, unit string) (ns int64, rest string, err error) {
	m := timeSyntax.FindStringSubmatch(strings.TrimSpace(text))
	if m == nil || m[2]+m[3] == "" {
		return 0, "", fmt.Errorf("%.40q is not a time: write a number and a unit, such as 2.5ms", text)
	}
	sign, digits, fraction, exponent, suffix := m[1], m[2]+m[3], m[3], m[4], m[5]
	if suffix == "" {
		if unit == "" {
			return 0, "", fmt.Errorf("%.40q has no unit: add ns, us, ms or s", text)
		}
		suffix = unit
		text += " " + suffix
	}
	shift, ok := unitDigits[strings.ToLower(suffix)]
	if !ok {
		return 0, "", fmt.Errorf("%.40q has an unknown unit: use ns, us, ms or s", text)
	}
	significant := strings.TrimRight(digits, "0")
	// An exponent out of range comes back clamped, which is as far over the limits.
	power, _ := strconv.ParseInt(exponent, 10, 31)
	shift += int(power) - len(fraction) + len(digits) - len(significant)
	switch {
	case significant == "":
		return 0, "", nil
	case shift < 0:
		shift = max(shift, -len(significant)-1)
		significant = "00" + significant
		significant, rest, shift = significant[:len(significant)+shift], significant[len(significant)+shift:], 0
	}
	ns, err = strconv.ParseInt(sign+significant+strings.Repeat("0", min(shift, 19)), 10, 64)
	if err != nil {
		return 0, "", fmt.Errorf("%.40q overflows 64 bits of nanoseconds: check its unit", text)
	}
	return ns, rest, nil
}
