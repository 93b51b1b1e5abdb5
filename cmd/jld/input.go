package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/reading/archive"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/load"
	"github.com/jldsynth/jldsynth/system"
)

// errReported ends a command with exit status 2, and adds nothing to the problems
// that it has printed.
var errReported = errors.New("the input could not be read")

// input reads systems for a command, in any format, as its input flags say.
type input struct {
	cmd  *cobra.Command
	opts load.Options
	// result is the "result" field of the system that each is answering, or nil.
	result json.RawMessage
}

// addInput registers the input flags on cmd.
func addInput(cmd *cobra.Command) *input {
	in := &input{cmd: cmd}
	flags, o := cmd.Flags(), &in.opts
	flags.StringVar((*string)(&o.Unit), "time-unit", "", "`UNIT` of input times that have none: ns, us, ms or s (default: ms in CSV, us in JSON and YAML)")
	flags.StringArrayVar(&o.Chains, "chain", nil, "add a `CHAIN` to the input: 'a,b,c=20ms', or 'NAME:a,b,c=20ms:reaction'")
	flags.StringArrayVar(&o.Budgets, "budget", nil, "set a budget of the input: `CHAIN=TIME`, or CHAIN=none")
	flags.StringArrayVar(&o.WCETs, "wcet", nil, "set a WCET of the input: `TASK=TIME`; '*' is every task that has none")
	flags.StringArrayVar(&o.Periods, "period", nil, "set a period of the input: `TASK=TIME`")
	flags.StringArrayVar(&o.Deadlines, "deadline", nil, "set a deadline of the input: `TASK=TIME`")
	flags.StringArrayVar(&o.Offsets, "offset", nil, "set an offset of the input: `TASK=TIME`")
	flags.StringArrayVar(&o.Cores, "core", nil, "put a task of the input on a core: `TASK=CORE`")
	flags.StringArrayVar(&o.Communication, "communication", nil, "`MODE` of the input's tasks: let or implicit; TASK=let for one")
	flags.StringArrayVar(&o.Exclude, "exclude", nil, "leave the tasks and chains of these `NAMES` out of the input")
	flags.StringVar(&o.Scheduler, "scheduler", "", "`SCHEDULER` of every core, in place of the input's: edf or fixed-priority")
	flags.StringVar(&o.Priorities, "priorities", "", "assign all priorities by this `RULE`: rate-monotonic or deadline-monotonic")
	flags.StringArrayVar(&o.Kinds, "kind", nil, "`KIND` of latency that the input's budgets bound: age, reaction or reduced-reaction; CHAIN=KIND for one")
	flags.StringArrayVar(&o.From, "from", nil, "`START` of the input's chains: read or release; CHAIN=release for one")
	flags.StringArrayVar(&o.TaskPriorities, "priority", nil, "set a priority of the input: `TASK=NUMBER`; larger is more urgent")
	flags.StringArrayVar(&o.Jitters, "jitter", nil, "set a jitter of the input: `TASK=TIME`")
	flags.StringArrayVar(&o.Blockings, "blocking", nil, "set a blocking time of the input: `TASK=TIME`")
	flags.StringArrayVar(&o.Preemptive, "preemptive", nil, "say whether a task of the input can be preempted: `TASK=yes` or TASK=no")
	flags.StringArrayVar(&o.Sporadic, "sporadic", nil, "say whether a task of the input is sporadic: `TASK=yes` or TASK=no")
	flags.StringArrayVar(&o.MaxPeriods, "max-period", nil, "set the greatest distance between a sporadic task's arrivals: `TASK=TIME`")
	flags.StringArrayVar(&o.Weights, "weight", nil, "set a chain's importance for --keep-most: `CHAIN=NUMBER`")
	flags.BoolVar(&o.DistinctCores, "distinct-cores", false, "keep cores apart whose names differ only in spelling, such as 'Core 0' and 'core0'")
	o.Result = func(_ *system.System, result json.RawMessage) { in.result = result }
	return in
}

// each calls answer on every system of paths, in order, and stops at its first
// error. A system that cannot be read is reported on standard error at once and
// the others are still answered; each then returns an error for exit status 2.
func (in *input) each(paths []string, answer func(*system.System) error) error {
	in.opts.Stdin = in.cmd.InOrStdin()
	listed := map[string]bool{}
	good, bad := 0, 0
	for s, err := range load.Systems(paths, in.opts) {
		if interrupt := in.cmd.Context().Err(); err != nil && interrupt != nil {
			return interrupt
		} else if err != nil {
			bad++
			in.cmd.PrintErrln("jld: " + strings.ReplaceAll(err.Error(), "\n", "\njld: "))
			continue
		}
		good++
		for _, line := range verdict.Remarks(s) {
			if !listed[line] {
				listed[line] = true
				in.cmd.PrintErrln(line)
			}
		}
		if err := answer(s); err != nil {
			return err
		}
		in.result = nil
	}
	switch {
	case bad == 0:
		return nil
	case good+bad == 1:
		return errReported
	}
	return fmt.Errorf("%d of %d systems could not be read", bad, good+bad)
}

// all returns the systems of paths that can be read, and an error when any cannot.
func (in *input) all(paths []string) ([]*system.System, error) {
	var systems []*system.System
	err := in.each(paths, func(s *system.System) error {
		systems = append(systems, s)
		return nil
	})
	return systems, err
}

// one returns the system of paths, for a command that takes exactly one.
func (in *input) one(paths []string) (*system.System, error) {
	var found *system.System
	err := in.each(paths, func(s *system.System) error {
		if found != nil {
			return fmt.Errorf("%s takes one system, and the input holds more: pass it a single line or file", in.cmd.Name())
		}
		found = s
		return nil
	})
	return found, err
}

// isImported reports whether a file that is named as JSON holds another format.
func isImported(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false // Reading it fails too, and nothing is written.
	}
	defer f.Close()
	in := textfile.NewReader(f)
	if head, _ := in.Peek(4); archive.Is(head) {
		return true
	}
	for _, err := range (system.Reader{File: path}).Read(in) {
		if _, foreign := errors.AsType[*rawjson.ForeignError](err); foreign {
			return true
		}
	}
	return false
}
