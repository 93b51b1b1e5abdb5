package labels

import (
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A tree is the data propagation tree of one chain under a state's current
// windows. It is never built. A level is a place in the chain, and a path holds
// one job index for each level.
type tree struct {
	st    *state.State
	chain int
	tasks []int
	leaf  int // the last level
}

func newTree(st *state.State, chain int) tree {
	tasks := st.System.Chains[chain].Tasks
	return tree{st, chain, tasks, len(tasks) - 1}
}

func (t tree) task(level int) *system.Task { return &t.st.System.Tasks[t.tasks[level]] }

func (t tree) budget() system.Time { return t.st.System.Chains[t.chain].Budget }

// start returns a job's earliest start.
func (t tree) start(level int, job int64) system.Time {
	r, _ := t.st.Window(t.tasks[level], job)
	return r
}

// latestStart returns the last time at which a job can read its input.
func (t tree) latestStart(level int, job int64) system.Time {
	_, d := t.st.Window(t.tasks[level], job)
	return d - t.task(level).WCET
}

func (t tree) overBudget(root, sink int64) bool {
	return t.st.End(t.chain, sink)-t.st.Start(t.chain, root) > t.budget()
}

// oldest returns the oldest job of the level before that a job can read.
func (t tree) oldest(level int, job int64) int64 {
	return t.st.Oldest(t.tasks[level-1], t.tasks[level], job)
}

// newest returns the newest job of the level before that a job can read.
func (t tree) newest(level int, job int64) int64 {
	if t.tasks[level-1] == t.tasks[level] {
		return job - 1
	}
	by := t.latestStart(level, job) - t.task(level-1).WCET
	producer := t.st.IndexAt(t.tasks[level-1], by)
	if t.start(level-1, producer) > by {
		producer--
	}
	return producer
}

// firstReader returns the first job of a level that can start after a job of the
// level before has finished, at the given time.
func (t tree) firstReader(level int, producer int64, finish system.Time) int64 {
	if t.tasks[level-1] == t.tasks[level] {
		return producer + 1
	}
	job := t.st.IndexAt(t.tasks[level], finish)
	if t.latestStart(level, job) < finish {
		job++
	}
	return job
}

// descend completes path[:level+1] to the first path of a depth-first walk that
// tries older jobs first, and reports whether there is one. The job at level
// starts no earlier than notBefore.
//
// It tries no job below its level's floor, and raises the floors past the jobs
// that lead nowhere. A later parent cannot revive those, so the walk is linear.
func (t tree) descend(path, floor []int64, level int, notBefore system.Time) bool {
	if level == t.leaf {
		return true
	}
	finish := max(notBefore, t.start(level, path[level])) + t.task(level).WCET
	next := level + 1
	for job := max(floor[next], t.firstReader(next, path[level], finish)); ; job = floor[next] {
		if oldest := t.oldest(next, job); oldest > path[level] {
			floor[level] = oldest
			return false
		}
		if path[next] = job; t.descend(path, floor, next, finish) {
			return true
		}
	}
}

// firstViolation returns the first over-budget path of the depth-first walk, or
// nil.
func (t tree) firstViolation() []int64 {
	path, floor := make([]int64, t.leaf+1), []int64(nil)
	for root := range t.st.Count(t.tasks[0]) {
		sink := t.st.IndexAt(t.tasks[t.leaf], t.st.Start(t.chain, root)+t.budget()) - 1
		for !t.overBudget(root, sink) {
			sink++
		}
		// No job before the oldest path to that sink job can reach it or a later one.
		floor = t.st.Path(t.chain, sink, floor)
		if path[0] = root; floor[0] <= root && t.descend(path, floor, 0, math.MinInt64) {
			return path
		}
	}
	return nil
}

// worstPath returns the path of greatest latency.
func (t tree) worstPath() []int64 { return t.st.Path(t.chain, t.st.WorstSink(t.chain), nil) }

// order adds the JLD that puts a job of the level before ahead of a job of level,
// every h. It reports false, and changes nothing, if that is not enforceable.
func (t tree) order(level int, producer, consumer int64, h system.Time) (system.JLD, bool) {
	p := jobs.Precedence{Pred: t.tasks[level-1], Succ: t.tasks[level], PredIndex: producer, SuccIndex: consumer}
	jld := t.st.JLD(p, h)
	return jld, p.Pred != p.Succ && t.st.AddJLD(jld)
}
