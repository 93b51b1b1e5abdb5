package features

import (
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A room says how far a job's times may move before a path that is within its budget
// is so no longer.
type room struct {
	// later and sooner are for the release, and finish is for a later finish.
	later, sooner, finish system.Time
	// ties sums the search's weights of the chains that need a read by the job or from it.
	ties float32
}

// A trace is one job at one level of a chain.
type trace struct {
	// root starts the oldest path to the job.
	root releases.Job
	// slack is the least by which a path through it is within the budget, or never.
	slack system.Time
}

// survey finds the room of every job, and returns the steps that this took.
func (x *Mover) survey(weights []float64) (steps int64) {
	for slot := range x.rooms {
		x.rooms[slot] = room{later: never, sooner: never, finish: never}
	}
	for chain := range x.t.Chains {
		if c := &x.t.Chains[chain]; c.Budget > 0 && len(c.Tasks) > 0 && int64(c.Late) < x.t.Count(c.Sink()) {
			x.traceRoots(c)
			x.traceSlack(chain, float32(weights[chain]))
			steps += int64(len(x.traces))
		}
	}
	return steps + int64(len(x.rooms))
}

// traceRoots fills in the traces of a chain's jobs, level after level, but for their slack.
func (x *Mover) traceRoots(c *releases.Chain) {
	x.traces, x.starts = x.traces[:0], x.starts[:0]
	for level, task := range c.Tasks {
		tk := &x.tasks[task]
		x.starts = append(x.starts, int32(len(x.traces))-tk.first)
		for slot := tk.first; slot < tk.end; slot++ {
			root := releases.Job{Slot: slot}
			if level > 0 {
				root = x.rootOf(level-1, c.Links[level-1].Oldest(root))
			}
			x.traces = append(x.traces, trace{root, never})
		}
	}
}

func (x *Mover) rootOf(level int, j releases.Job) releases.Job {
	root := x.traces[x.starts[level]+j.Slot].root
	root.Shift += j.Shift
	return root
}

// traceSlack hands the slack of each sink job back along its path, and narrows the rooms.
func (x *Mover) traceSlack(chain int, weight float32) {
	t, c := x.t, &x.t.Chains[chain]
	top, sink := len(c.Links), &x.tasks[c.Sink()]
	for slot := sink.first; slot < sink.end; slot++ {
		at := &x.traces[x.starts[top]+slot]
		if first, last, latency := t.Ends(chain, []releases.Job{at.root, {Slot: slot}}); latency <= c.Budget {
			at.slack = c.Budget - latency
			x.rooms[last.Slot].finish = min(x.rooms[last.Slot].finish, at.slack)
			if !t.System.Chains[chain].FromRelease {
				x.rooms[first.Slot].sooner = min(x.rooms[first.Slot].sooner, at.slack)
			}
		}
	}
	for level := top; level > 0; level-- {
		l, tk := c.Links[level-1], &x.tasks[c.Tasks[level]]
		for slot := tk.first; slot < tk.end; slot++ {
			at := &x.traces[x.starts[level]+slot]
			if at.slack == never {
				continue
			}
			producer := l.Oldest(releases.Job{Slot: slot})
			before := &x.traces[x.starts[level-1]+producer.Slot]
			before.slack = min(before.slack, at.slack)
			if t.ReleaseOf(at.root)-t.ReleaseOf(x.rootOf(level-1, t.Previous(producer))) > at.slack {
				x.tie(l, producer, slot, weight)
			}
		}
	}
}

// tie notes that a budget needs a consumer's job to read a producer's.
func (x *Mover) tie(l *releases.Link, producer releases.Job, consumer int32, weight float32) {
	from, to, margin := &x.rooms[producer.Slot], &x.rooms[consumer], x.t.Release[consumer]-l.Visible(producer)
	if l.Outranks {
		from.later = min(from.later, margin)
	} else {
		from.finish = min(from.finish, margin)
	}
	to.sooner = min(to.sooner, margin)
	from.ties += weight
	to.ties += weight
}
