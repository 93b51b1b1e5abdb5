package generate

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// The local search in this file defines the suite "tight". It shares nothing with
// the methods that the suite measures, so improving those never changes it.
const (
	// patience is the number of dead ends after which a lower bound is given up.
	patience = 5
	// A bound falls by 1/firstStep of itself. The step halves after each failure,
	// and a chain is done when it is less than 1/lastStep.
	firstStep, lastStep system.Time = 8, 32
)

// A descent lowers bounds on the latencies, and always holds precedences that meet
// them.
type descent struct {
	st     *state.State
	rng    *rand.Rand
	bounds []system.Time // by chain
}

// lower adds schedulable precedences to st that shorten its chains, in turn, as
// far as it can.
func lower(st *state.State, rng *rand.Rand) {
	d := descent{st, rng, latencies(st)}
	steps := slices.Repeat([]system.Time{firstStep}, len(d.bounds))
	for slices.Min(steps) <= lastStep {
		for chain, old := range d.bounds {
			if steps[chain] > lastStep {
				continue
			}
			mark := st.Mark()
			d.bounds[chain] -= max(old/steps[chain], 1)
			if !d.repair() {
				st.Undo(mark)
				d.bounds[chain] = old
				steps[chain] *= 2
			}
			st.Commit()
		}
	}
}

// repair cuts worst paths until every bound holds, and reports whether it got
// there.
func (d descent) repair() bool {
	for chain, deadEnds := 0, 0; chain < len(d.bounds); {
		if d.st.Latency(chain) <= d.bounds[chain] {
			chain++
			continue
		}
		tasks, path := d.st.System.Chains[chain].Tasks, d.st.Path(chain, d.st.WorstSink(chain), nil)
		if slices.ContainsFunc(d.cutsOf(tasks, path), d.add) {
			continue
		}
		if deadEnds++; deadEnds > patience {
			return false
		}
		d.dropNear(tasks, path)
		chain = 0
	}
	return true
}

// A cut is a precedence that removes a path: the producer's next job precedes the
// path's consumer job.
type cut struct {
	jobs.Precedence
	// slack is the time that the two jobs' windows have to spare with it.
	slack system.Time
}

// cutsOf returns the cuts of a path, most slack first.
func (d descent) cutsOf(tasks []int, path []int64) (cuts []cut) {
	for level := 1; level < len(tasks); level++ {
		p := jobs.Precedence{Pred: tasks[level-1], Succ: tasks[level], PredIndex: path[level-1] + 1, SuccIndex: path[level]}
		release, _ := d.st.Window(p.Pred, p.PredIndex)
		_, deadline := d.st.Window(p.Succ, p.SuccIndex)
		slack := deadline - release - d.st.System.Tasks[p.Pred].WCET - d.st.System.Tasks[p.Succ].WCET
		if slack >= 0 && p.Pred != p.Succ {
			cuts = append(cuts, cut{p, slack})
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Compare(b.slack, a.slack) })
	return cuts
}

// add adds c if the system stays enforceable and schedulable.
func (d descent) add(c cut) bool {
	mark := d.st.Mark()
	if d.st.Add(c.Precedence) && d.st.Schedulable() {
		return true
	}
	d.st.Undo(mark)
	return false
}

// dropNear removes about half of the precedences that touch a job of a path, or the job
// after it.
func (d descent) dropNear(tasks []int, path []int64) {
	near := map[int32]bool{}
	for level, job := range path {
		near[d.slot(tasks[level], job)], near[d.slot(tasks[level], job+1)] = true, true
	}
	added := slices.DeleteFunc(d.st.Added(), func(p jobs.Precedence) bool {
		return !near[d.slot(p.Pred, p.PredIndex)] && !near[d.slot(p.Succ, p.SuccIndex)]
	})
	slices.SortFunc(added, jobs.Compare)
	for _, p := range added {
		if d.rng.IntN(2) == 0 {
			d.st.Remove(p)
		}
	}
}

func (d descent) slot(task int, job int64) int32 {
	slot, _ := d.st.Locate(task, job)
	return slot
}
