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
		Long: `Report verifies a system under the JLDs that it has, as check does, and writes
one HTML page that works offline: the verdict, each chain's latency against its
budget, a timeline of its jobs, the load of each core, and the JLDs.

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
				o, err := verdict.Check(s)
				if err == nil {
					outcomes = append(outcomes, o)
				}
				return cmp.Or(err, cmd.Context().Err())
			})
			if readErr != nil && len(outcomes) == 0 || cmd.Context().Err() != nil {
				return cmp.Or(cmd.Context().Err(), readErr)
			}
			return htmlreport.Write(w, outcomes)
		})
		if err = cmp.Or(err, readErr); err != nil {
			return err
		}
		if slices.ContainsFunc(outcomes, func(o *verdict.Outcome) bool { return !o.Result.Valid }) {
			return errNotValid
		}
		return nil
	}
	return cmd
}
