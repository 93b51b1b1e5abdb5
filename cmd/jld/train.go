package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/internal/writing/trainlog"
	"github.com/jldsynth/jldsynth/train"
)

// training holds the flags of jld train.
type training struct {
	opts      train.Options
	data      []string
	out, init string
}

func newTrainCommand() *cobra.Command {
	t := training{opts: train.DefaultOptions()}
	cmd := &cobra.Command{
		Use:   "train --data PATH... --out PATH",
		Short: "Train the networks on a dataset",
		Long: "Train fits both networks, and writes the best weights as a checkpoint. Beside it go\n" +
			"the losses of each epoch, as CSV and as a plot. It ends with the share of held-out\n" +
			"systems that the new model makes valid, beside that of the embedded one.",
		Example: "  jld train --data data.parquet --out model.safetensors\n" +
			"  jld train --data data.parquet --out model.safetensors --resume\n" +
			"  jld train --data data.parquet mine.parquet --init embedded --out mine.safetensors",
		RunE: t.run,
	}
	f, o := cmd.Flags(), &t.opts
	f.StringArrayVar(&t.data, "data", nil, "Parquet files to train on; several mix")
	f.StringVarP(&t.out, "out", "o", "", "checkpoint to write")
	f.IntVar(&o.Epochs, "epochs", o.Epochs, "epochs of Level 1, which picks edges")
	f.IntVar(&o.PositionEpochs, "position-epochs", o.PositionEpochs, "epochs of Level 2, which picks positions")
	f.IntVar(&o.FeatureVersion, "features", 0, "feature version: 1 is the paper's, and 3 ranks moves under fixed priorities\n(default: that of --init; or 3 if every system has fixed priorities, and else 2)")
	f.Float64Var(&o.LearningRate, "learning-rate", o.LearningRate, "Adam's rate at its peak")
	f.StringVar(&t.init, "init", "", `checkpoint to fine-tune, or "embedded"`)
	f.BoolVar(&o.KeepLast, "keep-last", false, "keep the weights of the last epoch, not those of the least held-out loss")
	f.BoolVar(&o.Resume, "resume", false, "go on where the same command was stopped")
	f.Uint64Var(&o.Seed, "seed", o.Seed, "seed of the first weights and of the order of the data")
	return cmd
}

// beside names a file that goes with the checkpoint.
func (t *training) beside(suffix string) string {
	return strings.TrimSuffix(t.out, ".safetensors") + suffix
}

// run takes its arguments as further datasets, so that a shell's glob can follow --data.
func (t *training) run(cmd *cobra.Command, args []string) error {
	if len(t.data) == 0 || isStdout(t.out) {
		return fmt.Errorf("--data and --out must name files, as in: %s --data data.parquet --out model.safetensors", cmd.CommandPath())
	}
	t.data = append(t.data, args...)
	t.opts.StatePath, t.opts.Progress = t.beside(".resume"), cmd.ErrOrStderr()
	if err := t.prepare(); err != nil {
		return err
	}
	data, err := dataset.Read(t.data...)
	if err != nil {
		return err
	}
	if t.init == "embedded" && t.opts.FeatureVersion == 0 && train.FeatureVersionFor(data) == features.Moves {
		if t.opts.Init, err = checkpoints.DefaultFixedPriority(); err != nil {
			return err
		}
	}
	result, err := train.Run(cmd.Context(), data, t.opts)
	if err != nil && errors.Is(err, cmd.Context().Err()) {
		_, _ = fmt.Fprintln(cmd.ErrOrStderr(), "To go on, run the same command with --resume.")
		return cmd.Context().Err()
	}
	if err != nil {
		return err
	}
	if err := t.store(result); err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if err := trainlog.WriteLosses(out, result); err != nil {
		return err
	}
	_, _ = fmt.Fprintf(out, "Wrote %s, %s and %s\nUse it with: jld synth --model %[1]s FILE\n", t.out, t.beside(".metrics.csv"), t.beside(".loss.png"))
	if err := trainlog.WriteValidRates(cmd.Context(), out, cmd.ErrOrStderr(), result); err != nil {
		return err
	}
	// The state goes last, so that --resume after any stop has little to redo.
	if err := os.Remove(t.opts.StatePath); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// prepare loads --init, and finds what is wrong with the flags before the long work.
func (t *training) prepare() (err error) {
	switch t.init {
	case "":
	case "embedded":
		t.opts.Init, err = checkpoints.Default()
		if t.opts.FeatureVersion == features.Moves {
			t.opts.Init, err = checkpoints.DefaultFixedPriority()
		}
	default:
		t.opts.Init, err = checkpoints.Load(t.init)
	}
	if err != nil {
		return err
	}
	for _, path := range t.data {
		if isOneOf(t.out, []string{path}) {
			return fmt.Errorf("--out would overwrite the dataset %s", path)
		}
	}
	if err := t.opts.Validate(); err != nil {
		return err
	}
	return atomicfile.Check(t.out)
}

// store writes the checkpoint, and the losses beside it.
func (t *training) store(result *train.Result) error {
	if err := result.Checkpoint.Save(t.out); err != nil {
		return err
	}
	if err := atomicfile.Write(t.beside(".metrics.csv"), func(w io.Writer) error { return trainlog.WriteCSV(w, result) }); err != nil {
		return err
	}
	return atomicfile.Write(t.beside(".loss.png"), func(w io.Writer) error { return trainlog.WritePlot(w, result) })
}
