package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/internal/writing/weightexport"
	"github.com/jldsynth/jldsynth/system"
)

func newExportCommand() *cobra.Command {
	var modelPath, format, out string
	var edited bool
	var scheduler string
	cmd := &cobra.Command{
		Use:   "export --format onnx|safetensors --out PATH",
		Short: "Write a model's weights for another runtime",
		Long: "Export writes both networks, without the age head, to PATH. PATH.json describes\n" +
			"the features and the forward pass, and holds test vectors to check a port with.",
		Example: "  jld export --format onnx --out jld.onnx\n" +
			"  jld export --model out/model.safetensors --format safetensors --out weights.safetensors\n" +
			"  jld export --edited --model pruned.safetensors --format safetensors --out model.safetensors",
		Args: cobra.NoArgs,
	}
	cmd.Flags().StringVar(&modelPath, "model", "", "checkpoint to export (default: the embedded one)")
	cmd.Flags().StringVar(&scheduler, "scheduler", "", "export the embedded model for this `SCHEDULER`: edf (the default) or fixed-priority")
	cmd.Flags().BoolVar(&edited, "edited", false, "take a --model that another program has written, whose checksum is stale or missing")
	cmd.Flags().StringVar(&format, "format", "", "onnx or safetensors")
	cmd.Flags().StringVarP(&out, "out", "o", "", "file to write")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch {
		case format == "" || isStdout(out):
			return errors.New("give a format and a file, as in: jld export --format onnx --out jld.onnx")
		case edited && modelPath == "":
			return errors.New("--edited is about the file that --model names: give one")
		case scheduler != "" && modelPath != "":
			return errors.New("--scheduler chooses an embedded model: give it or --model")
		case isOneOf(out, []string{modelPath}):
			return fmt.Errorf("--out would replace the checkpoint %s: give another name", modelPath)
		}
		load := loadCheckpoint
		switch s, err := system.ParseScheduler(cmp.Or(scheduler, "edf")); {
		case err != nil:
			return err
		case s == system.FixedPriority:
			load = func(string) (*checkpoints.Checkpoint, error) { return checkpoints.DefaultFixedPriority() }
		case edited:
			load = checkpoints.LoadEdited
		}
		c, err := load(modelPath)
		if err != nil {
			return err
		}
		if err := weightexport.Save(out, format, c); err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: both networks, feature version %d\n%s: features and test vectors\n",
			out, c.Model.FeatureVersion(), weightexport.DescriptionPath(out))
		return err
	}
	return cmd
}
