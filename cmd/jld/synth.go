package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

const (
	// progressPause is how long a search runs before it shows its best so far.
	progressPause = 2 * time.Second
	// headroomGrace is the time past --timeout for finding the headroom, since a search
	// may well use all of its own.
	headroomGrace = time.Second
)

// synth holds the flags of jld synth, and the checkpoint that they choose.
type synth struct {
	opts       infer.Options
	modelPath  string
	checkpoint *checkpoints.Checkpoint
}

func newSynthCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "synth FILE...",
		Short: "Find JLDs that bring every chain within its budget",
		Long: `Synth adds JLDs to a system until every chain is within its budget and every
deadline is still met. Under fixed priorities it also moves the releases that
enforce them. The JLDs and windows that the system already has are kept.

A system is valid only when the verifier of "jld check" accepts it, and infeasible
only with a proof. Otherwise, and on a timeout or an interrupt, it is unsolved and
comes with the best schedulable table found. Under --relax and --keep-most it can
be valid for other budgets than were given, and the verdict line then says so.

A long search shows its best so far on standard error. Of a long list the text
shows the misses and the least margins; --all and -o give the rest.

The exit status is 0 when every system is valid, 1 when one is not, and 2 for
bad input.`,
		Example: `  jld synth examples/brake-by-wire.json
  jld synth system.json -o solved.json
  jld synth system.json --relax
  jld synth system.json --keep-most --timeout 10s
  jld synth system.json --tick 100us --headroom 10%
  jld synth systems.jsonl --method gnn --attempts 50 --json`,
		Args: cobra.MinimumNArgs(1),
	}
	var c synth
	answers, flags := addAnswers(cmd), cmd.Flags()
	flags.StringVar(&c.opts.Method, "method", infer.Methods()[0], "one of "+strings.Join(infer.Methods(), ", "))
	flags.IntVar(&c.opts.Attempts, "attempts", 0, "make up to `K` attempts (default 10, but 1 before the search of auto and search)")
	flags.IntVar(&c.opts.Retries, "retries", 3, "run the loop of gnn, greedy-rand and random up to `S` times")
	flags.StringVar(&c.modelPath, "model", "", "read the networks from the checkpoint at `PATH` (default: the embedded one)")
	flags.StringVar((*string)(&c.opts.Ranking), "ranking", string(infer.RankByModel), "rank positions by the model, or at random as a control")
	flags.DurationVar(&c.opts.Timeout, "timeout", 0, "time for each system, such as 10s (default: a fixed effort)")
	flags.BoolVar(&c.opts.Relax, "relax", false, "if need be, raise all budgets by the least common factor that can be met")
	flags.StringVar(&c.opts.Minimize, "minimize", "", "lower the latency of `CHAIN` as far as the other budgets allow")
	flags.BoolVar(&c.opts.KeepMost, "keep-most", false, "if need be, meet the greatest weight of budgets and drop the others")
	flags.BoolVar(&c.opts.Windows, "windows", false, "under EDF, also shrink windows beyond what JLDs imply")
	flags.Var((*timeValue)(&c.opts.Tick), "tick", "keep every time in the table on a grid of `TIME`, such as 100us")
	flags.Var((*percentValue)(&c.opts.Headroom), "headroom", "keep the table valid with every WCET longer by `PERCENT`, such as 10%")
	flags.Uint64Var(&c.opts.Seed, "seed", 0, "seed of the random choices")
	flags.StringVarP(&answers.path, "out", "o", "", "write the systems with their JLDs and results to `PATH`, as JSON")
	_ = cmd.RegisterFlagCompletionFunc("method", cobra.FixedCompletions(infer.Methods(), cobra.ShellCompDirectiveNoFileComp))
	_ = cmd.RegisterFlagCompletionFunc("ranking", cobra.FixedCompletions(
		[]string{string(infer.RankByModel), string(infer.RankAtRandom)}, cobra.ShellCompDirectiveNoFileComp))

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := c.prepare(flags.Changed("attempts")); err != nil {
			return err
		}
		return answers.run(args, func(s *system.System) (*verdict.Outcome, error) {
			return c.answer(cmd.Context(), s, cmd.ErrOrStderr())
		})
	}
	return cmd
}

// prepare checks the flags and loads the model, before any system is read.
func (c *synth) prepare(attemptsGiven bool) (err error) {
	if attemptsGiven && c.opts.Attempts < 1 || c.opts.Retries < 1 {
		return errors.New("--attempts and --retries must be at least 1")
	}
	if c.checkpoint, err = loadCheckpoint(c.modelPath); err != nil {
		return err
	}
	c.opts.Model = c.checkpoint.Model
	return c.opts.Validate()
}

// answer synthesizes for s, and shows on stderr how far a long search has come.
func (c *synth) answer(ctx context.Context, s *system.System, stderr io.Writer) (*verdict.Outcome, error) {
	opts, best := c.opts, progress.NewBest(stderr, progressPause)
	defer best.Close()
	opts.Observer = bestSoFar{best, s}
	if limit := opts.Timeout + headroomGrace; opts.Timeout > 0 && limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	result, err := infer.Synthesize(ctx, s, opts)
	if err != nil {
		return nil, err
	}
	families, notes := modelInUse(c.checkpoint, c.modelPath, opts, s)
	outcome, err := verdict.Synthesis(ctx, s, opts, result, families)
	if err == nil {
		outcome.Notes = append(outcome.Notes, notes...)
	}
	return outcome, err
}

// bestSoFar is the [infer.Observer] of the command line.
type bestSoFar struct {
	*progress.Best
	given *system.System
}

// Improved counts out of all budgets given, since a search may be spared the impossible ones.
func (b bestSoFar) Improved(_ *system.System, met, _ int) {
	b.Set(fmt.Sprintf("searching %q: the best so far meets %d of %d budgets", cmp.Or(b.given.Name, "system"), met, verdict.Budgets(b.given)))
}
