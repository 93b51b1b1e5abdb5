package trainlog

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/train"
)

const (
	// timePerChain is so short that the search still has budgets left to meet.
	timePerChain = 2 * time.Millisecond
	// sampleChains is about how many chains the comparison takes.
	sampleChains = 1000
)

// writeBudgetsMet is [WriteValidRates] for a model that ranks moves. It gives each ranking
// the same wall time, since the networks must pay for their own.
func writeBudgetsMet(ctx context.Context, w, progressTo io.Writer, r *train.Result) error {
	chains := 1
	for _, s := range r.HeldOut {
		chains += len(s.Chains)
	}
	systems := spread(r.HeldOut, max(sampleChains*len(r.HeldOut)/chains, 1))
	rankings := []infer.Options{{Model: r.Checkpoint.Model}, {}, {Method: "search"}}
	bar := progress.New(progressTo, "Held-out systems", len(rankings)*len(systems))
	row := fmt.Sprintf("  in %v for each chain", timePerChain)
	for _, opts := range rankings {
		share, err := budgetsMet(ctx, systems, opts, bar)
		if err != nil {
			bar.Close()
			return err
		}
		row += fmt.Sprintf("\t%.1f%%", 100*share)
	}
	bar.Close()
	return writeTable(w, []string{fmt.Sprintf("Budgets met, in %d held-out systems\tnew model\tembedded model\tno network", len(systems)), row})
}

func budgetsMet(ctx context.Context, systems []*system.System, opts infer.Options, bar *progress.Bar) (share float64, err error) {
	met, budgets := 0, 0
	for _, s := range systems {
		opts.Timeout = timePerChain * time.Duration(len(s.Chains))
		opts.KeepMost = slices.ContainsFunc(s.Chains, func(c system.Chain) bool { return c.Weight != nil })
		result, err := infer.Synthesize(ctx, s, opts)
		if err != nil || ctx.Err() != nil {
			return 0, cmp.Or(ctx.Err(), err)
		}
		for _, c := range s.Chains {
			budgets += int(min(c.Budget, 1))
		}
		for i, c := range result.Check.Chains {
			if result.Check.Schedulable && c.Latency <= s.Chains[i].Budget {
				met++
			}
		}
		bar.Add(1)
	}
	return float64(met) / float64(max(budgets, 1)), nil
}
