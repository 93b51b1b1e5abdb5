package prune

import (
	"context"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// tradeSteps bounds the effort of Trade, to about a second.
const tradeSteps = 20_000_000

// Trade replaces two or more of the precedences added to st by one, for as long as
// it finds a way. The limits hold and each core stays schedulable throughout. It
// commits st, and may leave precedences that [Drop] can remove.
//
// Each precedence is there because some path would be too long without it. Where
// the paths of two precedences reach the same job from the same task, a newer
// producer job there cuts both. An even trade is taken too, as it changes the paths
// for the next round; two rounds with no gain end it.
func Trade(ctx context.Context, st *state.State, limits []system.Time) {
	end := st.Steps() + tradeSteps
	spent := func() bool { return st.Steps() > end || ctx.Err() != nil }
	for idle := 0; idle < 2; idle++ {
		before := st.Len()
		t := trader{st: st, limits: limits, through: map[hop][]*need{}}
		for _, j := range units(st) {
			if spent() {
				return
			}
			t.study(j)
		}
		for _, n := range t.needs {
			if spent() {
				return
			}
			t.replace(n)
			st.Commit()
		}
		if st.Len() < before {
			idle = -1
		}
	}
}

type trader struct {
	st      *state.State
	limits  []system.Time
	needs   []*need
	through map[hop][]*need
}

// A hop is a step of a path: a job, in the first repetition, that reads from a task.
type hop struct {
	pred, succ int
	job        int64
	repeat     system.Time
}

// A need is a JLD with a path that is too long without it.
type need struct {
	jld  system.JLD
	gone bool
	// cuts has, for each step of the path, the least precedence that cuts it there.
	cuts []jobs.Precedence
}

// hop returns the step that cut orders, and false if cut cannot repeat like j.
func (t *trader) hop(cut jobs.Precedence, j system.JLD) (hop, bool) {
	pred, succ := t.st.System.Tasks[cut.Pred].Period, t.st.System.Tasks[cut.Succ].Period
	return hop{cut.Pred, cut.Succ, cut.SuccIndex % int64(max(j.Hyperperiod/succ, 1)), j.Hyperperiod}, j.Hyperperiod%pred == 0 && j.Hyperperiod%succ == 0
}

// study removes j if it can go, and else records why not.
func (t *trader) study(j system.JLD) {
	st := t.st
	defer st.Commit()
	mark := st.Mark()
	remove(st, j)
	chain := st.Over(t.limits)
	if chain < 0 {
		return
	}
	n := &need{jld: j}
	tasks, path := st.System.Chains[chain].Tasks, st.Path(chain, st.WorstSink(chain), nil)
	st.Undo(mark)
	for i := 1; i < len(tasks); i++ {
		if st.Free(tasks[i-1]) || st.Free(tasks[i]) {
			continue
		}
		cut := st.Normalize(jobs.Precedence{Pred: tasks[i-1], Succ: tasks[i], PredIndex: path[i-1] + 1, SuccIndex: path[i]})
		if h, ok := t.hop(cut, j); ok {
			n.cuts, t.through[h] = append(n.cuts, cut), append(t.through[h], n)
		}
	}
	t.needs = append(t.needs, n)
}

// replace tries to put one JLD in the place of n's, and of as many more as it can.
func (t *trader) replace(n *need) {
	if n.gone {
		return
	}
	st := t.st
	own := jobs.Precedence{Pred: n.jld.Pred, Succ: n.jld.Succ, PredIndex: n.jld.PredJob - 1, SuccIndex: n.jld.SuccJob - 1}
	for _, cut := range n.cuts {
		h, _ := t.hop(cut, n.jld)
		mark, before := st.Mark(), st.Len()
		remove(st, n.jld)
		if t.addNewest(cut, h.repeat) {
			var gone []*need
			for _, other := range t.through[h] {
				if other != n && !other.gone && tryWithout(st, t.limits, other.jld) {
					gone = append(gone, other)
				}
			}
			if st.Len() < before || st.Len() == before && !st.Has(own) {
				for _, other := range append(gone, n) {
					other.gone = true
				}
				return
			}
		}
		st.Undo(mark)
	}
}

// addNewest orders cut's consumer job after the newest producer job that fits, from
// cut's own on. It reports whether that brings every chain within its limit.
func (t *trader) addNewest(cut jobs.Precedence, repeat system.Time) bool {
	st, least := t.st, cut.PredIndex
	_, deadline := st.Window(cut.Succ, cut.SuccIndex)
	cut.PredIndex = st.IndexAt(cut.Pred, deadline-st.System.Tasks[cut.Succ].WCET-st.System.Tasks[cut.Pred].WCET)
	for step := int64(1); cut.PredIndex >= least; cut.PredIndex, step = cut.PredIndex-step, step+step/2+step%2 {
		mark := st.Mark()
		if st.AddJLD(st.JLD(cut, repeat)) {
			if st.Over(t.limits) >= 0 {
				return false // an older producer job would do no better
			}
			if st.Schedulable() {
				return true
			}
			st.Undo(mark)
		}
	}
	return false
}
