package jobs

import (
	"cmp"
	"iter"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A Precedence orders two jobs, and their copies in every other hyperperiod.
type Precedence struct {
	Pred, Succ           int
	PredIndex, SuccIndex int64
}

// Compare orders precedences by their tasks, then by their jobs.
func Compare(a, b Precedence) int {
	return cmp.Or(cmp.Compare(a.Pred, b.Pred), cmp.Compare(a.Succ, b.Succ),
		cmp.Compare(a.SuccIndex, b.SuccIndex), cmp.Compare(a.PredIndex, b.PredIndex))
}

// Normalize returns the copy of p whose successor is in the first hyperperiod.
func (l *Layout) Normalize(p Precedence) Precedence {
	laps, rest := arith.DivMod(p.SuccIndex, l.Count(p.Succ))
	p.SuccIndex = rest
	p.PredIndex -= laps * l.Count(p.Pred)
	return p
}

// Expand yields the normalized precedences of j. The JLD's hyperperiod must
// divide the layout's.
func (l *Layout) Expand(j system.JLD) iter.Seq[Precedence] {
	return func(yield func(Precedence) bool) {
		predStep := int64(j.Hyperperiod / l.System.Tasks[j.Pred].Period)
		succStep := int64(j.Hyperperiod / l.System.Tasks[j.Succ].Period)
		for n := range int64(l.Hyperperiod / j.Hyperperiod) {
			if !yield(l.Normalize(Precedence{j.Pred, j.Succ, j.PredJob - 1 + n*predStep, j.SuccJob - 1 + n*succStep})) {
				return
			}
		}
	}
}

// JLD returns the JLD that repeats p every h, a common multiple of the two
// periods, with the lowest job numbers that say so.
func (l *Layout) JLD(p Precedence, h system.Time) system.JLD {
	predStep := int64(h / l.System.Tasks[p.Pred].Period)
	succStep := int64(h / l.System.Tasks[p.Succ].Period)
	laps := min(arith.FloorDiv(p.PredIndex, predStep), arith.FloorDiv(p.SuccIndex, succStep))
	return system.JLD{
		Pred: p.Pred, Succ: p.Succ, Hyperperiod: h,
		PredJob: p.PredIndex - laps*predStep + 1, SuccJob: p.SuccIndex - laps*succStep + 1,
	}
}

// Implied reports whether releases and deadlines alone already order p's jobs.
func (l *Layout) Implied(p Precedence) bool {
	_, deadline := l.Window(p.Pred, p.PredIndex)
	release, _ := l.Window(p.Succ, p.SuccIndex)
	return deadline <= release
}

// Useful returns the jobs of pred, first to last inclusive, that are worth
// ordering before one job of succ. Every earlier job is implied by releases and
// deadlines, and every later one is impossible. The range may be empty.
func (l *Layout) Useful(pred, succ int, succIndex int64) (first, last int64) {
	if pred == succ || l.Free(pred) {
		return succIndex, succIndex - 1
	}
	p, c := &l.System.Tasks[pred], &l.System.Tasks[succ]
	release, deadline := l.Window(succ, succIndex)
	first = l.IndexAt(pred, release-p.RelativeDeadline()) + 1
	// Both jobs must fit between the producer's release and the consumer's deadline.
	last = l.IndexAt(pred, deadline-c.WCET-p.WCET)
	return first, max(last, first-1)
}
