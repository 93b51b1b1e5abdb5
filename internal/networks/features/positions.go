package features

import (
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A cut is an open position: one that the windows as they are now neither imply
// nor rule out.
type cut struct {
	jobs.Precedence
	producer, consumer job
	// hits is set when it reroutes the oldest path of a corridor. The first such
	// corridor has the gates out and in at the two tasks, and wants a root from wanted on.
	hits    bool
	out, in gate
	wanted  system.Time
}

// fits reports whether both jobs lie in the corridor that c hits.
func (c *cut) fits() bool { return c.hits && c.PredIndex >= c.out.first && c.SuccIndex <= c.in.last }

// edgeSummary condenses the positions of an edge for Level 1. All but open and
// hitting are about the positions that fit a corridor.
type edgeSummary struct {
	open, hitting, fitting, harmless, fixing int
	// gain is the largest advance of a root, and gentle the largest share of both
	// windows that a position keeps.
	gain   system.Time
	gentle float32
}

// positionRows lists the open positions of every edge, with their features.
func (x *Extractor) positionRows() {
	o, tasks := &x.out, x.spec.Tasks
	x.edges = resize(x.edges, len(tasks)-1)
	clear(x.edges)
	for edge := range x.edges {
		for p := range Useful(x.st.Layout, tasks[edge], tasks[edge+1], x.h) {
			if c, open := x.cutAt(edge, p); open {
				o.Positions = append(o.Positions, c.Precedence)
				x.positionRow(edge, &c)
			}
		}
		o.ends = append(o.ends, len(o.Positions))
	}
}

// cutAt looks at each copy of a position in the system hyperperiod. It returns the
// first open one that hits a corridor, or else the first open one.
func (x *Extractor) cutAt(edge int, p jobs.Precedence) (best cut, open bool) {
	pred, succ := x.task(edge), x.task(edge+1)
	for t := system.Time(0); t < x.st.Hyperperiod && !best.hits; t += x.h {
		if t > 0 {
			p.PredIndex += int64(x.h / pred.Period)
			p.SuccIndex += int64(x.h / succ.Period)
		}
		c := cut{Precedence: p, producer: x.levels[edge].at(p.PredIndex), consumer: x.levels[edge+1].at(p.SuccIndex)}
		if c.producer.r+pred.WCET+succ.WCET > c.consumer.d {
			return best, false
		}
		if p.PredIndex <= c.consumer.oldest {
			continue
		}
		if x.aim(edge, &c); c.hits || !open {
			best, open = c, true
		}
	}
	return best, open
}

// aim finds the first corridor that c hits, if there is one.
func (x *Extractor) aim(edge int, c *cut) {
	if len(x.corridors.wanted) == 0 {
		return
	}
	corridor, laps := x.corridors.after(edge+1, c.SuccIndex, x.st.Count(c.Succ))
	shift := system.Time(laps) * x.st.Hyperperiod
	moved := func(level int) gate {
		g, by := x.corridors.gate(corridor, level), laps*x.st.Count(x.spec.Tasks[level])
		return gate{g.current + by, g.first + by, g.finish + shift, g.last + by, g.start + shift}
	}
	c.out, c.in, c.wanted = moved(edge), moved(edge+1), x.corridors.wanted[corridor]+shift
	c.hits = c.out.current < c.PredIndex
}

func (x *Extractor) positionRow(edge int, c *cut) {
	st, pred, succ, budget := x.st, x.task(edge), x.task(edge+1), x.spec.Budget
	p, s := c.producer, c.consumer
	// The position moves the consumer's release to r and the producer's deadline to d.
	r, d := max(s.r, p.r+pred.WCET), min(p.d, s.d-succ.WCET)
	keptPred, keptSucc := ratio(d-p.r, p.d-p.r), ratio(s.d-r, s.d-s.r)
	unit := max(budget/8, 1)
	earlierPred, earlierSucc := x.levels[edge].at(c.PredIndex-1), x.levels[edge+1].at(c.SuccIndex-1)
	otherStart := x.neighbours.of(st, c.Succ, c.SuccIndex).start - r
	otherFinish := d - x.neighbours.of(st, c.Pred, c.PredIndex).finish
	ownStart, ownFinish := x.own.of(st, c.Succ, c.SuccIndex).start-r, d-x.own.of(st, c.Pred, c.PredIndex).finish
	harms := otherStart < 0 && r > s.r || otherFinish < 0 && d < p.d

	x.out.rows = append(x.out.rows,
		// The paths through the two jobs.
		squash(s.end-s.root-budget, unit),
		squash(s.end-p.root-budget, unit),
		squash(earlierPred.end-s.root-budget, unit),
		squash(earlierSucc.end-earlierSucc.root-budget, unit),
		squash(p.root-s.root, unit),
		flag(p.root > earlierPred.root),
		flag(s.end > earlierSucc.end),
		squash(c.PredIndex-s.oldest-1, 2),
		// The windows that are left, and the load in them.
		keptPred,
		keptSucc,
		ratio(d-p.r, pred.Period),
		ratio(s.d-r, succ.Period),
		squash(pred.WCET+succ.WCET, s.d-p.r),
		x.load[st.CoreOf[c.Pred]].mean(p.r, d)+ratio(pred.WCET, d-p.r)-ratio(pred.WCET, p.d-p.r)-1,
		x.load[st.CoreOf[c.Succ]].mean(r, s.d)+ratio(succ.WCET, s.d-r)-ratio(succ.WCET, s.d-s.r)-1,
		// The room left for jobs that corridors cannot do without.
		1-squash(otherStart, max(succ.Period/4, 1)),
		1-squash(otherFinish, max(pred.Period/4, 1)),
		flag(harms),
		flag(ownStart < 0 && r > s.r || ownFinish < 0 && d < p.d),
	)
	x.corridorRow(edge, c, unit)

	e := &x.edges[edge]
	e.open++
	e.hitting += int(flag(c.hits))
	if c.fits() {
		e.fitting++
		e.harmless += int(flag(!harms))
		e.fixing += int(flag(p.root >= c.wanted))
		e.gain, e.gentle = max(e.gain, p.root-s.root), max(e.gentle, keptPred*keptSucc)
	}
}

// corridorWidth is the number of features that corridorRow appends.
const corridorWidth = 13

// corridorRow appends the features that place c in the corridor that it hits.
// They are 0 when it hits none.
func (x *Extractor) corridorRow(edge int, c *cut, unit system.Time) {
	var row [corridorWidth]float32
	if c.hits {
		p, s, succ := c.producer, c.consumer, x.task(edge+1)
		row = [...]float32{
			1,
			flag(c.fits()),
			flag(p.root >= c.wanted),
			flag(x.levels[edge].at(c.PredIndex-1).root >= c.wanted),
			squash(c.wanted-p.root, unit),
			min(ratio(p.root-s.root, max(c.wanted-s.root, 1)), 1),
			squash(c.PredIndex-c.out.first, 1),
			squash(c.out.last-c.PredIndex, 1),
			squash(c.in.current-c.SuccIndex, 1),
			squash(c.in.last-c.SuccIndex, 1),
			flag(c.in.current < c.in.first),
			squash(min(p.d, s.d-succ.WCET)-c.out.finish, unit),
			squash(c.in.start-max(s.r, p.r+x.task(edge).WCET), unit),
		}
	}
	x.out.rows = append(x.out.rows, row[:]...)
}

// Hits reports whether a row of version 2 is that of a position which reroutes a
// path that is over budget.
func Hits(row []float32) bool { return row[len(row)-corridorWidth] != 0 }
