package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/system"
)

func newGenerateCommand() *cobra.Command {
	var (
		count int
		seed  uint64
		out   string
	)
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Print random systems, one a line",
		Long: "Generate prints random systems as JSON, one a line. The same flags give the same\n" +
			"systems, and no dataset holds any of them, whatever its seed.",
		Example: "  jld generate --suite crowded --count 20 | jld synth -\n" +
			"  jld generate --periods 1,2,5,10 --seed 7 -o mine.jsonl",
		Args: cobra.NoArgs,
	}
	flags := addRecipe(cmd)
	cmd.Flags().IntVar(&count, "count", 0, "number of systems (default: the size of the suite)")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "seed of the random systems")
	cmd.Flags().StringVarP(&out, "out", "o", "", "write to this file instead of standard output")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		recipe, err := flags.recipe(out)
		if err != nil {
			return err
		}
		if !cmd.Flags().Changed("count") {
			count = recipe.Count
		}
		if count < 1 {
			return fmt.Errorf("--count is %d: give a positive number", count)
		}
		draw := func(i int) (*system.System, error) { return recipe.System(generate.Benchmark, seed, i) }
		return writeOutput(cmd, out, func(w io.Writer) error {
			for s, err := range parallel.TryMap(parallel.CountWhile(cmd.Context(), count), draw) {
				if err == nil {
					err = s.Write(w, nil)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	return cmd
}
