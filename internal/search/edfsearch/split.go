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

// needsSplit reports whether one of ps, or of the system's own precedences, has yet to
// get a split time. Windows may hold it already.
func needsSplit(st *state.State, ps []jobs.Precedence) bool {
	crosses := func(p jobs.Precedence) bool { return st.NeedsSplit(p.Pred, p.Succ) }
	return slices.ContainsFunc(ps, crosses) || slices.ContainsFunc(st.Own(), func(p jobs.Precedence) bool {
		// The stored windows count, as st may have other precedences than ps.
		pred, shift := st.Locate(p.Pred, p.PredIndex)
		succ, _ := st.Locate(p.Succ, p.SuccIndex)
		_, d := st.Bare(pred)
		r, _ := st.Bare(succ)
		return crosses(p) && d+shift > r
	})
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
