package state

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// chainLatency caches the latency at each sink job of one chain.
type chainLatency struct {
	Route
	// tree is a max-tree: node i covers nodes 2i and 2i+1, and the second half
	// holds the sink jobs. It is built on first use.
	tree []system.Time
	// The sink jobs first to last, which may wrap around, are out of date.
	first, last int64
	// earlier holds more such runs, each far from the one after it, and
	// earlierSinks counts their jobs. One run over all of them would make two
	// small changes cost as much as the hyperperiod between them.
	earlier      [][2]int64
	earlierSinks int64
	// previous is scratch: the path of the previous sink job.
	previous []int64
}

// farApart is the gap, in sink jobs, above which two stale runs are kept apart.
const farApart = 1024

// touch marks the sink jobs first to last, of so many, as out of date.
func (c *chainLatency) touch(first, last, sinks int64) {
	switch {
	case c.first > c.last:
	case first <= c.last+farApart && last >= c.first-farApart:
		first, last = min(first, c.first), max(last, c.last)
	case c.earlierSinks < sinks:
		c.earlier = append(c.earlier, [2]int64{c.first, c.last})
		c.earlierSinks += c.last - c.first + 1
	default:
		c.earlier, first, last = c.earlier[:0], 0, sinks-1
	}
	c.first, c.last = first, last
}

// A chainUse says that a task is in a chain, and how long after a job's release
// the last sink job that may carry its data is released.
type chainUse struct {
	chain int
	reach system.Time
	// back is how long before that release the first such sink job may be released.
	back system.Time
}

func (s *State) initChains() {
	s.chains = make([]chainLatency, len(s.System.Chains))
	s.uses = make([][]chainUse, len(s.System.Tasks))
	for i := range s.chains {
		c := &s.chains[i]
		if c.Route = RouteOf(s.Layout, i); len(c.Hops) == 0 {
			c.tree, c.last = []system.Time{0, c.Extra}, -1
			continue
		}
		c.last = s.Count(c.Sink()) - 1
		reach := system.Time(0)
		for level, hop := range slices.Backward(c.Hops) {
			use, period := chainUse{chain: i}, s.System.Tasks[hop.Task].Period
			if level < len(c.Hops)-1 {
				reach += 2*period + c.Hops[level+1].Lag
			}
			if use.reach = reach; level == 0 {
				use.back = system.Time(c.RootAhead) * period
			}
			s.uses[hop.Task] = append(s.uses[hop.Task], use)
		}
	}
}

// touchChains marks the sink jobs whose latency a change to slot may alter.
func (s *State) touchChains(slot int32) {
	task, index := s.Job(slot, 0)
	release, _ := s.Layout.Window(task, index)
	for _, use := range s.uses[task] {
		c := &s.chains[use.chain]
		sink := c.Sink()
		if c.last-c.first+1 >= s.Count(sink) {
			continue
		}
		// A reaction time ends at the job after its sink job, hence one more.
		c.touch(s.IndexAt(sink, release-use.back)-1, s.IndexAt(sink, release+use.reach), s.Count(sink))
	}
}

// Oldest returns the oldest job of producer that a job of consumer can read.
func (s *State) Oldest(producer, consumer int, index int64) int64 {
	slot, shift := s.Locate(consumer, index)
	r := s.r[slot] + shift
	oldest := s.IndexAt(producer, r)
	if _, d := s.Window(producer, oldest); d > r {
		oldest--
	}
	// A predecessor has finished its WCET by r, so only the next job can be one.
	if next, nextShift := s.Locate(producer, oldest+1); s.r[next]+nextShift < r {
		for at := s.firstIn[slot]; at >= 0; at = s.links[at].nextIn {
			if l := &s.links[at]; l.pred == next && l.active && l.shift+shift == nextShift {
				return oldest + 1
			}
		}
	}
	return oldest
}

// oldestOn is Oldest for one level of a route.
func (s *State) oldestOn(hops []Hop, level int, index int64) int64 {
	producer, hop := hops[level-1].Task, &hops[level]
	if hop.Lag == 0 {
		return s.Oldest(producer, hop.Task, index)
	}
	r, _ := s.Window(hop.Task, index)
	oldest := s.IndexAt(producer, r-hop.Lag)
	if _, d := s.Window(producer, oldest); d > r-hop.Lag {
		oldest--
	}
	return oldest
}

// givenUp is the tree of a chain that was given up.
var givenUp = []system.Time{0, unknown}

// refresh brings a chain's cache up to date, and returns its tree.
func (s *State) refresh(chain int) []system.Time {
	c := &s.chains[chain]
	if c.first > c.last {
		return c.tree
	}
	if s.GaveUp() {
		return givenUp
	}
	if c.tree == nil {
		c.tree, c.previous = make([]system.Time, 2*s.Count(c.Sink())), make([]int64, len(c.Hops))
	}
	s.refreshSinks(c, c.first, c.last)
	for _, run := range c.earlier {
		s.refreshSinks(c, run[0], run[1])
	}
	if s.GaveUp() {
		return givenUp
	}
	c.first, c.last, c.earlier, c.earlierSinks = 0, -1, c.earlier[:0], 0
	return c.tree
}

// refreshSinks works out the latencies at a chain's sink jobs first to last.
func (s *State) refreshSinks(c *chainLatency, first, last int64) {
	top, sinks := len(c.Hops)-1, s.Count(c.Sink())
	for i := range c.previous {
		c.previous[i] = math.MinInt64
	}
	var start system.Time
	for sink := first; sink <= min(last, first+sinks-1) && !s.stopped(); sink++ {
		level, job := top, sink
		for ; level > 0 && c.previous[level] != job; level-- {
			s.steps++
			c.previous[level] = job
			job = s.oldestOn(c.Hops, level, job)
		}
		if level == 0 {
			start = s.start(&c.Route, job)
		}
		_, leaf := arith.DivMod(sink, sinks)
		for node, value := sinks+leaf, s.end(&c.Route, sink)-start; node >= 1 && c.tree[node] != value; node /= 2 {
			c.tree[node] = value
			if node > 1 {
				value = max(value, c.tree[node^1])
			}
		}
	}
}

// Output returns the job whose deadline ends the latency of a path to a sink job.
func Output(kind system.Kind, sink int64) int64 {
	if kind != system.Age {
		return sink + 1
	}
	return sink
}

// Latency returns a chain's latency, of the chain's own kind.
func (s *State) Latency(chain int) system.Time { return s.refresh(chain)[1] }

// SinkLatencies returns the latency at each sink job of one hyperperiod. The
// slice belongs to the state, and is out of date after the next change.
func (s *State) SinkLatencies(chain int) []system.Time {
	tree := s.refresh(chain)
	return tree[len(tree)/2:]
}

// Excess returns by how much a chain is over its budget, or 0.
func (s *State) Excess(chain int) system.Time {
	budget := s.System.Chains[chain].Budget
	if budget == 0 {
		return 0
	}
	return max(s.Latency(chain)-budget, 0)
}

// WithinBudgets reports whether no chain is over its budget.
func (s *State) WithinBudgets() bool {
	for chain := range s.chains {
		if s.Excess(chain) > 0 {
			return false
		}
	}
	return true
}

// Over returns a chain whose latency is over its entry of limits, or -1. A limit of
// 0 allows any latency.
func (s *State) Over(limits []system.Time) int {
	for chain, limit := range limits {
		if limit > 0 && s.Latency(chain) > limit {
			return chain
		}
	}
	return -1
}

// WorstSink returns a sink job that has the chain's latency.
func (s *State) WorstSink(chain int) int64 {
	tree, node := s.refresh(chain), 1
	for node < len(tree)/2 {
		if node *= 2; tree[node] != tree[1] {
			node++
		}
	}
	return int64(node - len(tree)/2)
}

// Path returns the oldest path to a sink job: one job index for each task of the
// chain, first task first, and 0 for a free-running one. It reuses buf.
func (s *State) Path(chain int, sink int64, buf []int64) []int64 {
	n, hops := len(s.System.Chains[chain].Tasks), s.chains[chain].Hops
	path := slices.Grow(buf[:0], n)[:n]
	clear(path)
	for level, hop := range slices.Backward(hops) {
		if path[hop.Place] = sink; level > 0 {
			sink = s.oldestOn(hops, level, sink)
		}
	}
	return path
}
