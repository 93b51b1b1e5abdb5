package releases

import (
	"math"

	"github.com/jldsynth/jldsynth/system"
)

// A Chain is the part of a system's chain that is in the table. Its levels count those
// tasks alone.
type Chain struct {
	// Tasks holds the task of each level, and Links[i] leads from level i to the next.
	// Both are empty if every task of the chain is free-running.
	Tasks []int
	Links []*Link
	// Budget is zero for a chain that has none. See [Table.SetBudget].
	Budget system.Time
	Measure

	// A path's latency is from its start to its end, and extra for free-running tasks.
	start, end terminal
	extra      system.Time
	head, tail []int    // the free-running tasks before and after Tasks
	visited    []uint64 // by link; see [use]
	reads      []reads  // of each link, close together
	previous   []Job    // by level, the path that was followed last
}

// A terminal says where the time at one end of a path comes from.
type terminal struct {
	times []system.Time
	next  bool // whether it is that of the job after the path's
}

// A Measure sums up the oldest paths to a chain's sink jobs of one hyperperiod.
type Measure struct {
	Latency system.Time
	// Late counts the paths that are over the budget, and Excess sums by how much.
	Late   int
	Excess float64
}

func (t *Table) addChains() {
	t.Chains = make([]Chain, len(t.System.Chains))
	known := map[string]*Link{}
	for i, chain := range t.System.Chains {
		c, last := &t.Chains[i], -1
		for place, task := range chain.Tasks {
			if t.Free(task) {
				continue
			} else if last < 0 {
				c.head = chain.Tasks[:place]
			} else {
				c.Links = append(c.Links, t.link(known, chain.Tasks[last:place+1]))
			}
			c.Tasks, last = append(c.Tasks, task), place
		}
		c.Budget, c.tail = chain.Budget, chain.Tasks[last+1:]
		c.visited, c.previous = make([]uint64, len(c.Links)), make([]Job, len(c.Tasks))
		for level, l := range c.Links {
			l.uses = append(l.uses, use{int32(i), int32(level), &c.visited[level]})
			c.reads = append(c.reads, l.reads)
		}
		if last >= 0 {
			t.addTerminals(i)
		}
		c.extra = t.extra(i)
		t.unsure.add(int32(i))
	}
	t.lagged = false
}

func (t *Table) addTerminals(chain int) {
	c, given := &t.Chains[chain], &t.System.Chains[chain]
	root, sink := &t.tasks[c.Tasks[0]], &t.tasks[c.Sink()]
	c.start = terminal{t.Release, given.Kind == system.ReducedReaction && len(c.head) == 0}
	if given.FromRelease && len(c.head) == 0 {
		c.start.times = t.Nominal
	} else {
		root.startsOf = append(root.startsOf, int32(chain))
	}
	c.end = terminal{t.Finish, given.Kind != system.Age || len(c.tail) > 0}
	if len(c.tail) > 0 && t.Outranks(c.Sink(), c.tail[0]) {
		c.end.times, sink.startsOf = t.Release, append(sink.startsOf, int32(chain))
	} else {
		sink.endsOf = append(sink.endsOf, int32(chain))
	}
}

// extra returns what the free-running tasks at a chain's ends add to its latency.
func (t *Table) extra(chain int) system.Time {
	c, given := &t.Chains[chain], &t.System.Chains[chain]
	extra := t.delay(c.head) + t.delay(c.tail)
	if first := given.Tasks[0]; t.Free(first) && given.Kind == system.ReducedReaction {
		extra -= t.gap(first)
	}
	if len(c.tail) > 0 && given.Kind == system.Age {
		extra -= t.gap(c.tail[len(c.tail)-1])
	}
	if len(c.tail) > 0 && len(c.Tasks) > 0 && t.Outranks(c.Sink(), c.tail[0]) {
		extra += t.tasks[c.Sink()].jitter
	}
	return extra
}

// Sink returns the chain's last task in the table.
func (c *Chain) Sink() int { return c.Tasks[len(c.Tasks)-1] }

// SetBudget changes a chain's budget, and commits the table.
func (t *Table) SetBudget(chain int, budget system.Time) {
	if t.Chains[chain].Budget != budget {
		t.Chains[chain].Budget = budget
		t.measure(chain)
		t.Commit()
	}
}

// Update brings all of the table up to date.
func (t *Table) Update() {
	t.Settle()
	t.relink()
	if t.lagged {
		for _, l := range t.links {
			if len(l.Through) > 0 {
				t.relag(l)
			}
		}
		for chain := range t.Chains {
			if c := &t.Chains[chain]; len(c.head)+len(c.tail) > 0 {
				t.write(&c.extra, t.extra(chain))
				t.unsure.add(int32(chain))
			}
		}
		t.lagged = false
	}
	for _, chain := range t.unsure.items {
		t.measure(int(chain))
	}
	t.unsure.clear()
}

func (t *Table) measure(chain int) {
	c := &t.Chains[chain]
	if !t.journal.off {
		t.journal.measured = append(t.journal.measured, Measured{chain, c.Measure})
		t.journal.visited = append(t.journal.visited, c.visited...)
	}
	if len(c.Tasks) > 0 {
		c.Measure, _ = t.walk(c, -1)
	} else if c.Measure = (Measure{Latency: c.extra}); c.Budget > 0 && c.extra > c.Budget {
		c.Late, c.Excess = 1, float64(c.extra-c.Budget)
	}
}

// walk follows the oldest path back from each sink job. A path that meets the one before
// it has the same root. It also returns the late sink of a number, counted from 0.
func (t *Table) walk(c *Chain, pick int) (m Measure, picked Job) {
	root, sink := &t.tasks[c.Tasks[0]], &t.tasks[c.Sink()]
	links, previous, visited := c.reads, c.previous, c.visited
	clear(visited)
	for level := range previous {
		previous[level].Slot = -1
	}
	budget, start, work := c.Budget, system.Time(0), len(links)
	if budget == 0 {
		budget = math.MaxInt64
	}
	for slot := sink.first; slot < sink.end && !t.stopped(int(slot-sink.first)); slot++ {
		for level, j := len(links), (Job{Slot: slot}); previous[level] != j; level-- {
			if previous[level], work = j, work+2; level == 0 {
				if c.start.next {
					j = t.next(root, j)
				}
				start = c.start.times[j.Slot] + j.Shift
				break
			}
			visited[level-1] |= 1 << (j.Slot & 63)
			j = links[level-1].Oldest(j)
		}
		end := Job{Slot: slot}
		if c.end.next {
			end = t.next(sink, end)
		}
		latency := c.end.times[end.Slot] + end.Shift - start + c.extra
		if m.Latency = max(m.Latency, latency); latency > budget {
			if m.Late == pick {
				picked.Slot = slot
			}
			m.Late, m.Excess = m.Late+1, m.Excess+float64(latency-budget)
		}
	}
	t.Work += int64(work)
	return m, picked
}

// LateSink returns one of a chain's Late sink jobs, by its number from 0.
func (t *Table) LateSink(chain, n int) Job {
	_, sink := t.walk(&t.Chains[chain], n)
	return sink
}

// Path returns the oldest path to a sink job, by level, in the memory of path.
func (t *Table) Path(path []Job, chain int, sink Job) []Job {
	c := &t.Chains[chain]
	path = append(path[:0], c.previous...)
	path[len(c.Links)] = sink
	for level := len(c.Links); level > 0; level-- {
		path[level-1] = c.reads[level-1].Oldest(path[level])
	}
	return path
}

// Ends returns the jobs at whose times a path's latency starts and ends, and that latency.
func (t *Table) Ends(chain int, path []Job) (first, last Job, latency system.Time) {
	c := &t.Chains[chain]
	if first = path[0]; c.start.next {
		first = t.Next(first)
	}
	if last = path[len(path)-1]; c.end.next {
		last = t.Next(last)
	}
	return first, last, c.end.times[last.Slot] + last.Shift - c.start.times[first.Slot] - first.Shift + c.extra
}
