package infer

import (
	"context"

	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// labelSteps is the effort of the search for one label. Nearly every system that
// has a solution needs less, and another is always at hand.
const labelSteps = 5_000_000

// Labeller returns a labeller, named "solver", that gives the pruned answers of the
// method "auto" at a small effort. m guides it, and nil means the embedded model.
func Labeller(m *model.Model) labels.Labeller {
	return func(ctx context.Context, s *system.System, seed uint64) (*labels.Label, error) {
		opts, err := Options{Model: m, Seed: seed}.resolve()
		if err != nil {
			return nil, err
		}
		opts.Proposer = method{propose: proposeLabel}
		r, err := Synthesize(ctx, s, opts)
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil || r.Status != Valid {
			return nil, ctx.Err()
		}
		label, owner := &labels.Label{Labeller: "solver", JLDs: make([][]system.JLD, len(s.Chains))}, owners(s)
		for _, j := range r.System.JLDs[len(s.JLDs):] {
			chain := owner[[2]int{j.Pred, j.Succ}]
			label.JLDs[chain] = append(label.JLDs[chain], j)
		}
		return label, nil
	}
}

// proposeLabel is auto without the work of explaining a failure.
func proposeLabel(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
	st, err := state.New(s)
	if err != nil {
		return Proposal{}, err
	}
	_, solved := newGuide(st, opts).attempts(ctx, 1)
	search, budgets := edfsearch.New(st, labelSteps), edfsearch.Budgets(s)
	if !solved && search.Meet(ctx, budgets) != jldmodel.Feasible {
		return Proposal{}, nil
	}
	return Proposal{JLDs: search.Prune(ctx, budgets)}, nil
}
