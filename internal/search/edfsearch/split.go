package edfsearch

import (
	"context"
	"slices"
	"sort"

	"github.com/jldsynth/jldsynth/internal/search/prune"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A splitter asks the verifier for split times, which neither the state nor the
// exact search knows about, and counts what that costs.
type splitter struct{ steps int64 }

// stepsPerJob is about what one verification with split times costs.
const stepsPerJob = 100

// Splittable reports whether the verifier can schedule st's system with ps, which must
// overload no core. That is in doubt only where some cross cores or involve LET.
func Splittable(st *state.State, ps []jobs.Precedence) bool {
	if !needsSplit(st, ps) {
		return true
	}
	ctx, cancel := st.Patience()
	defer cancel()
	s := st.System.WithJLDs(st.Fold(ps))
	s.Chains = nil
	if st.Tick > 1 {
		_, err := verify.Pin(ctx, s, st.Tick)
		return err == nil
	}
	check, err := verify.CheckContext(ctx, s)
	return err == nil && check.Schedulable
}

// allows is Splittable, with its cost counted.
func (s *splitter) allows(st *state.State, ps []jobs.Precedence) bool {
	if needsSplit(st, ps) {
		s.steps += stepsPerJob * int64(st.Slots())
	}
	return Splittable(st, ps)
}

func needsSplit(st *state.State, ps []jobs.Precedence) bool {
	return slices.ContainsFunc(ps, func(p jobs.Precedence) bool { return st.NeedsSplit(p.Pred, p.Succ) }) ||
		slices.ContainsFunc(st.System.JLDs, func(j system.JLD) bool { return st.NeedsSplit(j.Pred, j.Succ) })
}

// settle reports whether st, pruned if need be, has split times. If not, it returns
// a few of its precedences that together have none.
func (s *splitter) settle(ctx context.Context, st *state.State, limits []system.Time) (culprits []jobs.Precedence, ok bool) {
	if !needsSplit(st, st.Added()) {
		return nil, true
	}
	prune.Drop(ctx, st, limits)
	rest := st.Added()
	if s.allows(st, rest) {
		return nil, true
	}
	// The precedence that ends the shortest failing prefix is a culprit.
	for len(rest) > 0 && ctx.Err() == nil && s.allows(st, culprits) {
		last := sort.Search(len(rest)-1, func(i int) bool { return !s.allows(st, slices.Concat(culprits, rest[:i+1])) })
		culprits, rest = append(culprits, rest[last]), rest[:last]
	}
	return culprits, false
}
