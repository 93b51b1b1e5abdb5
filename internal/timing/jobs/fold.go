package jobs

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// Fold returns JLDs that stand for exactly the precedences ps. Precedences that
// repeat become one JLD with the shortest hyperperiod that expresses them.
func (l *Layout) Fold(ps []Precedence) []system.JLD {
	sorted := make([]Precedence, len(ps))
	for i, p := range ps {
		sorted[i] = l.Normalize(p)
	}
	slices.SortFunc(sorted, Compare)
	sorted = slices.Compact(sorted)
	var jlds []system.JLD
	for len(sorted) > 0 {
		n := 1
		for n < len(sorted) && sorted[n].Pred == sorted[0].Pred && sorted[n].Succ == sorted[0].Succ {
			n++
		}
		jlds = l.foldPair(jlds, sorted[:n])
		sorted = sorted[n:]
	}
	return jlds
}

// foldPair appends the JLDs for the sorted precedences of one pair of tasks. No
// precedence is in two JLDs.
func (l *Layout) foldPair(jlds []system.JLD, ps []Precedence) []system.JLD {
	pred, succ := ps[0].Pred, ps[0].Succ
	laps := int64(l.Hyperperiod / arith.LCM(l.System.Tasks[pred].Period, l.System.Tasks[succ].Period))
	taken := make([]bool, len(ps))
	var copies []int
	for repeats := min(laps, int64(len(ps))); repeats >= 1; repeats-- {
		if laps%repeats != 0 {
			continue
		}
		predStep, succStep := l.Count(pred)/repeats, l.Count(succ)/repeats
		for i := 0; i < len(ps) && ps[i].SuccIndex < succStep; i++ {
			copies = copies[:0]
			for n := range repeats {
				next := Precedence{pred, succ, ps[i].PredIndex + n*predStep, ps[i].SuccIndex + n*succStep}
				at, found := slices.BinarySearchFunc(ps, next, Compare)
				if !found || taken[at] {
					break
				}
				copies = append(copies, at)
			}
			if int64(len(copies)) == repeats {
				for _, at := range copies {
					taken[at] = true
				}
				jlds = append(jlds, l.JLD(ps[i], l.Hyperperiod/system.Time(repeats)))
			}
		}
	}
	return jlds
}
