package infer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// stride returns how many JLDs to add before an adaptive ranking is renewed. It is
// 1 for most chains. It grows with the JLDs added, so that renewals grow with their
// logarithm, and with a hyperperiod so many latencies long that JLDs seldom meet.
func stride(added int, h, latency system.Time) int {
	return 1 + added/32 + int(max(h/latency-16, 0)/2)
}

// A decoder adds the ranked positions of one chain to a state, one by one.
type decoder struct {
	*ranker
	// guarded is set when a position must also keep the system schedulable, and not
	// only enforceable.
	guarded bool
	// refused holds the chain's JLDs that did not fit. They never will.
	refused map[system.JLD]bool
	path    []int64
}

func newDecoder(st *state.State, opts Options, guarded bool) *decoder {
	return &decoder{ranker: newRanker(st, opts), guarded: guarded, refused: map[system.JLD]bool{}}
}

// decode adds positions that fit until the chain is within its budget or its
// latency can fall no further, and returns their JLDs. It draws each with a
// probability that grows as exp(score/temperature), so at 0 it takes the best.
func (d *decoder) decode(ctx context.Context, chain int, temperature float64) []system.JLD {
	st, h := d.st, jobs.ChainHyperperiod(d.st.System, chain)
	clear(d.refused)
	if st.System.Scheduler == system.FixedPriority {
		return d.cutWorstPaths(ctx, chain, temperature)
	}
	if d.finished(chain, h) {
		return nil
	}
	var added []system.JLD
	// What follows the last fall of the latency takes room from other chains in vain.
	useful, mark, latency := 0, st.Mark(), st.Latency(chain)
	ranked := d.order(d.positions(chain), temperature)
	for since := 0; len(ranked) > 0 && ctx.Err() == nil; {
		j := st.JLD(ranked[0].Precedence, h)
		ranked = ranked[1:]
		if d.refused[j] || !d.changes(j) {
			continue
		}
		if d.try(j) {
			added, since = append(added, j), since+1
			if now := st.Latency(chain); now < latency {
				useful, mark, latency = len(added), st.Mark(), now
			}
		}
		if d.finished(chain, h) {
			break
		}
		if d.adaptive && since >= stride(len(added), h, latency) {
			ranked, since = d.order(d.rescore(), temperature), 0
		}
	}
	st.Undo(mark)
	return added[:useful]
}

// order sorts positions, best first. Gumbel noise makes that order a sample.
func (d *decoder) order(ps []position, temperature float64) []position {
	if temperature > 0 {
		for i := range ps {
			ps[i].score -= temperature * math.Log(d.rng.ExpFloat64())
		}
	}
	slices.SortFunc(ps, func(a, b position) int {
		if a.score != b.score {
			return cmp.Compare(b.score, a.score)
		}
		return jobs.Compare(a.Precedence, b.Precedence)
	})
	return ps
}

// changes reports whether j orders two jobs that the state does not order already.
func (d *decoder) changes(j system.JLD) bool {
	for p := range d.st.Expand(j) {
		if p.PredIndex > d.st.Oldest(p.Pred, p.Succ, p.SuccIndex) {
			return true
		}
	}
	return false
}

// try adds j if it fits.
func (d *decoder) try(j system.JLD) bool {
	mark := d.st.Mark()
	if d.st.AddJLD(j) && (!d.guarded || d.st.Schedulable()) {
		return true
	}
	d.st.Undo(mark)
	d.refused[j] = true
	return false
}

// finished reports whether the chain is within its budget, or no edge of its worst
// path can be cut. h is the chain's hyperperiod.
func (d *decoder) finished(chain int, h system.Time) bool {
	st, tasks := d.st, d.st.System.Chains[chain].Tasks
	if st.Excess(chain) == 0 {
		return true
	}
	d.path = st.Path(chain, st.WorstSink(chain), d.path)
	for i := 1; i < len(tasks); i++ {
		cut := jobs.Precedence{Pred: tasks[i-1], Succ: tasks[i], PredIndex: d.path[i-1] + 1, SuccIndex: d.path[i]}
		release, _ := st.Window(cut.Pred, cut.PredIndex)
		_, deadline := st.Window(cut.Succ, cut.SuccIndex)
		room := deadline - release - st.System.Tasks[cut.Pred].WCET - st.System.Tasks[cut.Succ].WCET
		if room >= 0 && cut.Pred != cut.Succ && !d.refused[st.JLD(cut, h)] {
			return false
		}
	}
	return true
}
