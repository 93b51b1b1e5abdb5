package windowsearch

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A train is one path through the jobs of a chain, from a root job on. It carries the
// data of the roots since the train before, so it must end within the budget of an
// earlier job, its origin. A chain is met when its trains cover a hyperperiod of roots.
//
// A train does not change once it is laid, so tables may share it.
type train struct {
	chain        int
	root, origin int64
	// born is the table's step count when the train was planned.
	born  int64
	links []link
}

// join adds a link to a train.
func (t *table) join(tr *train, l link) {
	l.train = tr
	tr.links = append(tr.links, l)
	t.do(linked, l)
}

// hopLink returns the link from a job of the hop before level to a job of that hop.
func (t *table) hopLink(c *chain, level int, producer, consumer int64) link {
	before, early := t.Locate(c.Hops[level-1].Task, producer)
	after, late := t.Locate(c.Hops[level].Task, consumer)
	return link{before: before, after: after, gap: early - late + c.Hops[level].Lag}
}

// endLink returns the link that holds a train, which reaches a sink job, to its budget.
func (t *table) endLink(c *chain, origin, sink int64) link {
	before, end := t.Locate(c.Sink(), sink-1+c.SinkAhead)
	after, start := t.Locate(c.Hops[0].Task, origin)
	if c.Nominal {
		after = t.zero()
		start, _ = t.Window(c.Hops[0].Task, origin)
	}
	return link{before: before, after: after, gap: end - start - c.allowed}
}

// lift takes a train out of the table.
func (t *table) lift(tr *train) {
	for _, l := range tr.links {
		t.do(unlinked, l)
		t.loose = append(t.loose, l.before, l.after)
	}
	t.do(unlisted, link{train: tr})
}

// drop gives up a chain that is met.
func (t *table) drop(chain int) {
	for _, tr := range slices.Backward(slices.Clone(t.trains[chain])) {
		t.lift(tr)
	}
	t.do(toggled, link{before: int32(chain)})
}

// firstAfter returns the first job of task that is released at some time or later.
func (t *table) firstAfter(task int, at system.Time) int64 {
	job := t.IndexAt(task, at)
	if slot, shift := t.Locate(task, job); t.r[slot]+shift < at {
		job++
	}
	return job
}

// precedes reports whether a precedence orders two jobs on one level of a chain.
func (t *table) precedes(c *chain, level int, producer, consumer int64) bool {
	return len(t.ordered) > 0 && c.Hops[level].Lag == 0 &&
		t.ordered[t.Normalize(jobs.Precedence{Pred: c.Hops[level-1].Task, Succ: c.Hops[level].Task, PredIndex: producer, SuccIndex: consumer})]
}

// follow returns the first jobs that are sure to carry the data of a root job, or newer,
// under the windows as they are. It reuses path.
func (t *table) follow(c *chain, root int64, path []int64) []int64 {
	path = append(path[:0], root)
	for level := 1; level < len(c.Hops); level++ {
		slot, shift := t.Locate(c.Hops[level-1].Task, path[level-1])
		hop := &c.Hops[level]
		next := t.firstAfter(hop.Task, t.d[slot]+shift+hop.Lag)
		if t.precedes(c, level, path[level-1], next-1) {
			next--
		}
		path = append(path, next)
	}
	t.steps += 4 * int64(len(path))
	return path
}

// attach reports whether the windows meet a chain that has no trains. If so, it gives
// the chain as few as it can.
func (t *table) attach(chain int) bool {
	c, mark := &t.chains[chain], len(t.log)
	if len(c.Hops) == 0 {
		if c.allowed >= 0 {
			t.do(toggled, link{before: int32(chain)})
		}
		return t.met[chain]
	}
	var path, next []int64
	for first, roots := int64(0), t.Count(c.Hops[0].Task); first < roots; {
		tr := &train{chain: chain, root: first - 1, origin: first - 1 + c.RootAhead}
		for tr.root < first+roots-1 {
			next = t.follow(c, tr.root+1, next)
			if end := t.endLink(c, tr.origin, next[len(next)-1]); t.overlap(&end) > 0 {
				break
			}
			tr.root, path, next = tr.root+1, next, path
		}
		if tr.root < first {
			t.undo(mark)
			return false
		}
		t.trace(tr, path)
		first = tr.root + 1
	}
	t.do(toggled, link{before: int32(chain)})
	return true
}

// trace lays a train on a path that the windows already allow.
func (t *table) trace(tr *train, path []int64) {
	c := &t.chains[tr.chain]
	for level := 1; level < len(path); level++ {
		if !t.precedes(c, level, path[level-1], path[level]) {
			t.join(tr, t.hopLink(c, level, path[level-1], path[level]))
		}
	}
	t.join(tr, t.endLink(c, tr.origin, path[len(path)-1]))
	t.do(listed, link{train: tr})
}

// retrace lays a train anew, if the windows as they are allow it. If not, it changes
// nothing.
func (t *table) retrace(old *train) bool {
	c := &t.chains[old.chain]
	t.path = t.follow(c, old.root, t.path)
	if end := t.endLink(c, old.origin, t.path[len(t.path)-1]); t.overlap(&end) > 0 {
		return false
	}
	t.lift(old)
	t.trace(&train{chain: old.chain, root: old.root, origin: old.origin}, t.path)
	return true
}
