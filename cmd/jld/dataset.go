package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/internal/writing/inspection"
)

func newDatasetCommand() *cobra.Command {
	var (
		o          dataset.Options
		out, shard string
	)
	cmd := &cobra.Command{
		Use:   "dataset --out PATH",
		Short: "Label random systems, and store them for training",
		Long: "Dataset draws random systems, labels them with JLDs, and writes one record for\n" +
			"each chain of the verified ones to a Parquet file.",
		Example: "  jld dataset --out data.parquet\n" +
			"  jld dataset --out mine.parquet --periods 1,2,5,10 --periods 4,8,16\n" +
			"  jld dataset --out part-0.parquet --records 1000000 --shard 0/8",
		Args: cobra.NoArgs,
	}
	flags, labeller := addRecipe(cmd), addLabeller(cmd)
	cmd.Flags().StringVarP(&out, "out", "o", "", "Parquet file to write")
	cmd.Flags().IntVar(&o.Records, "records", dataset.DefaultRecords, fmt.Sprint("number of records, over all shards; under fixed priorities the default is ", fixedPriorityRecords))
	cmd.Flags().Uint64Var(&o.Seed, "seed", 1, "seed of the random systems")
	cmd.Flags().StringVar(&shard, "shard", "", "make only part I of N, written I/N; I runs from 0 to N-1 or from 1 to N")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if isStdout(out) {
			return fmt.Errorf("--out must name a file, as in: %s --out data.parquet", cmd.CommandPath())
		}
		if o.Records < 1 {
			return fmt.Errorf("--records is %d: give a positive number", o.Records)
		}
		recipe, err := flags.recipe(out)
		if err != nil {
			return err
		}
		o.Recipes = []generate.Recipe{recipe}
		if err := labeller.apply(&o); err != nil {
			return err
		}
		if cmd.Flags().Changed("shard") {
			if o.Shard, o.Shards, err = parseShard(shard); err != nil {
				return err
			}
		}
		return writeDataset(cmd, out, o)
	}
	return cmd
}

// parseShard reads I/N. Shard N is shard 0, so that a batch scheduler's job
// numbers serve whether they start at 0 or at 1.
func parseShard(text string) (shard, shards int, err error) {
	before, after, _ := strings.Cut(text, "/")
	shard, shardErr := strconv.Atoi(before)
	shards, shardsErr := strconv.Atoi(after)
	if shardErr != nil || shardsErr != nil || shard < 0 || shard > shards || shards < 1 {
		return 0, 0, fmt.Errorf("--shard is %q: give I/N, such as 3/8, with I from 0 to N-1 or from 1 to N", text)
	}
	return shard % shards, shards, nil
}

func writeDataset(cmd *cobra.Command, path string, o dataset.Options) error {
	bar := progress.New(cmd.ErrOrStderr(), "labelling", o.Size())
	o.Progress = bar.Add
	var summary *dataset.Summary
	err := atomicfile.Write(path, func(w io.Writer) (err error) {
		summary, err = dataset.Write(cmd.Context(), w, o)
		return err
	})
	bar.Close()
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), inspection.Dataset{Path: path, Summary: summary})
	return err
}
