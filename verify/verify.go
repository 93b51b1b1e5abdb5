// Package verify decides whether a system is valid: its JLDs are enforceable,
// EDF schedules every core, and every chain is within its budget. It is the only
// code that may call a result valid.
//
// Start with [Check]. It tightens the windows (windows.go), follows each chain
// back through them (latency.go), splits the precedences that deadline order
// cannot enforce (split.go), and plays EDF on each core (edf.go).
package verify

import (
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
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
	// Schedulable is set when EDF meets every window on every core.
	Schedulable bool
	// Reason says why the system is not valid.
	Reason string
	// Chains has an entry for each chain of the system. It is nil when the JLDs
	// are not enforceable.
	Chains []Chain
	// Overload is the interval that makes the system unschedulable. It is nil
	// when there is none, which includes a failure to find split times.
	Overload *Overload
}

// A Chain is the latency of one chain, of the kind that the chain asks for.
type Chain struct {
	Latency system.Time
	// Unconstrained is the latency with no JLDs at all.
	Unconstrained system.Time
	// WithinBudget is also set for a chain that has no budget.
	WithinBudget bool
	// WorstPath has one job for each task of the chain, first task first. The
	// latency runs from the first job's release to the deadline of the last job
	// (age) or of the job after it (reaction).
	WorstPath []Job
}

// A Job is one job with its window, in absolute time.
type Job struct {
	// Task is an index into the system's tasks.
	Task int
	// Number counts from 1.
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

// Check verifies s from scratch. It returns an error only when s does not pass
// [system.System.Validate].
func Check(s *system.System) (*Result, error) {
	result, _, err := analyse(s)
	return result, err
}

// analyse returns the verdict and, for a schedulable system, the windows that a
// kernel must enforce.
func analyse(s *system.System) (*Result, *windows, error) {
	if err := s.Validate(); err != nil {
		return nil, nil, err
	}
	layout := jobs.NewLayout(s)
	w := newWindows(layout)
	result := &Result{Chains: make([]Chain, len(s.Chains))}
	for i, c := range s.Chains {
		result.Chains[i].Unconstrained, _ = w.latency(c)
	}
	if reason := w.constrain(); reason != "" {
		return &Result{Reason: "the JLDs are not enforceable: " + reason}, nil, nil
	}
	result.Enforceable = true

	var reasons []string
	for i, c := range s.Chains {
		r := &result.Chains[i]
		latency, sink := w.latency(c)
		r.Latency, r.WorstPath = latency, w.path(c, sink)
		r.WithinBudget = c.Budget == 0 || latency <= c.Budget
		if !r.WithinBudget {
			reasons = append(reasons, fmt.Sprintf("chain %q has %v %v, over its budget of %v by %v",
				c.Name, c.Kind, latency, c.Budget, latency-c.Budget))
		}
	}

	if result.Overload = w.overload(); result.Overload != nil {
		reasons = append(reasons, result.Overload.String())
	} else if w, result.Schedulable = w.split(); !result.Schedulable {
		reasons = append(reasons, "found no split times that enforce the JLDs across cores or under LET and meet every deadline; some may exist")
	}
	result.Reason = strings.Join(reasons, "; ")
	result.Valid = len(reasons) == 0
	return result, w, nil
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
