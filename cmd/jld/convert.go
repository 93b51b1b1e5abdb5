package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/system"
)

func newConvertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE...",
		Short: "Turn a model in any format into a system file, or into AMALTHEA",
		Long: `Convert reads JSON, JSONL, YAML, a workbook, a folder of CSV tables, a TrustMotion
instance or an AMALTHEA model, and writes each system as one line of JSON. What it
had to assume goes to standard error, and into the system's "assumptions". A WCET
over its deadline is only a warning here, so that you can correct it in the JSON.

When the output file ends in .amxmi it writes an AMALTHEA model instead, with the
JLDs as sequencing constraints.`,
		Example: `  jld convert model.amxmi -o system.json
  jld convert sheets/ --time-unit ms --chain 'sense,plan,act=20ms'
  jld synth system.json --json | jld convert - -o solved.amxmi`,
		Args: cobra.MinimumNArgs(1),
	}
	in := addInput(cmd)
	path := cmd.Flags().StringP("out", "o", "", "write to this `file`: JSON, or AMALTHEA if it ends in .amxmi")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		toAMALTHEA, check := extension(*path) == ".amxmi", checkSystemFile
		if toAMALTHEA {
			check = checkModelFile
		}
		if err := check(*path, args); err != nil {
			return err
		}
		return writeOutput(cmd, *path, func(w io.Writer) error {
			if !toAMALTHEA {
				in.opts.KeepOverruns = true
				return in.each(args, func(s *system.System) error {
					if err := s.Validate(); err != nil {
						cmd.PrintErrln("warning: " + strings.ReplaceAll(err.Error(), "\n", "\nwarning: "))
					}
					return s.Write(w, nil)
				})
			}
			s, err := in.one(args)
			if err != nil {
				return err
			}
			return amalthea.Write(w, s)
		})
	}
	return cmd
}

// checkModelFile refuses to replace an AMALTHEA file that is an input, by its own
// name or by its folder's.
func checkModelFile(path string, inputs []string) error {
	if _, err := os.Stat(path); err == nil && (isOneOf(path, inputs) || isOneOf(filepath.Dir(path), inputs)) {
		return fmt.Errorf("%s would lose all that a system does not hold, such as its runnables and labels: write to another file", path)
	}
	return nil
}
