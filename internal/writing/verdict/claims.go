package verdict

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/system"
)

// A claim is what synthesis says of one chain, beyond the verifier's verdict.
type claim struct {
	// given is the budget that the chain had before it was raised or dropped, or zero.
	given system.Time
	// why blames the chain for an infeasible system, or says why its budget was dropped.
	why string
	// stored is set when why was read from a file, and not rechecked.
	stored bool
}

// namesInReason is how many other chains the reason of one chain names.
const namesInReason = 4

// adopt takes over what r says of the chains of the system given, and returns the
// notes that go with it.
// headroom is the factor that was asked for, if any.
func (o *Outcome) adopt(given *system.System, r *infer.Result, headroom float64) (notes []string) {
	o.claims = map[int]claim{}
	for _, chain := range r.Conflict {
		o.claims[chain] = claim{why: why(given, infer.Drop{Chain: chain, Cause: infer.InConflict, Conflict: r.Conflict})}
	}
	for _, d := range drops(r) {
		o.claims[d.Chain] = claim{why: why(given, d)}
	}
	for i, c := range given.Chains {
		if c.Budget != o.System.Chains[i].Budget {
			o.claims[i] = claim{given: c.Budget, why: o.claims[i].why}
		}
	}
	if headroom > 1 && len(o.claims) > 0 {
		notes = append(notes, fmt.Sprintf("the search and its proofs take WCETs %v times as long, as --headroom asked; the latencies shown do not", headroom))
	}
	if r.Relaxation != nil {
		notes = append(notes, relaxedNote(r.Relaxation))
	}
	if r.Kept != nil && len(r.Kept.Dropped) > 0 {
		notes = append(notes, keptNote(r.Kept))
	}
	return notes
}

// drops returns the chains that r calls impossible, and those that it dropped.
func drops(r *infer.Result) []infer.Drop {
	if r.Kept == nil {
		return r.Impossible
	}
	return slices.Concat(r.Impossible, r.Kept.Dropped)
}

func why(s *system.System, d infer.Drop) string {
	others := slices.DeleteFunc(slices.Clone(d.Conflict), func(other int) bool { return other == d.Chain })
	switch {
	case d.Cause == infer.ImpossibleForAny:
		return fmt.Sprintf("impossible for any scheduler, with a floor of %v", d.Floor)
	case d.Cause == infer.ImpossibleForJLDs:
		return "impossible for JLDs"
	case d.Cause == infer.InConflict && len(others) == 0:
		return "cannot be met"
	case d.Cause == infer.InConflict:
		return "in conflict with " + some(chainNames(s, others), namesInReason)
	}
	return "not found"
}

func relaxedNote(r *infer.Relaxation) string {
	note := fmt.Sprintf("%s: each is %v times the one given", relaxedMark, r.Factor)
	switch {
	case r.Factor == r.Bound:
		return note + ", and no smaller factor can be met (proven)"
	case r.Bound > 1:
		return note + fmt.Sprintf("; no factor below %v can be met (proven)", r.Bound)
	}
	return note + "; the given budgets are unsolved, and a smaller factor may do"
}

func keptNote(k *infer.Kept) string {
	note := fmt.Sprintf("the budgets met have a weight of %v out of %v", tidy(k.Weight), tidy(k.Total))
	if tidy(k.Weight) >= tidy(k.Bound) {
		return note + ", and no more can be met (proven)"
	}
	return note + fmt.Sprintf("; no more than %v can be met (proven)", tidy(k.Bound))
}

// tidy takes the rounding noise off a sum of weights.
func tidy(weight float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(weight, 'g', 12, 64), 64)
	return rounded
}

func chainNames(s *system.System, chains []int) (names []string) {
	for _, chain := range chains {
		names = append(names, s.Chains[chain].Name)
	}
	return names
}

// Budgets counts the chains of s that have one.
func Budgets(s *system.System) (n int) {
	for _, c := range s.Chains {
		if c.Budget > 0 {
			n++
		}
	}
	return n
}
