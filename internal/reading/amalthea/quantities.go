package amalthea

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/system"
)

// frequency returns the hertz of a part of the hardware, or nil.
func (r *reader) frequency(part *element) *big.Rat {
	return quantity(r.lookup(part, "frequencyDomain").first("defaultValue"))
}

// duration returns how long ticks take on a core, rounded up.
func (r *reader) duration(ticks int64, core *element) (system.Time, error) {
	hertz := r.frequency(core)
	if hertz == nil {
		return 0, fmt.Errorf("core %.100q has no frequency", core.name())
	}
	return system.Time(divideUp(ticks, hertz.Quo(hertz, big.NewRat(1e9, 1)))), nil
}

// ticksPer returns how much of a need a core meets in one tick: the value of its
// feature of that category, or the lowest of several. It is nil without one.
func (r *reader) ticksPer(need string, core *element) (rate *big.Rat) {
	features := r.lookup(core, "definition").ids("features")
	r.step(core, len(features), 0)
	for _, id := range features {
		feature := r.index[id]
		value := positive(feature.attr("value"))
		if value != nil && r.index[need+"/"+feature.name()+"?type=HwFeature"] == feature && (rate == nil || value.Cmp(rate) < 0) {
			rate = value
		}
	}
	return rate
}

// positive returns a positive decimal number exactly, and nil for other text.
// Going through a float first bounds the exponent.
func positive(text string) *big.Rat {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || !(f > 0) {
		return nil
	}
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', -1, 64))
	return exact
}

// divideUp returns n/d rounded up. It saturates, as n may have.
func divideUp(n int64, d *big.Rat) int64 {
	q, rest := new(big.Int).QuoRem(new(big.Int).Mul(big.NewInt(n), d.Denom()), d.Num(), new(big.Int))
	if q.Add(q, big.NewInt(int64(rest.Sign()))); !q.IsInt64() || n == saturated {
		return saturated
	}
	return q.Int64()
}

var prefixes = map[string]int64{"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30, "Ti": 1 << 40}

// quantity returns a size in bits, a data rate in bits a second or a frequency in
// hertz. It is nil unless that is positive and has a unit.
func quantity(e *element) *big.Rat {
	unit := strings.TrimSuffix(e.attr("unit"), "PerSecond")
	for base, factor := range map[string]int64{"bit": 1, "B": 8, "Hz": 1} {
		if prefix, ok := strings.CutSuffix(unit, base); ok && prefixes[prefix] > 0 {
			if value := positive(e.attr("value")); value != nil {
				return value.Mul(value, big.NewRat(factor*prefixes[prefix], 1))
			}
		}
	}
	return nil
}

// number reads a decimal number. No text is 0, and other text is NaN.
func number(text string) float64 {
	f, err := strconv.ParseFloat(cmp.Or(text, "0"), 64)
	if err != nil {
		return math.NaN()
	}
	return f
}

// times multiplies two counts, and saturates.
func times(a, b int64) int64 {
	if b > 0 && a > saturated/b {
		return saturated
	}
	return a * b
}
