package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/writing/kerneltable"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var scheduleFormats = map[string]func(*kerneltable.Table, io.Writer) error{
	"json": (*kerneltable.Table).WriteJSON,
	"csv":  (*kerneltable.Table).WriteCSV,
	"c":    (*kerneltable.Table).WriteC,
}

var formatByExtension = map[string]string{".csv": "csv", ".h": "c"}

// scheduleFlags holds the flags of `jld schedule`.
type scheduleFlags struct {
	in                      *input
	format, transform, path string
}

func newScheduleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schedule FILE...",
		Short: "Export each job's release and deadline for an EDF kernel",
		Long: `Schedule verifies a system and prints the release and deadline of each job of
one hyperperiod. A kernel that follows the table under EDF keeps every JLD and
budget with no locks, for any execution times up to the WCETs.

With --transform paper the table holds the paper's virtual tasks, which are safe
only when every job runs for exactly its WCET.

A system that is not valid gets no table, and the exit status is 1.`,
		Example: `  jld synth system.json --json | jld schedule -
  jld schedule solved.json --format c -o schedule.h`,
		Args: cobra.MinimumNArgs(1),
	}
	f := &scheduleFlags{in: addInput(cmd)}
	cmd.Flags().StringVar(&f.format, "format", "", "json, csv or c (default: csv for -o NAME.csv, c for -o NAME.h, otherwise json)")
	cmd.Flags().StringVar(&f.transform, "transform", string(kerneltable.Windows), "windows or paper")
	cmd.Flags().StringVarP(&f.path, "out", "o", "", "write the table to this file")
	cmd.RunE = f.run
	return cmd
}

func (f *scheduleFlags) run(cmd *cobra.Command, paths []string) error {
	f.format = cmp.Or(f.format, formatByExtension[extension(f.path)], "json")
	switch transform := kerneltable.Transform(f.transform); {
	case scheduleFormats[f.format] == nil:
		return fmt.Errorf("unknown format %q: use json, csv or c", f.format)
	case transform != kerneltable.Windows && transform != kerneltable.Paper:
		return fmt.Errorf("unknown transform %q: use windows or paper", f.transform)
	case isOneOf(f.path, paths):
		return fmt.Errorf("%s is the input: give -o another name", f.path)
	}
	systems, readErr := f.in.all(paths)
	switch {
	case len(systems) == 0:
		return readErr
	case len(systems) > 1 && f.format != "json":
		return fmt.Errorf("--format %s holds one system, and the input has %d: give one, or use --format json", f.format, len(systems))
	}
	written := 0
	err := writeOutput(cmd, f.path, func(w io.Writer) (err error) {
		if written, err = f.write(cmd, w, systems, len(systems) > 1 || readErr != nil); err == nil && written == 0 {
			return errNotValid // Leave the file as it was.
		}
		return err
	})
	if written > 0 && f.transform == string(kerneltable.Paper) {
		cmd.PrintErrf("jld: the paper's transform assumes that %s\n", kerneltable.PaperAssumption)
	}
	switch {
	case err != nil && !errors.Is(err, errNotValid):
		return err
	case readErr != nil:
		return readErr
	case written < len(systems):
		return errNotValid
	}
	return nil
}

// write writes the table of each valid system, and says why the others get none.
func (f *scheduleFlags) write(cmd *cobra.Command, w io.Writer, systems []*system.System, named bool) (written int, err error) {
	for i, s := range systems {
		if err := cmd.Context().Err(); err != nil {
			return written, err
		}
		table, err := kerneltable.New(s, kerneltable.Transform(f.transform))
		if errors.Is(err, verify.ErrNotValid) {
			name := fmt.Sprintf("%q", s.Name)
			if s.Name == "" {
				name = fmt.Sprint("system ", i+1)
			}
			cmd.PrintErrf("jld: no schedule for %s: %v\nhint: `jld check` shows more, and `jld synth` looks for JLDs that make it valid\n", name, err)
			continue
		}
		if err != nil {
			return written, err
		}
		table.Named = named
		if err := scheduleFormats[f.format](table, w); err != nil {
			return written, err
		}
		written++
	}
	return written, nil
}
