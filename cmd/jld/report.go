package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/writing/htmlreport"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

func newReportCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "report FILE... -o PATH",
		Short: "Write an HTML page of a system's verdict, chains and timelines",
		Long: `Report verifies a system as check does, and writes one HTML page that works
offline: the verdict, each chain's margin, the headroom, each core's load, the
response times, and a timeline for each chain and each core.

From a file that synth wrote, the page also takes the status, the chains to blame
and the budgets that were given. It marks what it cannot recheck, and ignores a
stored result that no longer fits the system.

The page is also written for a system that is not valid; the exit status is
then 1.`,
		Example: `  jld report solved.json -o report.html
  jld synth system.json --json | jld report - -o report.html`,
		Args: cobra.MinimumNArgs(1),
	}
	in := addInput(cmd)
	cmd.Flags().StringVarP(&path, "out", "o", "", "the HTML file to write, or - for standard output")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if isOneOf(path, args) {
			return fmt.Errorf("the page would replace its own input: give -o another name than %s", path)
		}
		var outcomes []*verdict.Outcome
		var readErr error
		err := writeOutput(cmd, path, func(w io.Writer) error {
			readErr = in.each(args, func(s *system.System) error {
				o, err := verdict.Check(cmd.Context(), s)
				if err == nil {
					o.Recall(in.result)
					outcomes = append(outcomes, o)
				}
				return cmp.Or(err, cmd.Context().Err())
			})
			if readErr != nil && len(outcomes) == 0 || cmd.Context().Err() != nil {
				return cmp.Or(cmd.Context().Err(), readErr)
			}
			return htmlreport.Write(cmd.Context(), w, outcomes)
		})
		if err = cmp.Or(err, readErr); err != nil {
			return err
		}
		if slices.ContainsFunc(outcomes, func(o *verdict.Outcome) bool { return o.Status != verdict.Valid }) {
			return errNotValid
		}
		return nil
	}
	return cmd
}
