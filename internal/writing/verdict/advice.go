package verdict

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/system"
)

// Synthesis returns the answer to print for r, the result for the system given under
// opts. trainedOn holds the period families of the model, if they are known.
func Synthesis(given *system.System, opts infer.Options, r *infer.Result, trainedOn [][]int64) *Outcome {
	o := &Outcome{
		System: r.System, Result: r.Check, Status: string(r.Status), Reason: r.Reason, Method: opts.Method,
		Fields: []Field{{Key: "precedences_before_pruning", Value: r.Unpruned}},
	}
	if periods := unseenPeriods(r.System, trainedOn); periods != "" && opts.UsesModel() {
		o.Notes = append(o.Notes, fmt.Sprintf("the model was not trained on periods of %s; "+
			"the result is verified all the same, and jld train can fit a model to them", periods))
	}
	advise(o, given, r)
	return o
}

// unseenPeriods lists the periods in the chains of s that no family holds. It is
// empty when the families are not known.
func unseenPeriods(s *system.System, families [][]int64) string {
	seen := slices.Concat(families...)
	var periods []system.Time
	for _, chain := range s.Chains {
		for _, task := range chain.Tasks {
			if p := s.Tasks[task].Period; len(seen) > 0 && chain.Budget > 0 && !slices.Contains(seen, int64(p)) {
				periods = append(periods, p)
			}
		}
	}
	slices.Sort(periods)
	var names []string
	for _, p := range slices.Compact(periods) {
		names = append(names, p.String())
	}
	return strings.Join(names, ", ")
}

// advise adds to o what r says about changing the system given.
func advise(o *Outcome, given *system.System, r *infer.Result) {
	if len(r.Conflict) > 0 {
		names := make([]string, len(r.Conflict))
		for i, chain := range r.Conflict {
			names[i] = given.Chains[chain].Name
		}
		o.Fields = append(o.Fields, Field{Key: "conflict", Value: names})
		o.Notes = append(o.Notes, "--relax finds budgets that can be met, and --minimize CHAIN the least for one chain")
	}
	o.Fields = append(o.Fields, Field{Key: "moved", Value: r.Moved})
	if len(r.Impossible) > 0 {
		o.Fields = append(o.Fields, Field{Key: "impossible", Value: dropsJSON(o, r.Impossible)})
	}
	if k := r.Kept; k != nil {
		o.Fields = append(o.Fields, Field{Key: "kept", Value: keptJSON{k.Weight, k.Total, k.Bound, k.Weight >= k.Bound, dropsJSON(o, k.Dropped)}})
	}
	if r.Relaxation != nil {
		adviseRelaxed(o, given, r.Relaxation)
	}
	if r.Minimum != nil {
		adviseMinimum(o, given, r.Minimum)
	}
}

func adviseRelaxed(o *Outcome, given *system.System, r *infer.Relaxation) {
	budgets := map[string]any{}
	for _, c := range given.Chains {
		if c.Budget > 0 {
			budgets[c.Name] = Number(given, c.Budget)
		}
	}
	o.Fields = append(o.Fields, Field{Key: "relaxed", Value: map[string]any{
		"factor": r.Factor, "bound": r.Bound, "proven_least": r.Factor == r.Bound, "given_budgets": budgets,
	}})
	note := fmt.Sprintf("the budgets are relaxed: each is %v times the one given", r.Factor)
	switch {
	case r.Factor == r.Bound:
		note += ", and no smaller factor can be met (proven)"
	case r.Bound > 1:
		note += fmt.Sprintf("; no factor below %v can be met (proven)", r.Bound)
	default:
		note += "; the given budgets are unsolved, and a smaller factor may do"
	}
	o.Notes, o.Relaxed = append(o.Notes, note), true
}

func adviseMinimum(o *Outcome, given *system.System, m *infer.Minimum) {
	chain, latency := given.Chains[m.Chain], o.Result.Chains[m.Chain].Latency
	o.Fields = append(o.Fields, Field{Key: "minimized", Value: map[string]any{
		"chain": chain.Name, "latency": Number(given, latency), "bound": Number(given, m.Bound), "proven_least": latency == m.Bound,
	}})
	note := fmt.Sprintf("chain %q reaches %v %v while the others keep their budgets", chain.Name, chain.Kind, latency)
	if latency == m.Bound {
		note += ", which is proven least"
	} else {
		note += fmt.Sprintf("; that is not proven least, but it cannot go below %v", m.Bound)
	}
	o.Notes = append(o.Notes, note)
}

type keptJSON struct {
	Weight     float64    `json:"weight"`
	Total      float64    `json:"total"`
	Bound      float64    `json:"bound"`
	ProvenMost bool       `json:"proven_most"`
	Dropped    []dropJSON `json:"dropped"`
}

type dropJSON struct {
	Chain    string      `json:"chain"`
	Budget   json.Number `json:"budget"`
	Latency  json.Number `json:"latency,omitempty"`
	Reason   infer.Cause `json:"reason"`
	Floor    json.Number `json:"floor,omitempty"`
	Conflict []string    `json:"conflict,omitempty"`
}

func dropsJSON(o *Outcome, drops []infer.Drop) []dropJSON {
	s, list := o.System, []dropJSON{}
	for _, d := range drops {
		out := dropJSON{Chain: s.Chains[d.Chain].Name, Budget: Number(s, d.Budget), Reason: d.Cause}
		if o.Result.Chains != nil {
			out.Latency = Number(s, o.Result.Chains[d.Chain].Latency)
		}
		if d.Floor > 0 {
			out.Floor = Number(s, d.Floor)
		}
		for _, other := range d.Conflict {
			out.Conflict = append(out.Conflict, s.Chains[other].Name)
		}
		list = append(list, out)
	}
	return list
}
