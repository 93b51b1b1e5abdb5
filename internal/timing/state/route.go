package state

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A Route is a chain as the table sees it, with its free-running tasks turned into
// delays. The latency at a sink job s, whose oldest path has the root j, is
//
//	d(s + SinkAhead) - r(j + RootAhead) + Extra
type Route struct {
	// Hops has the chain's tasks that are in the table. With none, the latency is Extra.
	Hops                 []Hop
	RootAhead, SinkAhead int64
	// Nominal is set when the root's nominal release counts in place of its r.
	Nominal bool
	Extra   system.Time
}

// A Hop is one task of a route.
type Hop struct {
	Task int
	// Place is the task's place in the chain.
	Place int
	// Lag is what free-running tasks put between the hop before and this one. If it is
	// not 0, no precedence helps: a job reads what was due Lag before its release.
	Lag system.Time
}

// RouteOf returns the route of a chain under EDF.
func RouteOf(l *jobs.Layout, chain int) Route {
	c := &l.System.Chains[chain]
	gap := func(task int) system.Time { return cmp.Or(l.System.Tasks[task].MaxPeriod, l.System.Tasks[task].Period) }
	r, lag := Route{Hops: make([]Hop, 0, len(c.Tasks))}, system.Time(0)
	for place, task := range c.Tasks {
		if l.Free(task) {
			lag += gap(task) + l.System.Tasks[task].RelativeDeadline()
			continue
		}
		if len(r.Hops) == 0 {
			r.Extra, lag = lag, 0
		}
		r.Hops, lag = append(r.Hops, Hop{task, place, lag}), 0
	}
	first, last := c.Tasks[0], c.Tasks[len(c.Tasks)-1]
	r.Extra, r.Nominal = r.Extra+lag, c.FromRelease && !l.Free(first)
	if c.Kind == system.ReducedReaction && l.Free(first) {
		r.Extra -= gap(first)
	} else if c.Kind == system.ReducedReaction {
		r.RootAhead = 1
	}
	if c.Kind != system.Age || l.Free(last) {
		r.SinkAhead = 1
	}
	if c.Kind == system.Age && l.Free(last) {
		r.Extra -= gap(last)
	}
	return r
}

// Sink returns the last task of a route that has hops.
func (r *Route) Sink() int { return r.Hops[len(r.Hops)-1].Task }

// Route returns the route of a chain.
func (s *State) Route(chain int) *Route { return &s.chains[chain].Route }

// Tabled returns s with each chain that starts or ends with free-running tasks cut down
// to the table, so that it meets its new budget just when it met the old one. A chain
// that cannot be put so loses its budget. With no such chain, it returns s itself.
//
// It is for the methods that follow a chain from job to job.
func Tabled(s *system.System) *system.System {
	free := s.FreeRunning()
	runsFree := func(c system.Chain) bool {
		return slices.ContainsFunc(c.Tasks, func(task int) bool { return free[task] })
	}
	if !slices.ContainsFunc(s.Chains, runsFree) {
		return s
	}
	l, tabled := jobs.NewLayout(s), *s
	tabled.Chains = slices.Clone(s.Chains)
	for chain := range tabled.Chains {
		c, r := &tabled.Chains[chain], RouteOf(l, chain)
		if c.Budget = max(c.Budget-r.Extra, 0); len(r.Hops) == 0 || slices.ContainsFunc(r.Hops, func(h Hop) bool { return h.Lag > 0 }) {
			c.Budget = 0
			continue
		}
		c.Tasks, c.FromRelease = c.Tasks[r.Hops[0].Place:][:len(r.Hops)], r.Nominal
		c.Kind = [...]system.Kind{system.Age, system.Reaction, system.ReducedReaction}[r.SinkAhead+r.RootAhead]
	}
	return &tabled
}

// Start returns the time from which a chain's latency counts, for a root job of its
// first hop.
func (s *State) Start(chain int, root int64) system.Time { return s.start(s.Route(chain), root) }

// End returns the time up to which a chain's latency counts, for a job of its last
// hop. It includes the route's Extra.
func (s *State) End(chain int, sink int64) system.Time { return s.end(s.Route(chain), sink) }

func (s *State) start(r *Route, root int64) (at system.Time) {
	if r.Nominal {
		at, _ = s.Layout.Window(r.Hops[0].Task, root+r.RootAhead)
	} else {
		at, _ = s.Window(r.Hops[0].Task, root+r.RootAhead)
	}
	return at
}

func (s *State) end(r *Route, sink int64) system.Time {
	_, d := s.Window(r.Sink(), sink+r.SinkAhead)
	return d + r.Extra
}
