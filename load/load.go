// Package load reads systems from files of every supported format: JSON and
// JSONL, YAML, tables, AMALTHEA models and TrustMotion instances. It is apart from
// package system so that a program that reads only JSON links no other parser.
//
// Start with [Systems]. Nothing is guessed silently: what was assumed is in each
// system's Assumptions, and what cannot be modelled is an error that says which
// of the [Options] settles it.
package load

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"

	"github.com/jldsynth/jldsynth/system"
)

// Options complete or change the systems as they are read. Each field is a flag
// of the jld command, has its syntax, and goes by the flag's name in errors.
// Every change is listed in the system's Assumptions.
type Options struct {
	// Unit (--time-unit) is the unit of the times that have none.
	Unit system.Unit
	// Chains (--chain) adds chains: "a,b,c=20ms", or in full
	// "[NAME:]TASK,...[=BUDGET[:KIND][:read|:release]]".
	Chains []string
	// Budgets (--budget) sets budgets: "CHAIN=TIME", with the same endings, or "CHAIN=none".
	Budgets []string
	// WCETs, Periods, Deadlines and Offsets (--wcet and so on) set a time of a
	// task: "TASK=TIME". The task "*" is every task that lacks the value.
	WCETs, Periods, Deadlines, Offsets []string
	// Cores (--core) moves tasks: "TASK=CORE", with "*" as above.
	Cores []string
	// Communication (--communication) is "let" or "implicit" for all tasks, or
	// "TASK=let" for one.
	Communication []string
	// Exclude (--exclude) leaves out the tasks and chains of these names.
	Exclude []string
	// Stdin is what the path "-" reads.
	Stdin io.Reader
	// Scheduler (--scheduler) is "edf" or "fixed-priority", in place of the input's.
	Scheduler string
	// Priorities (--priorities) assigns every task's priority, by the rule
	// "rate-monotonic" or "deadline-monotonic".
	Priorities string
	// Kinds (--kind) is "age", "reaction" or "reduced-reaction" for all chains, or
	// "CHAIN=KIND" for one. From (--from) is "read" or "release" in the same way.
	Kinds, From []string
	// Jitters, Blockings and MaxPeriods (--jitter, --blocking, --max-period) are like WCETs.
	Jitters, Blockings, MaxPeriods []string
	// TaskPriorities (--priority) sets priorities, after Priorities: "TASK=NUMBER".
	TaskPriorities []string
	// Preemptive and Sporadic (--preemptive, --sporadic) are "TASK=yes" or "TASK=no".
	Preemptive, Sporadic []string
	// Weights (--weight) sets the weights of chains: "CHAIN=NUMBER".
	Weights []string
	// DistinctCores (--distinct-cores) keeps cores apart whose names differ only in
	// spelling. Without it they are one core.
	DistinctCores bool
	// KeepOverruns also yields a system in which a WCET is over a deadline. It can be
	// written but not analysed. It is no flag: jld convert sets it.
	KeepOverruns bool
	// Result is as in [system.Reader]. It is no flag.
	Result func(*system.System, json.RawMessage)
}

// Systems streams the systems of files and folders, in order. Each has passed
// [system.System.Validate], but for KeepOverruns. One that cannot be read yields an error that lists
// all its problems, and reading goes on with the next.
//
// A folder is one system, in CSV tables or AMALTHEA files. So are all the .csv
// files among paths together, all the .amxmi files, and each workbook.
func Systems(paths []string, opts Options) iter.Seq2[*system.System, error] {
	return func(yield func(*system.System, error) bool) {
		changes, err := opts.parse()
		if err != nil {
			yield(nil, err)
			return
		}
		l := loader{opts, changes}
		for _, group := range groups(paths) {
			for s, err := range l.read(group) {
				if !yield(s, err) {
					return
				}
			}
		}
	}
}

// System returns the one system of a file or folder.
func System(path string, opts Options) (*system.System, error) {
	var found *system.System
	for s, err := range Systems([]string{path}, opts) {
		if err != nil {
			return nil, err
		} else if found != nil {
			return nil, fmt.Errorf("%s: it holds more than one system", path)
		}
		found = s
	}
	return found, nil
}
