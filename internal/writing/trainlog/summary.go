package trainlog

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/train"
)

// WriteLosses says, for each level, which epoch was kept and how it did.
func WriteLosses(w io.Writer, r *train.Result) error {
	var text strings.Builder
	for _, l := range levelsOf(r) {
		kept := fmt.Sprint("epoch ", l.best.Epoch)
		if l.best.Epoch == 0 {
			kept = "the starting weights, which no epoch beat"
		}
		fmt.Fprintf(&text, "%s: kept %s; held-out loss %.4f, accuracy %.1f%%\n", l.title, kept, l.best.Loss, 100*l.best.Accuracy)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// sampleSize is how many systems the comparison takes: up to 300, and down to 50
// where their hyperperiods hold so many jobs that it would outlast the training.
func sampleSize(systems []*system.System) int {
	const jobBudget = 400_000
	total := 1
	for _, s := range systems {
		total += int(jobs.Total(s))
	}
	return min(max(jobBudget*len(systems)/total, 50), 300)
}

// methods lean on the model alone: no search makes up for its mistakes.
var methods = []infer.Options{{Method: "guided", Attempts: 1}, {Method: "gnn", Attempts: 10}}

// WriteValidRates synthesizes JLDs for held-out systems with the new model and
// with the embedded one, and writes the share that the verifier accepts.
func WriteValidRates(ctx context.Context, w, progressTo io.Writer, r *train.Result) error {
	if r.Checkpoint.Model.FeatureVersion() == features.Moves {
		return writeBudgetsMet(ctx, w, progressTo, r)
	}
	embedded, err := checkpoints.Default()
	if err != nil {
		return err
	}
	models := []*model.Model{r.Checkpoint.Model, embedded.Model}
	systems := spread(r.HeldOut, sampleSize(r.HeldOut))
	bar := progress.New(progressTo, "Held-out systems", len(methods)*len(models)*len(systems))
	rows := []string{fmt.Sprintf("Verified valid, of %d held-out systems\tnew model\tembedded model", len(systems))}
	for _, opts := range methods {
		row := fmt.Sprintf("  --method %s --attempts %d", opts.Method, opts.Attempts)
		for _, opts.Model = range models {
			valid, err := countValid(ctx, systems, opts, bar)
			if err != nil {
				bar.Close()
				return err
			}
			row += fmt.Sprintf("\t%.1f%%", 100*float64(valid)/float64(len(systems)))
		}
		rows = append(rows, row)
	}
	bar.Close()
	return writeTable(w, rows)
}

// writeTable lines up rows whose cells are separated by tabs.
func writeTable(w io.Writer, rows []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	if _, err := fmt.Fprintf(table, "\n%s\n", strings.Join(rows, "\n")); err != nil {
		return err
	}
	return table.Flush()
}

// spread picks at most n systems at even distances, so that each of several
// datasets has its share.
func spread(systems []*system.System, n int) []*system.System {
	picked := make([]*system.System, min(n, len(systems)))
	for i := range picked {
		picked[i] = systems[i*len(systems)/len(picked)]
	}
	return picked
}

func countValid(ctx context.Context, systems []*system.System, opts infer.Options, bar *progress.Bar) (valid int, err error) {
	synthesize := func(i int) (*infer.Result, error) { return infer.Synthesize(ctx, systems[i], opts) }
	for result, err := range parallel.TryMap(parallel.CountWhile(ctx, len(systems)), synthesize) {
		switch {
		case ctx.Err() != nil:
			return 0, ctx.Err()
		case err != nil:
			return 0, err
		case result.Status == infer.Valid:
			valid++
		}
		bar.Add(1)
	}
	return valid, nil
}
