package features

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// paper computes feature version 1.
func (x *Extractor) paper() {
	o, m := &x.out, len(x.spec.Tasks)
	for i := range m {
		t := x.task(i)
		o.Nodes = append(o.Nodes,
			ratio(t.WCET, t.Period),
			log2(ratio(x.h, t.Period)),
			ratio(i, max(m-1, 1)),
			ratio(t.Period-t.WCET, t.Period),
			ratio(x.spec.Budget, x.h),
			ratio(t.RelativeDeadline(), t.Period),
		)
	}
	tightness := ratio(x.spec.Budget, x.unconstrained())
	for i := range m - 1 {
		p, c := x.task(i).Period, x.task(i+1).Period
		most, mean := x.branching(i)
		shared := []float32{
			log2(ratio(max(p, c), min(p, c))),
			flag(harmonic(p, c)),
			tightness,
			ratio(i, max(m-2, 1)),
			log2(float32(m)),
			min(mean/ratio(x.h, c), 1),
			most,
			mean,
		}
		o.Edges = append(append(o.Edges, ratio(p, c)), shared...)
		o.Reverse = append(append(o.Reverse, ratio(c, p)), shared...)
		x.paperPositions(i)
	}
}

func (x *Extractor) paperPositions(edge int) {
	o, p, c := &x.out, x.task(edge), x.task(edge+1)
	preds, succs := int64(x.h/p.Period), int64(x.h/c.Period)
	size := log2(float32(preds) * float32(succs))
	for at := range Useful(x.st.Layout, x.spec.Tasks[edge], x.spec.Tasks[edge+1], x.h) {
		_, k := arith.DivMod(at.PredIndex, preds)
		o.Positions = append(o.Positions, at)
		o.rows = append(o.rows,
			ratio(k+1, preds),
			ratio(at.SuccIndex+1, succs),
			ratio(p.WCET, p.Period),
			ratio(c.WCET, c.Period),
			size,
			(1-ratio(p.WCET, p.Period))/float32(preds),
			ratio(k+1, preds)-0.5,
		)
	}
	o.ends = append(o.ends, len(o.Positions))
}

// branching returns the largest and the mean number of consumer jobs that can read
// one producer job, before any JLD.
func (x *Extractor) branching(edge int) (most, mean float32) {
	l, pred, succ := x.st.Layout, x.spec.Tasks[edge], x.spec.Tasks[edge+1]
	p, c := x.task(edge), x.task(edge+1)
	n := int64(arith.LCM(p.Period, c.Period) / p.Period)
	var top, sum int64
	for j := range n {
		release, _ := l.Window(pred, j)
		_, overwritten := l.Window(pred, j+1)
		// Readers can start after the job's earliest finish, and are released before
		// the next job's deadline.
		tooEarly := l.IndexAt(succ, release+p.WCET+c.WCET-c.RelativeDeadline()-1)
		readers := max(l.IndexAt(succ, overwritten-1)-tooEarly, 0)
		top, sum = max(top, readers), sum+readers
	}
	return float32(top), ratio(sum, n)
}

// unconstrained returns the chain's latency before any JLD.
func (x *Extractor) unconstrained() system.Time {
	l, tasks, top := x.st.Layout, x.spec.Tasks, len(x.spec.Tasks)-1
	worst, route := system.Time(0), x.st.Route(x.chain)
	for sink := range int64(x.h / x.task(top).Period) {
		release, _ := l.Window(tasks[top], sink)
		for i := top - 1; i >= 0; i-- {
			release, _ = l.Window(tasks[i], l.IndexAt(tasks[i], release-x.task(i).RelativeDeadline()))
		}
		_, end := l.Window(tasks[top], sink+route.SinkAhead)
		worst = max(worst, end-release-system.Time(route.RootAhead)*x.task(0).Period)
	}
	return worst
}

func harmonic(a, b system.Time) bool { return a%b == 0 || b%a == 0 }

func log2(v float32) float32 { return float32(math.Log2(float64(v))) }
