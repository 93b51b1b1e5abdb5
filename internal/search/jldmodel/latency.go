package jldmodel

import (
	"github.com/jldsynth/jldsynth/internal/search/boundsolver"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A bounded is a chain whose latency the model bounds.
type bounded struct {
	*state.Route
	// allowed is the budget less the route's Extra, in units.
	allowed int64
	// rows holds, by level and job, what the job may read on the level before.
	rows [][]row
}

// A row holds the choices by which a job reads newer producer jobs than oldest.
type row struct {
	oldest int64
	newer  []order
}

// An origin is a variable plus a constant.
type origin struct {
	v     boundsolver.Var
	shift int64
}

// addChain bounds the latency of a chain.
//
// Each job on each level of the chain gets an origin: a claim that the latency of its
// oldest path counts from that time or later. The sink jobs need origins that are late
// enough, and each level justifies its claims by the level before.
func (m *model) addChain(route *state.Route, budget system.Time, guess *state.State) {
	c := bounded{Route: route, allowed: m.units(budget - route.Extra), rows: make([][]row, len(route.Hops))}
	if len(c.Hops) == 0 {
		if c.allowed < 0 {
			m.solver.Require(boundsolver.True.Not())
		}
		return
	}
	origins := make([]origin, m.Count(c.Hops[0].Task))
	for j := range origins {
		if nominal, _ := m.Window(c.Hops[0].Task, int64(j)+c.RootAhead); c.Nominal {
			origins[j] = origin{boundsolver.Zero, m.units(nominal)}
		} else {
			slot, shift := m.Locate(c.Hops[0].Task, int64(j)+c.RootAhead)
			origins[j] = origin{m.window(slot).r, m.units(shift)}
		}
	}
	for level := 1; level < len(c.Hops); level++ {
		c.rows[level] = m.rows(c.Hops[level-1].Task, c.Hops[level], guess)
		origins = m.addLevel(c.rows[level], origins)
	}
	for s, o := range origins {
		slot, shift := m.Locate(c.Sink(), int64(s)+c.SinkAhead)
		m.solver.Difference(boundsolver.True, m.window(slot).d, m.units(shift)-c.allowed-o.shift, o.v)
	}
	if m.FreeWindows && !c.Nominal {
		m.chains = append(m.chains, c)
	}
}

// rows returns what each job of a hop may read of pred.
func (m *model) rows(pred int, hop state.Hop, guess *state.State) []row {
	rows := make([]row, m.Count(hop.Task))
	for s := range m.Count(hop.Task) {
		if hop.Lag == 0 {
			first, _ := m.Useful(pred, hop.Task, s)
			rows[s] = row{first - 1, m.positions(pred, hop.Task, s)}
			continue
		}
		// Across free-running tasks a choice is no precedence. It only observes the windows.
		p := &m.System.Tasks[pred]
		release, deadline := m.Window(hop.Task, s)
		guessed, _ := guess.Window(hop.Task, s)
		rows[s].oldest = m.IndexAt(pred, release-hop.Lag-p.RelativeDeadline())
		for j := rows[s].oldest + 1; j <= m.IndexAt(pred, deadline-hop.Lag-p.WCET); j++ {
			_, due := guess.Window(pred, j)
			o := order{jobs.Precedence{Pred: pred, Succ: hop.Task, PredIndex: j, SuccIndex: s}, m.solver.Choice(due+hop.Lag <= guessed)}
			rows[s].newer = append(rows[s].newer, o)
			m.addSplit(o, hop.Lag)
		}
	}
	return rows
}

// addLevel returns the origins of the jobs of one level, from those of the level before.
func (m *model) addLevel(rows []row, before []origin) []origin {
	at := func(j int64) origin {
		laps, rest := arith.DivMod(j, int64(len(before)))
		return origin{before[rest].v, before[rest].shift + laps*m.units(m.Hyperperiod)}
	}
	origins := make([]origin, len(rows))
	for s, row := range rows {
		oldest, newest := at(row.oldest), at(row.oldest+int64(len(row.newer)))
		own := m.solver.Int(m.solver.Low(oldest.v)+oldest.shift, m.solver.High(newest.v)+newest.shift)
		m.solver.Difference(boundsolver.True, own, -newest.shift, newest.v)
		// Unless a producer job precedes s, s may read the one before it or an
		// older one, and origins never fall from one job to the next.
		for _, o := range row.newer {
			older := at(o.PredIndex - 1)
			m.solver.Difference(o.lit.Not(), own, -older.shift, older.v)
		}
		origins[s] = origin{v: own}
	}
	return origins
}
