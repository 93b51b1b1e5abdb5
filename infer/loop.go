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

// A generator is G of Algorithm 1.
type generator struct {
	// draw makes a candidate for one chain, and leaves the state as it was. attempt
	// and retry count from 0.
	draw func(ctx context.Context, chain, attempt, retry int) []system.JLD
	// cumulative is set when a candidate is drawn and judged on top of those kept for
	// the chains before it. In the paper each chain stands alone.
	cumulative bool
}

// A candidate is the JLDs for one chain, with the verdict on them.
type candidate struct {
	jlds []system.JLD
	// latency is the largest possible when the JLDs are not enforceable.
	latency                   system.Time
	withinBudget, schedulable bool
}

// judge returns the verdict on jlds for a chain, and leaves the state as it was.
func judge(st *state.State, chain int, jlds []system.JLD) candidate {
	defer st.Undo(st.Mark())
	if !addAll(st, jlds) {
		return candidate{jlds: jlds, latency: math.MaxInt64}
	}
	t := timingOf(st)
	return candidate{jlds, t.Latency(chain), t.Excess(chain) == 0, t.Schedulable()}
}

// addAll adds jlds until one is not enforceable, and reports whether all are.
func addAll(st *state.State, jlds []system.JLD) bool {
	return !slices.ContainsFunc(jlds, func(j system.JLD) bool { return !st.AddJLD(j) })
}

func (c candidate) accepted() bool { return c.withinBudget && c.schedulable }

// better is the paper's order of best efforts: both checks passed, then the budget
// alone, then the lower latency, then fewer JLDs. A latency within the budget is
// always the lower one, so that tier needs no term.
func (c candidate) better(o candidate) bool {
	if c.accepted() != o.accepted() {
		return c.accepted()
	}
	return cmp.Or(cmp.Compare(c.latency, o.latency), cmp.Compare(len(c.jlds), len(o.jlds))) < 0
}

// generateAndVerify is Algorithm 1 of the paper, for the generator that
// newGenerator makes. Where the paper ends with "infeasible", it returns the retry
// that came closest.
func generateAndVerify(newGenerator func(*state.State, Options) generator) proposeFunc {
	return onState(func(ctx context.Context, st *state.State, opts Options) (Proposal, error) {
		l := loop{newGenerator(st, opts), st, opts.Attempts, make([]int, len(st.System.Chains))}
		var best union
		for retry := 0; retry == 0 || retry < opts.Retries && !best.valid && ctx.Err() == nil; retry++ {
			if u := combine(st, l.candidates(ctx, retry)); retry == 0 || u.valid || u.miss.less(best.miss) {
				best = u
			}
		}
		for chain, n := range l.made {
			best.chains[chain].Attempts = n
		}
		return best.Proposal, nil
	})
}

// loop is the inner loop of Algorithm 1.
type loop struct {
	generator
	st       *state.State
	attempts int
	made     []int // attempts so far, by chain
}

// candidates returns each chain's first accepted candidate, or else its best effort,
// and leaves the state as it was.
func (l *loop) candidates(ctx context.Context, retry int) []candidate {
	defer l.st.Undo(l.st.Mark())
	candidates := make([]candidate, len(l.made))
	for chain := range candidates {
		kept := judge(l.st, chain, nil)
		for k := 0; k < l.attempts && !kept.accepted() && ctx.Err() == nil; k++ {
			l.made[chain]++
			if c := judge(l.st, chain, l.draw(ctx, chain, k, retry)); c.better(kept) {
				kept = c
			}
		}
		if candidates[chain] = kept; l.cumulative && kept.schedulable {
			addAll(l.st, kept.jlds)
		}
	}
	return candidates
}

// A union is the candidates of all chains together.
type union struct {
	// Proposal's JLDs leave out each candidate that is not schedulable with those
	// before it, and miss is their shortfall. Its chains describe every candidate.
	Proposal
	miss  shortfall
	valid bool
}

// combine rechecks the candidates on their union, and leaves the state as it was.
func combine(st *state.State, candidates []candidate) (u union) {
	defer st.Undo(st.Mark())
	var all []system.JLD
	for _, c := range candidates {
		all = append(all, c.jlds...)
		if mark := st.Mark(); len(c.jlds) == 0 || addAll(st, c.jlds) && timingOf(st).Schedulable() {
			u.JLDs = append(u.JLDs, c.jlds...)
		} else {
			st.Undo(mark)
		}
	}
	u.JLDs, u.miss = distinct(u.JLDs), shortfallOf(st)
	check, err := checkWith(st, distinct(all))
	u.valid = err == nil && check.Valid
	for chain, c := range candidates {
		r := ChainResult{
			JLDs: len(c.jlds), Precedences: jobs.Precedences(c.jlds, st.Hyperperiod),
			WithinBudget: c.withinBudget, Enforceable: c.schedulable,
		}
		if err == nil && check.Enforceable {
			r.WithinBudget = check.Chains[chain].WithinBudget
		}
		u.chains = append(u.chains, r)
	}
	return u
}

// distinct returns jlds without repeats, which chains that share an edge make.
func distinct(jlds []system.JLD) (kept []system.JLD) {
	seen := make(map[system.JLD]bool, len(jlds))
	for _, j := range jlds {
		if !seen[j] {
			seen[j], kept = true, append(kept, j)
		}
	}
	return kept
}
