package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

// writeOutput calls fill on the file that -o names, or on standard output when
// path is empty or "-". An error leaves the file as it was, and a file that
// cannot be written is found out before fill runs.
func writeOutput(cmd *cobra.Command, path string, fill func(io.Writer) error) error {
	if isStdout(path) {
		return fill(cmd.OutOrStdout())
	}
	return atomicfile.Write(path, fill)
}

func isStdout(path string) bool { return path == "" || path == "-" }

// extension returns that of path, with its dot and in lower case.
func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkSystemFile refuses a path for systems as JSON that is named as another
// format, or that is an input which holds more than the JSON would.
func checkSystemFile(path string, inputs []string) error {
	switch ext := extension(path); {
	case ext == ".amxmi":
		return errors.New("-o writes JSON, not AMALTHEA: end the name in .json, then run `jld convert` on that file with -o NAME.amxmi")
	case slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xml"}, ext):
		return fmt.Errorf("cannot write %s: end the name in .json or .jsonl", ext)
	case ext != ".json" && ext != ".jsonl" && isOneOf(path, inputs):
		return fmt.Errorf("the input %s would be replaced by JSON: write to another file", path)
	case isOneOf(path, inputs) && isImported(path):
		return fmt.Errorf("the input %s is no system file, and would lose all that a system does not hold: write to another file", path)
	}
	return nil
}

// answers holds the flags of a command that gives each system an outcome.
type answers struct {
	in        *input
	json, all bool
	// path is the command's -o, if it has one. That file always gets JSON, and
	// without --json the text still goes to standard output.
	path string
}

// addAnswers registers the input flags, --json and --all on cmd.
func addAnswers(cmd *cobra.Command) *answers {
	a := &answers{in: addInput(cmd)}
	cmd.Flags().BoolVar(&a.json, "json", false, "print each system with its result, as one line of JSON")
	cmd.Flags().BoolVar(&a.all, "all", false, "list every chain, worst path, response time, JLD and window, however many")
	return a
}

// printers returns that of w, which is the file of -o or standard output, and that of
// the text beside a file.
func (a *answers) printers(w io.Writer) []*verdict.Printer {
	text := verdict.Text
	if a.all {
		text = verdict.FullText
	}
	switch {
	case !a.json && a.path == "":
		return []*verdict.Printer{verdict.NewPrinter(w, text)}
	case a.json || isStdout(a.path):
		return []*verdict.Printer{verdict.NewPrinter(w, verdict.JSON)}
	}
	return []*verdict.Printer{verdict.NewPrinter(w, verdict.JSON), verdict.NewPrinter(a.in.cmd.OutOrStdout(), text)}
}

// run calls answer on the systems of paths, on every core, and prints the
// outcomes in input order. It stops at the first error of answer. What it returns
// sets the exit status.
func (a *answers) run(paths []string, answer func(*system.System) (*verdict.Outcome, error)) error {
	if err := checkSystemFile(a.path, paths); err != nil {
		return err
	}
	var printers []*verdict.Printer
	var readErr error
	err := writeOutput(a.in.cmd, a.path, func(w io.Writer) error {
		printers = a.printers(w)
		systems := func(yield func(*system.System, error) bool) {
			readErr = a.in.each(paths, func(s *system.System) error {
				if !yield(s, nil) {
					return io.EOF // Nobody listens any more.
				}
				return nil
			})
		}
		if err := printAll(printers, parallel.TryMap(systems, answer)); err != nil {
			return err
		}
		// The answers around a bad line are worth keeping, but not in place of the
		// input, nor when an interrupt cut it short.
		if printers[0].Printed() == 0 || isOneOf(a.path, paths) || errors.Is(readErr, context.Canceled) {
			return readErr
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case readErr != nil:
		return readErr
	case !printers[0].AllValid():
		return errNotValid
	}
	return nil
}

func printAll(printers []*verdict.Printer, outcomes iter.Seq2[*verdict.Outcome, error]) error {
	for o, err := range outcomes {
		if err != nil {
			return err
		}
		for _, p := range printers {
			if err := p.Print(o); err != nil {
				return err
			}
		}
	}
	for _, p := range printers {
		if err := p.Finish(); err != nil {
			return err
		}
	}
	return nil
}

// isOneOf reports whether path exists and is the same file as one of others.
func isOneOf(path string, others []string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	})
}
