package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/measuring/bench"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

// benchFlags holds the flags of jld bench.
type benchFlags struct {
	in                 *input
	options            bench.Options
	count              int
	out, model         string
	suites, rows, data []string
}

func newBenchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench [FILE|FOLDER...]",
		Short: "Compare the methods on suites of use cases, as the paper does",
		Long: `Bench runs the paper's methods and ours on suites of use cases. It prints a table
for each suite, and writes Markdown, CSV and six figures.

With no FILE it runs every built-in suite. Each FILE is a suite of its own, and
then only the built-in suites that --suite names are run too. --scheduler selects
the suites that are made for it, and runs those that --suite names under it.

A FOLDER of ADAS instances, like the suite adas, gets a table of the budgets that
can be kept at each scale, under both schedulers.

Suites: ` + strings.Join(bench.SuiteNames(), ", ") + `
Rows: ` + strings.Join(bench.RowNames(), ", "),
		Example: `  jld bench
  jld bench --suite similar,unknown --count 50
  jld bench systems.jsonl --rows greedy,guided,auto --timeout 1s --out results
  jld bench instances/ --timeout 10s`,
	}
	f, flags := benchFlags{in: addInput(cmd)}, cmd.Flags()
	flags.StringVarP(&f.out, "out", "o", filepath.Join("out", "bench"), "write the tables and figures to `DIR`")
	flags.StringVar(&f.model, "model", "", "read the networks from the checkpoint at `PATH` (default: the embedded one)")
	flags.StringSliceVar(&f.suites, "suite", nil, "run the built-in suites in `LIST`, or all")
	flags.StringSliceVar(&f.rows, "rows", nil, "run only the rows or methods in `LIST`")
	flags.StringArrayVar(&f.data, "data", nil, "take the suite known from the dataset at `PATH` (default: the default dataset)")
	flags.IntVar(&f.count, "count", 0, "run `N` use cases of each suite (default: all)")
	flags.DurationVar(&f.options.Timeout, "timeout", 0, "time for one row on one use case, such as 1s (default: a fixed effort)")
	flags.Uint64Var(&f.options.Seed, "seed", 1, "seed of the generated suites and of the methods")
	_ = cmd.RegisterFlagCompletionFunc("suite", cobra.FixedCompletions(bench.SuiteNames(), cobra.ShellCompDirectiveNoFileComp))
	_ = cmd.RegisterFlagCompletionFunc("rows", cobra.FixedCompletions(bench.RowNames(), cobra.ShellCompDirectiveNoFileComp))
	cmd.RunE = f.run
	return cmd
}

func (f *benchFlags) run(cmd *cobra.Command, paths []string) error {
	rows, err := bench.Rows(f.rows)
	if err = errors.Join(err, f.checkNumbers(cmd), f.setScheduler()); err != nil {
		return err
	}
	checkpoint, err := loadCheckpoint(f.model)
	if err != nil {
		return err
	}
	f.options.Model, f.options.Progress = checkpoint.Model, cmd.ErrOrStderr()
	suites, err := f.suiteMakers(paths)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(f.out, 0o777); err != nil {
		return err
	}
	if err := atomicfile.Check(filepath.Join(f.out, bench.TableFile)); err != nil {
		return err
	}

	cmd.Println(f.setting())
	var results []*bench.Result
	for _, makeSuite := range suites {
		suite, err := makeSuite(cmd.Context())
		if err != nil {
			return err
		}
		result, err := bench.Run(cmd.Context(), suite, rows, f.options)
		if err != nil {
			return err
		}
		cmd.Print("\n", result.Markdown())
		results = append(results, result)
	}
	cmd.Print(bench.Overview(results))
	if err := bench.Write(f.out, f.setting(), results); err != nil {
		return err
	}
	cmd.PrintErrln("\nWrote the tables and figures to", f.out)
	return nil
}

func (f *benchFlags) checkNumbers(cmd *cobra.Command) error {
	if cmd.Flags().Changed("count") && f.count < 1 {
		return fmt.Errorf("--count is %d: give a positive number", f.count)
	}
	if f.options.Timeout < 0 {
		return fmt.Errorf("--timeout is %v: give a positive duration", f.options.Timeout)
	}
	return nil
}

func (f *benchFlags) setScheduler() error {
	if f.in.opts.Scheduler == "" {
		return nil
	}
	scheduler, err := system.ParseScheduler(f.in.opts.Scheduler)
	if err != nil {
		return fmt.Errorf("--scheduler: %w", err)
	}
	f.options.Scheduler = &scheduler
	return nil
}

func (f *benchFlags) setting() string {
	effort := "no timeout"
	if f.options.Timeout > 0 {
		effort = fmt.Sprintf("a timeout of %v", f.options.Timeout)
	}
	return fmt.Sprintf("Measured with jld %s on %s, with %s, seed %d and %s.",
		version(), verdict.Count(runtime.GOMAXPROCS(0), "thread"), cmp.Or(f.model, "the embedded model"), f.options.Seed, effort)
}
