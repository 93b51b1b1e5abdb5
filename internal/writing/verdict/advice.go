package verdict

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/system"
)

// Synthesis returns the answer to print for r, the result for the system given under
// opts. trainedOn holds the period families of the model, if they are known. ctx
// bounds the time for finding the headroom.
func Synthesis(ctx context.Context, given *system.System, opts infer.Options, r *infer.Result, trainedOn [][]int64) (*Outcome, error) {
	o := &Outcome{
		System: r.System, Result: r.Check, Status: string(r.Status), Reason: r.Reason, Method: opts.Method,
		Fields: []Field{{Key: "precedences_before_pruning", Value: r.Unpruned}},
	}
	if periods := unseenPeriods(r.System, trainedOn); periods != "" && opts.UsesModel() {
		o.Notes = append(o.Notes, fmt.Sprintf("the model was not trained on periods of %s; "+
			"the result is verified all the same, and jld train can fit a model to them", periods))
	}
	if !opts.Windows && windowsMightHelp(r) {
		o.Notes = append(o.Notes, "this result covers JLDs only; --windows might help, since it also shrinks windows beyond what JLDs imply")
	}
	if len(r.Conflict)+len(r.Impossible) > 0 {
		if Budgets(given) > 1 && !opts.KeepMost {
			o.Notes = append(o.Notes, "--keep-most meets as many budgets as it can, and drops the others")
		}
		o.Notes = append(o.Notes, "--relax finds budgets that can be met, and --minimize CHAIN the least for one chain")
	}
	o.Notes = append(o.Notes, o.adopt(given, r, tidy(1+opts.Headroom))...)
	if o.Status == Valid && len(o.claims) > 0 && errors.Is(ctx.Err(), context.Canceled) {
		o.Notes = append(o.Notes, "the search was interrupted, and a longer one may meet more")
	}
	if r.Minimum != nil && o.Result.Chains != nil {
		adviseMinimum(o, given, r.Minimum)
	}
	if err := o.store(given, opts, r); err != nil {
		return nil, err
	}
	return o, o.findHeadroom(ctx)
}

// windowsMightHelp reports whether r misses a budget that smaller windows could meet.
// They mend neither an overload nor a floor over its budget.
func windowsMightHelp(r *infer.Result) bool {
	anyOf := func(drops []infer.Drop, causes ...infer.Cause) bool {
		return slices.ContainsFunc(drops, func(d infer.Drop) bool { return slices.Contains(causes, d.Cause) })
	}
	switch {
	case !WordsFor(r.System).windowsFlag || !r.Check.Schedulable:
		return false
	case r.Status == infer.Infeasible:
		blamesChains := len(r.Conflict)+len(r.Impossible) > 0 || r.Minimum != nil
		return blamesChains && !anyOf(r.Impossible, infer.ImpossibleForAny)
	}
	return r.Kept != nil && anyOf(r.Kept.Dropped, infer.ImpossibleForJLDs, infer.InConflict, infer.NotFound)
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
