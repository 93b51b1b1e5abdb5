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
	"json":  (*kerneltable.Table).WriteJSON,
	"csv":   (*kerneltable.Table).WriteCSV,
	"c":     (*kerneltable.Table).WriteC,
	"oil":   (*kerneltable.Table).WriteOIL,
	"arxml": (*kerneltable.Table).WriteARXML,
}

var formatByExtension = map[string]string{".csv": "csv", ".h": "c", ".oil": "oil", ".arxml": "arxml"}

// scheduleFlags holds the flags of `jld schedule`.
type scheduleFlags struct {
	in                      *input
	format, transform, path string
	tick                    system.Time
	alarms                  bool
}

func newScheduleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schedule FILE...",
		Short: "Export the table for a kernel: JSON, CSV, C, OIL or ARXML",
		Long: `Schedule verifies a system and prints the release and deadline of each job of
one hyperperiod. A kernel that follows the table keeps every JLD and budget with
no locks, for any execution times up to the WCETs.

Under fixed priorities the kernel needs only the releases, and a deadline is the
job's latest finish. The formats oil and arxml then configure an OSEK or AUTOSAR
kernel: tasks, priorities, and a counter and a schedule table for each core.

With --transform paper the table holds the paper's virtual tasks, which are safe
only when every job runs for exactly its WCET.

A system that is not valid gets no table, and the exit status is 1.`,
		Example: `  jld synth system.json --json | jld schedule -
  jld schedule solved.json --format c -o schedule.h
  jld schedule solved.json --tick 100us --alarms -o ecu.oil`,
		Args: cobra.MinimumNArgs(1),
	}
	f := &scheduleFlags{in: addInput(cmd)}
	cmd.Flags().StringVar(&f.format, "format", "", "json, csv, c, oil or arxml (default: by the name after -o, otherwise json)")
	cmd.Flags().Var((*timeValue)(&f.tick), "tick", "`TIME` between ticks of the kernel's counter; nothing is rounded to it (default: the longest that fits the table)")
	cmd.Flags().BoolVar(&f.alarms, "alarms", false, "in oil and arxml, give each task with evenly spaced releases a cyclic alarm")
	cmd.Flags().StringVar(&f.transform, "transform", string(kerneltable.Windows), "windows or paper")
	cmd.Flags().StringVarP(&f.path, "out", "o", "", "write the table to this file")
	cmd.RunE = f.run
	return cmd
}

func (f *scheduleFlags) run(cmd *cobra.Command, paths []string) error {
	f.format = cmp.Or(f.format, formatByExtension[extension(f.path)], "json")
	switch transform := kerneltable.Transform(f.transform); {
	case scheduleFormats[f.format] == nil:
		return fmt.Errorf("unknown format %q: use json, csv or c, or under fixed priorities oil or arxml", f.format)
	case transform != kerneltable.Windows && transform != kerneltable.Paper:
		return fmt.Errorf("unknown transform %q: use windows or paper", f.transform)
	case f.alarms && !f.configuresOS():
		return fmt.Errorf("--format %s has no alarms: use --format oil or arxml", f.format)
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

func (f *scheduleFlags) configuresOS() bool { return f.format == "oil" || f.format == "arxml" }

// write writes the table of each valid system, and says why the others get none.
func (f *scheduleFlags) write(cmd *cobra.Command, w io.Writer, systems []*system.System, named bool) (written int, err error) {
	for i, s := range systems {
		if f.configuresOS() && s.Scheduler != system.FixedPriority {
			return written, kerneltable.ErrNeedsPriorities // Also for a system that is not valid: synth would not help.
		}
		table, err := kerneltable.NewContext(cmd.Context(), s, kerneltable.Transform(f.transform))
		if errors.Is(err, verify.ErrNotValid) {
			name := fmt.Sprintf("%q", s.Name)
			if s.Name == "" {
				name = fmt.Sprint("system ", i+1)
			}
			cmd.PrintErrf("jld: no schedule for %s: %v\nhint: `jld check` shows more, and `jld synth` looks for a way to make it valid\n", name, err)
			continue
		}
		if err == nil && f.tick > 0 {
			err = table.SetTick(f.tick)
		}
		if err != nil {
			return written, err
		}
		table.Named, table.Alarms = named, f.alarms
		if err := scheduleFormats[f.format](table, w); err != nil {
			return written, err
		}
		if f.configuresOS() || f.format == "c" {
			for _, line := range table.Remarks(f.configuresOS()) {
				cmd.PrintErrln(line)
			}
		}
		written++
	}
	return written, nil
}
