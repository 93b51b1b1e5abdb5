package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/writing/inspection"
)

func newInspectCommand() *cobra.Command {
	in := &inspector{}
	in.cmd = &cobra.Command{
		Use:   "inspect [PATH...]",
		Short: "Summarize a dataset or a checkpoint",
		Long: "Inspect summarizes datasets and checkpoints, and refuses a damaged one. With no\n" +
			"path it describes the embedded model. It exits with 1 if --verify finds a record\n" +
			"that is not valid.",
		Example: "  jld inspect out/dataset.parquet --verify\n" +
			"  jld inspect out/model.safetensors",
		RunE: func(_ *cobra.Command, paths []string) error { return in.run(paths) },
	}
	in.cmd.Flags().BoolVar(&in.verify, "verify", false, "verify every record of a dataset from scratch")
	in.cmd.Flags().BoolVar(&in.json, "json", false, "print each summary as one line of JSON")
	return in.cmd
}

type inspector struct {
	cmd          *cobra.Command
	verify, json bool
	failed       bool
}

func (in *inspector) run(paths []string) error {
	if len(paths) == 0 {
		return in.checkpoint("embedded model", checkpoints.Default)
	}
	for _, path := range paths {
		parquet, err := isDataset(path)
		if parquet {
			err = in.dataset(path)
		} else if err == nil {
			err = in.checkpoint(path, func() (*checkpoints.Checkpoint, error) { return checkpoints.Load(path) })
		}
		if err != nil {
			return err
		}
	}
	if in.failed {
		return errNotValid
	}
	return nil
}

// isDataset tells a dataset from a checkpoint by its start, and a damaged one by
// its name.
func isDataset(path string) (bool, error) {
	f, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer f.Close()
	start, err := io.ReadAll(io.LimitReader(f, 9))
	switch {
	case err != nil:
		return false, err
	case strings.HasPrefix(string(start), "PAR1"):
		return true, nil
	case len(start) == 9 && start[8] == '{', strings.HasSuffix(path, ".safetensors"):
		return false, nil
	case strings.HasSuffix(path, ".parquet"):
		return true, nil
	}
	return false, fmt.Errorf("%s is neither a dataset (Parquet) nor a checkpoint (safetensors); for a system, use jld check", path)
}

func (in *inspector) dataset(path string) (err error) {
	d := inspection.Dataset{Path: path}
	if in.verify {
		var failures []error
		d.Summary, failures, err = dataset.Verify(in.cmd.Context(), path)
		for _, failure := range failures {
			in.cmd.PrintErrf("jld: %s: %v\n", path, failure)
		}
		d.Invalid, in.failed = new(len(failures)), in.failed || len(failures) > 0
	} else {
		d.Summary, err = dataset.Summarize(in.cmd.Context(), path)
	}
	if err != nil {
		return err
	}
	return in.print(d)
}

func (in *inspector) checkpoint(path string, load func() (*checkpoints.Checkpoint, error)) error {
	c, err := load()
	if err != nil {
		return err
	}
	return in.print(inspection.NewCheckpoint(path, c))
}

func (in *inspector) print(summary fmt.Stringer) error {
	if in.json {
		return json.NewEncoder(in.cmd.OutOrStdout()).Encode(summary)
	}
	_, err := fmt.Fprint(in.cmd.OutOrStdout(), summary)
	return err
}
