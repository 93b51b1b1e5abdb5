package features

import (
	"math"

	"github.com/jldsynth/jldsynth/system"
)

// graphRows computes version 2's rows for the tasks and the edges.
func (x *Extractor) graphRows() {
	m := len(x.spec.Tasks)
	worst := x.st.WorstSink(x.chain)
	x.out.Nodes = resize(x.out.Nodes, m*nodeWidth)
	x.out.Edges, x.out.Reverse = resize(x.out.Edges, (m-1)*edgeWidth), resize(x.out.Reverse, (m-1)*edgeWidth)
	for i := m - 1; i >= 0; i-- {
		j := x.levels[i].at(worst)
		*(*[nodeWidth]float32)(x.out.Nodes[i*nodeWidth:]) = x.nodeRow(i, j)
		if worst = j.oldest; i > 0 {
			row := x.edgeRow(i-1, j.r-x.levels[i-1].at(worst).r)
			copy(x.out.Edges[(i-1)*edgeWidth:], row[:])
			row[0], row[1] = -row[0], -row[1]
			copy(x.out.Reverse[(i-1)*edgeWidth:], row[:])
		}
	}
}

const nodeWidth, edgeWidth = 20, 16

// nodeRow describes the task at a level, whose job on the worst path is worst.
func (x *Extractor) nodeRow(level int, worst job) [nodeWidth]float32 {
	t, budget, shared := x.task(level), x.spec.Budget, &x.neighbours.byLevel[level]
	unit := max(budget/8, 1)
	var widths system.Time
	for _, j := range x.levels[level].jobs {
		widths += j.d - j.r
	}
	choices := int64(math.MaxInt32)
	for k := range x.corridors.wanted {
		g := x.corridors.gate(k, level)
		choices = min(choices, g.last-g.first)
	}
	return [...]float32{
		squash(10*t.WCET, t.Period),
		squash(t.Period, unit),
		squash(x.h-t.Period, 4*t.Period),
		ratio(level, max(len(x.levels)-1, 1)),
		ratio(widths, x.st.Hyperperiod),
		ratio(worst.d-worst.r, t.Period),
		squash(worst.r-worst.root, budget),
		squash(choices, 1),
		x.load[x.st.CoreOf[x.spec.Tasks[level]]].total(),
		squash(shared.feed, 1),
		squash(shared.drain, 1),
		squash(shared.start, 1),
		squash(shared.end, 1),
		squash(shared.direction, 2),
		squash(x.neighbours.pending, 3),
		squash(x.st.Excess(x.chain), 2*unit),
		squash(x.st.Excess(x.chain), t.Period),
		squash(x.corridors.margin, unit),
		ratio(x.corridors.late, len(x.levels[len(x.levels)-1].jobs)),
		squash(len(x.corridors.wanted), 2),
	}
}

// edgeRow describes an edge, across which the worst path's releases are gap apart.
// The reverse edge has the first two features negated.
func (x *Extractor) edgeRow(edge int, gap system.Time) [edgeWidth]float32 {
	p, c := x.task(edge).Period, x.task(edge+1).Period
	e, shared, unit := &x.edges[edge], &x.neighbours.byLevel[edge], max(x.spec.Budget/8, 1)
	return [...]float32{
		1,
		squash(c-p, 2*min(p, c)),
		flag(p == c),
		flag(harmonic(p, c)),
		squash(len(x.levels), 8),
		squash(gap, unit),
		squash(shared.same, 1),
		squash(shared.opposed, 1),
		squash(e.open, 4),
		squash(e.hitting, 1),
		squash(e.fitting, 1),
		squash(e.harmless, 1),
		squash(e.fixing, 1),
		squash(e.gain, unit),
		min(ratio(e.gain, max(x.st.Excess(x.chain), 1)), 1),
		e.gentle,
	}
}
