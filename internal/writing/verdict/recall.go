package verdict

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// storedJSON is the part of a result that Recall reads.
type storedJSON struct {
	Status, Reason, Fingerprint string
	Chains                      []chainJSON
	Asked                       askedJSON
	Conflict                    []string
	Impossible                  []dropJSON
	Kept                        *keptJSON
	Relaxed                     *relaxedJSON
}

// Recall adds to the outcome of a check what only synthesis could know, from the
// result stored with the system: that it is infeasible or unsolved, which chains are
// to blame, and the budgets that were given. It never makes an outcome valid.
//
// A result is not believed if the system has changed since, or if the check
// contradicts it. Stored says so, and also what is believed without a recheck.
func (o *Outcome) Recall(result []byte) {
	if len(result) == 0 || string(result) == "null" {
		return
	}
	var stored storedJSON
	if json.Unmarshal(result, &stored) != nil {
		o.Stored = []string{"The file's stored result is not in the form that jld writes, and is ignored."}
		return
	}
	given, r, err := stored.parse(o.System)
	if err == nil {
		err = o.contradiction(&stored, r)
	}
	if err != nil {
		o.Stored = []string{fmt.Sprintf("The file's stored result is not believed: %v. Run jld synth again for a new one.", err)}
		r = &infer.Result{} // Budgets that are still raised or missing are shown all the same.
	}
	for _, note := range o.adopt(given, r, stored.Asked.Headroom) {
		o.Stored = append(o.Stored, "Stored by jld synth, not rechecked: "+note+".")
	}
	if slices.ContainsFunc(o.Standings(), func(c Standing) bool { return c.Dropped || c.Raised > 0 }) {
		o.Stored = append(o.Stored, "The budgets given are those that the stored result names. Every latency is rechecked.")
	}
	proven := o.recheckFloors(r)
	if r.Status != infer.Infeasible && r.Status != infer.Unsolved {
		return
	}
	o.Status, o.Reason = string(r.Status), stored.Reason
	switch {
	case r.Status == infer.Unsolved:
		o.Stored = append(o.Stored, "Stored by jld synth, not rechecked: that its search ended with neither an answer nor a proof. Every latency is rechecked.")
	case proven:
		o.Stored = append(o.Stored, "Stored by jld synth, and rechecked: a chain's floor is over its budget.")
	default:
		o.Stored = append(o.Stored, "Stored by jld synth, not rechecked: the proof that the system is infeasible. Every latency is rechecked.")
	}
}

var errChanged = errors.New("the system has changed since")

// parse returns s with the budgets that were given, and the stored claims about it.
// The first is of use even with an error.
func (stored *storedJSON) parse(s *system.System) (given *system.System, r *infer.Result, err error) {
	given = new(*s)
	given.Chains = slices.Clone(s.Chains)
	index := map[string]int{}
	for i, c := range s.Chains {
		index[c.Name] = i
	}
	indices := func(names ...string) (chains []int) {
		for _, name := range names {
			if i, ok := index[name]; ok {
				chains = append(chains, i)
			} else {
				err = errChanged
			}
		}
		return chains
	}
	time := func(n json.Number) system.Time {
		t, _ := system.ParseTime(string(n), s.Unit) // Zero, if it is absent or no time.
		return max(t, 0)
	}
	parseDrops := func(list []dropJSON) (drops []infer.Drop) {
		for _, d := range list {
			for _, chain := range indices(d.Chain) {
				drops = append(drops, infer.Drop{Chain: chain, Budget: time(d.Budget), Cause: d.Reason, Floor: time(d.Floor), Conflict: indices(d.Conflict...)})
			}
		}
		return drops
	}
	r = &infer.Result{Status: infer.Status(stored.Status), Conflict: indices(stored.Conflict...), Impossible: parseDrops(stored.Impossible)}
	if k := stored.Kept; k != nil {
		r.Kept = &infer.Kept{Weight: k.Weight, Total: k.Total, Bound: k.Bound, Dropped: parseDrops(k.Dropped)}
		for _, d := range r.Kept.Dropped {
			if s.Chains[d.Chain].Budget == 0 {
				given.Chains[d.Chain].Budget = d.Budget
			}
		}
	}
	if x := stored.Relaxed; x != nil {
		r.Relaxation = &infer.Relaxation{Factor: x.Factor, Bound: x.Bound}
		for i, c := range s.Chains {
			if budget := time(x.GivenBudgets[c.Name]); budget > 0 && budget < c.Budget {
				given.Chains[i].Budget = budget
			}
		}
	}
	return given, r, err
}

// contradiction says why the stored result cannot be about the system that o checked.
func (o *Outcome) contradiction(stored *storedJSON, r *infer.Result) error {
	s, check := o.System, o.Result
	// Synthesis may have been asked for more than a check asks.
	stricter := stored.Asked.Tick != "" || stored.Asked.Headroom > 1 && (o.Headroom == nil || o.Headroom.Factor < stored.Asked.Headroom)
	missed := func(chain int) bool { return stricter || !check.Schedulable || !check.Chains[chain].WithinBudget }
	switch {
	case stored.Status == Valid && !check.Valid:
		return errors.New("it says valid, and the recheck does not")
	case stored.Status != Valid && stored.Status != "" && check.Valid && !stricter:
		return fmt.Errorf("it says %.20q, and the recheck finds the system valid", stored.Status)
	case len(r.Conflict) > 0 && !slices.ContainsFunc(r.Conflict, missed),
		slices.ContainsFunc(r.Impossible, func(d infer.Drop) bool { return !missed(d.Chain) }):
		return errors.New("the recheck finds the chains that it blames within their budgets")
	}
	if stored.Fingerprint != "" {
		if sum, err := fingerprint(s); err != nil || sum != stored.Fingerprint {
			return errChanged
		}
	}
	// Without a fingerprint, the latencies and misses are all there is to compare.
	same := func(a, b chainJSON) bool {
		return a.Name == b.Name && sameNumber(a.Latency, b.Latency) && sameNumber(a.OverBudget, b.OverBudget)
	}
	if stored.Chains != nil && !slices.EqualFunc(stored.Chains, newResultJSON(o).Chains, same) {
		return errChanged
	}
	return nil
}

// sameNumber allows for a tool that has rewritten 10 as 10.0.
func sameNumber(a, b json.Number) bool {
	x, _ := a.Float64()
	y, _ := b.Float64()
	return x == y
}

// recheckFloors marks each reason as stored, except a floor that it can confirm. It
// reports whether such a floor proves the system infeasible.
func (o *Outcome) recheckFloors(r *infer.Result) (proven bool) {
	for chain, c := range o.claims {
		c.stored = c.why != ""
		o.claims[chain] = c
	}
	var layout *jobs.Layout
	for _, d := range drops(r) {
		if d.Cause != infer.ImpossibleForAny {
			continue
		}
		if layout == nil {
			bare := *o.System
			bare.Windows = nil // Those of the answer would raise the floor.
			layout = jobs.NewLayout(&bare)
		}
		chain, c := o.System.Chains[d.Chain], o.claims[d.Chain]
		if least := floor.Of(layout, d.Chain); least >= d.Floor && d.Floor > max(chain.Budget, c.given) {
			c.stored, proven = false, proven || chain.Budget > 0
			o.claims[d.Chain] = c
		}
	}
	return proven
}
