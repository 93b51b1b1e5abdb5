package verify

import (
	"math"
	"math/bits"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A workTree holds jobs that repeat every hyperperiod without end. Work is counted from
// the first job activated from time 0 on, so it is negative before.
//
// A change or a question costs the logarithm of its distance from the last one. So a
// sweep over the jobs of a task costs the same for each, however long the hyperperiod.
type workTree struct {
	hyperperiod system.Time
	// times holds each time of one hyperperiod at which a job may be added.
	times []system.Time
	// nodes is a complete binary tree from index 1, with a leaf for each time.
	nodes []span
	// pending is the work that is released before time 0 and activated from then on.
	pending system.Time
	last    int // the place in times that was looked up last
	// changed is a leaf, or 0. Only the nodes above it may be out of date.
	changed int
	// asked is a leaf, or 0. left[h] joins all that lies left of the node h steps above it.
	asked int
	left  []span
}

// A span sums up the jobs of some consecutive times.
type span struct {
	released, activated system.Time
	// idle is the greatest, over the span's activations, of the time less the span's
	// work activated before it. since is the latest activation that has it.
	idle, since system.Time
}

var emptySpan = span{idle: math.MinInt64 / 2}

// then joins a with the span after it.
func (a span) then(b span) span {
	if b.activated > 0 && b.idle-a.activated >= a.idle {
		a.idle, a.since = b.idle-a.activated, b.since
	}
	a.released += b.released
	a.activated += b.activated
	return a
}

// newWorkTree returns an empty tree with room for the table's jobs on one core.
func (w *windows) newWorkTree(core int) *workTree {
	t := &workTree{hyperperiod: w.Hyperperiod, times: w.instants(core, true)}
	t.nodes = slices.Repeat([]span{emptySpan}, 2<<bits.Len(uint(len(t.times))))
	t.left = slices.Repeat([]span{emptySpan}, bits.Len(uint(len(t.nodes))))
	return t
}

// instants returns, in order, the distinct times in the first hyperperiod of a core's
// latest activations, and perhaps of its releases too.
func (w *windows) instants(core int, releases bool) []system.Time {
	var most int64
	for _, task := range w.Cores[core] {
		if most += w.Count(task); releases && w.System.Tasks[task].Jitter > 0 {
			most += w.Count(task)
		}
	}
	times := make([]system.Time, 0, most)
	for _, task := range w.Cores[core] {
		jitter := w.System.Tasks[task].Jitter
		for j := range w.Count(task) {
			r, _ := w.window(task, j)
			_, at := arith.DivMod(r+jitter, w.Hyperperiod)
			if times = append(times, at); releases && jitter > 0 {
				_, at = arith.DivMod(r, w.Hyperperiod)
				times = append(times, at)
			}
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func (t *workTree) empty() bool { return t.before(len(t.nodes)/2+len(t.times)).activated == 0 }

// leaf returns the hyperperiod that holds at, and the leaf of the first time from at on.
func (t *workTree) leaf(at system.Time) (laps system.Time, leaf int) {
	laps, at = arith.DivMod(at, t.hyperperiod)
	low, high := t.last, t.last
	for step := 1; low > 0 && t.times[low-1] >= at; step *= 2 {
		low, high = max(low-step, 0), low
	}
	for step := 1; high < len(t.times) && t.times[high] < at; step *= 2 {
		low, high = high, min(high+step, len(t.times))
	}
	t.last, _ = slices.BinarySearch(t.times[low:high], at)
	t.last += low
	return laps, len(t.nodes)/2 + t.last
}

func (t *workTree) add(release, activation, wcet system.Time) {
	released, i := t.leaf(release)
	t.change(i).released += wcet
	activated, i := t.leaf(activation)
	t.pending += (activated - released) * wcet
	n := t.change(i)
	n.activated, n.idle, n.since = n.activated+wcet, t.times[t.last], t.times[t.last]
}

// change returns a leaf to write to. It updates the nodes above the one changed last,
// but for those that are above this one too.
func (t *workTree) change(leaf int) *span {
	for i, shared := t.changed/2, leaf/2; i > 0 && i != shared; i, shared = i/2, shared/2 {
		t.nodes[i] = t.nodes[2*i].then(t.nodes[2*i+1])
	}
	t.changed, t.asked = leaf, 0
	return &t.nodes[leaf]
}

// before joins the leaves that come before one. It leaves every node up to date.
func (t *workTree) before(leaf int) span {
	if t.changed > 0 {
		t.change(0)
	}
	for h := bits.Len(uint(leaf^t.asked)) - 1; h >= 0; h-- {
		if t.left[h] = t.left[h+1]; leaf>>h&1 == 1 {
			t.left[h] = t.left[h].then(t.nodes[leaf>>h-1])
		}
	}
	t.asked = leaf
	return t.left[0]
}

// releasedBefore returns the work that is released before a time.
func (t *workTree) releasedBefore(at system.Time) system.Time {
	laps, i := t.leaf(at)
	work := t.before(i).released
	return work + t.pending + laps*t.nodes[1].released
}

// busySince returns the activation t0 <= at for which t0, less the work activated
// before it, is greatest, and that amount. Were each job activated at its latest, the
// busy period around at would start at t0. The tree must hold a load in (0, 1].
func (t *workTree) busySince(at system.Time) (t0, idle system.Time) {
	laps, i := t.leaf(at + 1)
	s := t.before(i)
	all := t.nodes[1]
	spare := t.hyperperiod - all.activated
	if all.idle-spare > s.idle {
		s, laps = all, laps-1
	}
	return s.since + laps*t.hyperperiod, s.idle + laps*spare
}
