package infer

import (
	"context"
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// onState makes a method of one that follows chains from job to job in a state.
func onState(propose func(context.Context, *state.State, Options) (Proposal, error)) proposeFunc {
	return func(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
		st, err := state.NewContext(ctx, state.Tabled(s), opts.Tick)
		if err != nil {
			return Proposal{}, nil // The verifier says what the grid breaks.
		}
		return propose(ctx, st, opts)
	}
}

// timing is what the system's scheduler makes of the precedences of a state.
type timing interface {
	Latency(chain int) system.Time
	Excess(chain int) system.Time
	Schedulable() bool
}

// timingOf returns the timing of st as it is now. A state's own is that of EDF. Under
// fixed priorities its windows are only what any table must leave room for, and the
// verifier derives the table.
func timingOf(st *state.State) timing {
	if st.System.Scheduler == system.EDF {
		return st
	}
	return heldBack(st)
}

// held is the timing of a table that holds each successor back.
type held struct {
	system *system.System
	check  *verify.Result
}

func heldBack(st *state.State) held {
	check, err := checkWith(st, st.Fold(st.Added()))
	if err != nil {
		check = &verify.Result{}
	}
	return held{st.System, check}
}

// checkWith verifies the system of st with more JLDs, for as long as st itself would go on.
func checkWith(st *state.State, jlds []system.JLD) (*verify.Result, error) {
	ctx, cancel := st.Patience()
	defer cancel()
	return verify.CheckContext(ctx, st.System.WithJLDs(jlds))
}

func (h held) Schedulable() bool { return h.check.Schedulable }

func (h held) Latency(chain int) system.Time {
	if !h.check.Enforceable {
		return math.MaxInt64
	}
	return h.check.Chains[chain].Latency
}

func (h held) Excess(chain int) system.Time {
	if budget := h.system.Chains[chain].Budget; budget > 0 {
		return max(h.Latency(chain)-budget, 0)
	}
	return 0
}

// cutWorstPaths is decode under fixed priorities. There a precedence that cuts no late
// path only delays a job, so each step chooses among those that cut the worst one.
func (d *decoder) cutWorstPaths(ctx context.Context, chain int, temperature float64) []system.JLD {
	st, h, now := d.st, jobs.ChainHyperperiod(d.st.System, chain), heldBack(d.st)
	if now.Excess(chain) == 0 || !now.Schedulable() {
		return nil
	}
	scores := map[system.JLD]float64{}
	for _, p := range d.positions(chain) {
		scores[st.JLD(p.Precedence, h)] = p.score
	}
	var added []system.JLD
	useful, mark, latency := 0, st.Mark(), now.Latency(chain)
	for grown := true; grown && now.Excess(chain) > 0; {
		grown = false
		for _, cut := range d.order(cutsOf(st, now.check.Chains[chain].WorstPath, h, scores), temperature) {
			j, before := st.JLD(cut.Precedence, h), st.Mark()
			if ctx.Err() == nil && !d.refused[j] && st.AddJLD(j) {
				if next := heldBack(st); next.Schedulable() {
					now, grown, added = next, true, append(added, j)
					break
				}
			}
			st.Undo(before)
			d.refused[j] = true
		}
		if now.Latency(chain) < latency {
			useful, mark, latency = len(added), st.Mark(), now.Latency(chain)
		}
	}
	st.Undo(mark)
	return added[:useful]
}

// cutsOf returns, for each edge of a path, the position that gives its consumer the
// next job of the producer. One that has no score comes last.
func cutsOf(st *state.State, path []verify.Job, h system.Time, scores map[system.JLD]float64) (cuts []position) {
	const unscored = -1e3
	for i := 1; i < len(path); i++ {
		pred, succ := path[i-1], path[i]
		if pred.Task == succ.Task || st.Free(pred.Task) || st.Free(succ.Task) {
			continue
		}
		cut := position{Precedence: jobs.Precedence{Pred: pred.Task, Succ: succ.Task, PredIndex: pred.Number, SuccIndex: succ.Number - 1}}
		score, scored := scores[st.JLD(cut.Precedence, h)]
		if cut.score = score; !scored {
			cut.score = unscored
		}
		cuts = append(cuts, cut)
	}
	return cuts
}
