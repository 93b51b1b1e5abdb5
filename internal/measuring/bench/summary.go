package bench

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/infer"
)

// A summary is one line of the table.
type summary struct {
	cases, valid, decided, timedOut int
	// As in the paper, a chain counts as enforceable only if it is within its budget.
	chains, within, enforceable int
	// Milliseconds for a use case.
	median, p99 float64
	// Means over the chains that are within their budget, or NaN when none is.
	jlds, precedences float64
	// The mean and the median over the valid use cases, or NaN when none is.
	moved, headroom float64
}

func (r run) summary() summary {
	s := summary{cases: len(r.cases), headroom: math.NaN()}
	var headrooms []float64
	for _, c := range r.cases {
		if c.status == infer.Valid {
			s.valid++
			s.moved += float64(c.moved)
			headrooms = append(headrooms, c.headroom)
		}
		s.decided += one(c.status != infer.Unsolved)
		s.timedOut += one(c.timedOut)
	}
	for _, c := range r.chains() {
		s.chains++
		if c.WithinBudget {
			s.within++
			s.enforceable += one(c.Enforceable)
			s.jlds += float64(c.JLDs)
			s.precedences += float64(c.Precedences)
		}
	}
	s.jlds /= float64(s.within)
	s.precedences /= float64(s.within)
	if s.moved /= float64(s.valid); s.valid > 0 {
		slices.Sort(headrooms)
		s.headroom = quantile(headrooms, 0.5)
	}
	times := r.milliseconds()
	s.median, s.p99 = quantile(times, 0.5), quantile(times, 0.99)
	return s
}

func (r run) chains() (all []chain) {
	for _, c := range r.cases {
		all = append(all, c.chains...)
	}
	return all
}

// milliseconds returns the times of the use cases, sorted.
func (r run) milliseconds() []float64 {
	times := make([]float64, len(r.cases))
	for i, c := range r.cases {
		times[i] = c.milliseconds()
	}
	slices.Sort(times)
	return times
}

// milliseconds is never zero, which a coarse clock gives and a log axis cannot show.
func (c useCase) milliseconds() float64 { return max(c.time.Seconds()*1000, 0.001) }

// ofMetChains returns a figure of each chain that is within its budget, sorted.
func (r run) ofMetChains(figure func(chain) int) []float64 {
	var values []float64
	for _, c := range r.chains() {
		if c.WithinBudget {
			values = append(values, float64(figure(c)))
		}
	}
	slices.Sort(values)
	return values
}

// quantile returns the least value that a share q of sorted does not exceed.
func quantile(sorted []float64, q float64) float64 {
	return sorted[max(int(math.Ceil(q*float64(len(sorted))))-1, 0)]
}

// percent is NaN for a share of nothing.
func percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

func one(counts bool) int {
	if counts {
		return 1
	}
	return 0
}
