package audit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
)

// enumerationLimit bounds the JLD sets tried against one proof.
const enumerationLimit = 2000

// refute looks for a counterexample to the claim that no JLDs meet the budgets
// that change gives, and says how far it got.
func (x *trial) refute(ctx context.Context, change func(chain int, budget system.Time) system.Time) (how string, err error) {
	s, planted := *x.system, x.shape.Solvable
	s.Chains = slices.Clone(s.Chains)
	for i, c := range x.system.Chains {
		budget := change(i, c.Budget)
		s.Chains[i].Budget = budget
		planted = planted && (budget == 0 || c.Budget != 0 && budget >= c.Budget)
	}
	if planted {
		return "", fmt.Errorf("the system was built around a solution for %+v", s.Chains)
	}
	key := fmt.Sprint(s.Chains)
	if x.refuted[key] == "" {
		x.refuted[key], err = counterexample(ctx, &s, x.seed)
	}
	return x.refuted[key], err
}

func counterexample(ctx context.Context, s *system.System, seed uint64) (how string, err error) {
	switch jlds, answer := oracle.Solve(s, enumerationLimit); answer {
	case oracle.Yes:
		return "", fmt.Errorf("enumeration finds %+v for %+v", jlds, s.Chains)
	case oracle.No:
		return "confirmed by enumeration", nil
	}
	// A wrong step in a proof is unlikely to recur on another path.
	other := oracle.Reorder(s, seed)
	slices.Reverse(other.Chains)
	r, err := infer.Synthesize(ctx, other, infer.Options{Method: "search", Seed: seed + 1})
	if err == nil && r.Status == infer.Valid {
		err = fmt.Errorf("in another order, the search finds %s", File(r.System))
	}
	return "too large to enumerate, searched again in another order", err
}

// checkProof tests `infeasible`. When it blames some chains, their budgets alone
// must be too much.
func (x *trial) checkProof(ctx context.Context, r *infer.Result) (how string, err error) {
	how, err = x.refute(ctx, func(chain int, budget system.Time) system.Time {
		if len(r.Conflict) > 0 && !slices.Contains(r.Conflict, chain) {
			return 0
		}
		return budget
	})
	if err != nil {
		return "", fmt.Errorf("infeasible (%s), but %w", r.Reason, err)
	}
	return how, nil
}

// checkMinimize tests the proven bound on the latency of the first chain.
func (x *trial) checkMinimize(ctx context.Context) error {
	r, err := infer.Synthesize(ctx, x.system, infer.Options{Minimize: x.system.Chains[0].Name, Seed: x.seed})
	if err != nil || r.Minimum == nil || r.Minimum.Bound == 1 {
		return err
	}
	return x.checkBound(ctx, "minimize", r, func(chain int, budget system.Time) system.Time {
		if chain == 0 {
			return r.Minimum.Bound - 1
		}
		return budget
	})
}

// checkRelax tests the proven bound on the factor on all budgets.
func (x *trial) checkRelax(ctx context.Context) error {
	r, err := infer.Synthesize(ctx, x.system, infer.Options{Relax: true, Seed: x.seed})
	if err != nil || r.Relaxation == nil || r.Relaxation.Bound <= 1 {
		return err
	}
	thousandths := system.Time(math.Round(r.Relaxation.Bound * 1000))
	return x.checkBound(ctx, "relax", r, func(_ int, budget system.Time) system.Time { return budget * (thousandths - 1) / 1000 })
}

// checkBound audits the JLDs of r, and tests that the next tighter budgets have none.
func (x *trial) checkBound(ctx context.Context, option string, r *infer.Result, tighter func(int, system.Time) system.Time) error {
	own, err := Check(r.System, x.seed)
	if err != nil {
		return fmt.Errorf("%s: %w", option, err)
	}
	if own.Valid != (r.Status == infer.Valid) {
		return fmt.Errorf("%s: %s, but the verifier says %+v", option, r.Status, *own)
	}
	how, err := x.refute(ctx, tighter)
	if err != nil {
		return fmt.Errorf("%s: the bound in %+v %+v is wrong: %w", option, r.Minimum, r.Relaxation, err)
	}
	x.events = append(x.events, option+": bound "+how)
	return nil
}
