package state

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// chainLatency caches the latency at each sink job of one chain.
type chainLatency struct {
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
}

func (s *State) initChains() {
	s.chains = make([]chainLatency, len(s.System.Chains))
	s.uses = make([][]chainUse, len(s.System.Tasks))
	for i, c := range s.System.Chains {
		s.chains[i].last = s.Count(c.Tasks[len(c.Tasks)-1]) - 1
		reach := system.Time(0)
		for level := len(c.Tasks) - 1; level >= 0; level-- {
			task := c.Tasks[level]
			if level < len(c.Tasks)-1 {
				reach += 2 * s.System.Tasks[task].Period
			}
			s.uses[task] = append(s.uses[task], chainUse{i, reach})
		}
	}
}

// touchChains marks the sink jobs whose latency a change to slot may alter.
func (s *State) touchChains(slot int32) {
	task, index := s.Job(slot, 0)
	release, _ := s.Layout.Window(task, index)
	for _, use := range s.uses[task] {
		c, tasks := &s.chains[use.chain], s.System.Chains[use.chain].Tasks
		sink := tasks[len(tasks)-1]
		if c.last-c.first+1 >= s.Count(sink) {
			continue
		}
		// A reaction time ends at the job after its sink job, hence one more.
		c.touch(s.IndexAt(sink, release)-1, s.IndexAt(sink, release+use.reach), s.Count(sink))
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

// refresh brings a chain's cache up to date, and returns its tree.
func (s *State) refresh(chain int) []system.Time {
	c := &s.chains[chain]
	if c.first > c.last {
		return c.tree
	}
	s.refreshSinks(chain, c.first, c.last)
	for _, run := range c.earlier {
		s.refreshSinks(chain, run[0], run[1])
	}
	c.first, c.last, c.earlier, c.earlierSinks = 0, -1, c.earlier[:0], 0
	return c.tree
}

// refreshSinks works out the latencies at a chain's sink jobs first to last.
func (s *State) refreshSinks(chain int, first, last int64) {
	c, spec := &s.chains[chain], &s.System.Chains[chain]
	top := len(spec.Tasks) - 1
	sinks := s.Count(spec.Tasks[top])
	if c.tree == nil {
		c.tree, c.previous = make([]system.Time, 2*sinks), make([]int64, top+1)
	}
	for i := range c.previous {
		c.previous[i] = math.MinInt64
	}
	var origin system.Time
	for sink := first; sink <= min(last, first+sinks-1); sink++ {
		level, job := top, sink
		for ; level > 0 && c.previous[level] != job; level-- {
			s.steps++
			c.previous[level] = job
			job = s.Oldest(spec.Tasks[level-1], spec.Tasks[level], job)
		}
		if level == 0 {
			origin, _ = s.Window(spec.Tasks[0], job)
		}
		_, end := s.Window(spec.Tasks[top], Output(spec.Kind, sink))
		_, leaf := arith.DivMod(sink, sinks)
		for node, value := sinks+leaf, end-origin; node >= 1 && c.tree[node] != value; node /= 2 {
			c.tree[node] = value
			if node > 1 {
				value = max(value, c.tree[node^1])
			}
		}
	}
}

// Output returns the job whose deadline ends the latency of a path to a sink job.
func Output(kind system.Kind, sink int64) int64 {
	if kind == system.Reaction {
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
// chain, first task first. It reuses buf.
func (s *State) Path(chain int, sink int64, buf []int64) []int64 {
	tasks := s.System.Chains[chain].Tasks
	path := slices.Grow(buf[:0], len(tasks))[:len(tasks)]
	path[len(tasks)-1] = sink
	for level := len(tasks) - 1; level > 0; level-- {
		path[level-1] = s.Oldest(tasks[level-1], tasks[level], path[level])
	}
	return path
}
