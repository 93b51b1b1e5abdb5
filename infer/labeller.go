package infer

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/search/edfsearch"
	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

const (
	// labelSteps is the effort of the search for one label. Nearly every system that
	// has a solution needs less, and another is always at hand.
	labelSteps = 5_000_000
	// Under fixed priorities the effort grows with the chains and the jobs.
	labelWorkPerChain, labelWorkPerJob = 1_000_000, 5_000
)

// Labeller returns a labeller, named "solver", that gives the pruned answers of the
// method "auto" at a small effort. m guides it, and nil means the embedded model.
//
// Under fixed priorities only a model of feature version 3 guides it, and otherwise it
// gives the answers of "search". If the chains there have weights, it drops the budgets
// that it does not meet.
func Labeller(m *model.Model) labels.Labeller {
	return func(ctx context.Context, s *system.System, seed uint64) (*labels.Label, error) {
		opts, err := labelling(s, Options{Model: m, Seed: seed})
		if err != nil {
			return nil, err
		}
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
		label.Windows = append(label.Windows, r.System.Windows[len(s.Windows):]...)
		for chain, c := range r.System.Chains {
			if c.Budget != s.Chains[chain].Budget {
				label.Dropped = append(label.Dropped, chain)
			}
		}
		return label, nil
	}
}

// labelling returns the options with which s is labelled.
func labelling(s *system.System, opts Options) (_ Options, err error) {
	if err := s.Validate(); err != nil {
		return opts, err
	}
	if s.Scheduler == system.FixedPriority {
		if opts.Model.FeatureVersion() != features.Moves {
			opts.Method = "search"
		}
		opts.KeepMost = slices.ContainsFunc(s.Chains, func(c system.Chain) bool { return c.Weight != nil })
		opts.work = labelWorkPerChain*int64(len(s.Chains)) + labelWorkPerJob*jobs.Total(s)
		return opts, nil
	}
	if opts, err = opts.resolve(); err == nil {
		opts.Model, err = opts.ModelFor(s)
	}
	opts.Proposer = method{propose: proposeLabel}
	return opts, err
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
