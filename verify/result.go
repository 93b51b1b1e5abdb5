package verify

import (
	"fmt"

	"github.com/jldsynth/jldsynth/system"
)

// A Result is the verdict on a system under its JLDs.
type Result struct {
	// Valid is set when the JLDs are enforceable and schedulable and every
	// chain is within its budget.
	Valid bool
	// Enforceable is set when the precedences have no cycle and leave every job
	// a window as long as its WCET.
	Enforceable bool
	// Schedulable is set when the scheduler meets every deadline on every core, in a
	// table that enforces the JLDs.
	Schedulable bool
	// Reason says why the system is not valid.
	Reason string
	// Chains has an entry for each chain of the system. It is nil when the JLDs
	// are not enforceable. The latencies take it that every deadline is met.
	Chains []Chain
	// Overload is the interval that makes the system unschedulable. It is nil
	// when there is none, which includes a failure to find split times, and a miss
	// that is owed to fixed priorities.
	Overload *Overload
	// Responses holds, for each task, the longest time from a nominal release or an
	// arrival to the job's output. It is nil when the system is not schedulable.
	Responses []system.Time
}

// A Chain is the latency of one chain, of the kind that the chain asks for.
type Chain struct {
	Latency system.Time
	// Unconstrained is the latency with no JLDs and no stored windows.
	Unconstrained system.Time
	// WithinBudget is also set for a chain that has no budget.
	WithinBudget bool
	// WorstPath has one job for each task of the chain, first task first. The
	// latency runs from the first job's release to the deadline of the last job
	// (age) or of the job after it (reaction). A reduced reaction time starts at the
	// job after the first, and a chain from the release at the nominal release.
	WorstPath []Job
}

// A Job is one job with its window, in absolute time.
type Job struct {
	// Task is an index into the system's tasks.
	Task int
	// Number counts from 1. It is 0 for a job of a free-running task, whose window
	// then starts at its arrival.
	Number            int64
	Release, Deadline system.Time
}

// An Overload is an interval of one core that holds more work than fits.
type Overload struct {
	Core       string
	Start, End system.Time
	// Demand is the total WCET of the jobs whose windows lie in the interval.
	// For a load over 1 it may instead be that of the jobs released in it.
	Demand system.Time
}

// String describes the overload in a sentence.
func (o *Overload) String() string {
	core := "the core"
	if o.Core != "" {
		core = fmt.Sprintf("core %q", o.Core)
	}
	return fmt.Sprintf("%s is overloaded: %v of work must run in the %v from %v to %v",
		core, o.Demand, o.End-o.Start, o.Start, o.End)
}
