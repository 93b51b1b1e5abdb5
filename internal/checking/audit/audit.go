// Package audit holds everything that the verifier says about a system to the
// oracles. The verifier's tests and the soak test share it.
//
// Start with [Check].
package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// Check returns the verifier's result for s, or an error that names the first
// claim in it that the oracles refute. The seed selects execution times.
func Check(s *system.System, seed uint64) (*verify.Result, error) {
	got, err := verify.Check(s)
	if err != nil {
		return nil, err
	}
	if s.Scheduler == system.FixedPriority && got.Schedulable {
		// The oracle derives no releases, so it is given the verifier's.
		pinned, err := verify.Pin(context.Background(), withBudgets(s, nil), 0)
		if err != nil {
			return got, err
		} else if len(pinned) > 0 && oracle.Check(s).Schedulable {
			return got, fmt.Errorf("the stored table is good, but the verifier moves %v", pinned)
		}
		s = s.WithWindows(pinned)
	}
	want := oracle.Check(s)
	if err := checkVerdict(s, got, want); err != nil || want.Windows == nil {
		return got, err
	}
	w := want.Windows
	for i, bare := range oracle.Check(&system.System{Scheduler: s.Scheduler, Tasks: s.Tasks, Chains: s.Chains}).Latencies {
		if c := got.Chains[i]; c.Unconstrained != bare {
			return got, fmt.Errorf("chain %q: latency %v with no JLDs, want %v", s.Chains[i].Name, c.Unconstrained, bare)
		}
	}
	for i := range s.Chains {
		if err := checkChain(s, w, s.Chains[i], got.Chains[i], want.Latencies[i]); err != nil {
			return got, fmt.Errorf("chain %q: %w", s.Chains[i].Name, err)
		}
	}
	switch {
	case got.Overload != nil:
		return got, checkOverload(s, w, got.Overload)
	case got.Schedulable:
		return got, errors.Join(checkBounds(s, w, got), checkTables(s, w, got, seed))
	}
	return got, nil
}

func checkVerdict(s *system.System, got *verify.Result, want oracle.Verdict) error {
	if s.Scheduler == system.FixedPriority && !want.Schedulable {
		if got.Enforceable != want.Enforceable || got.Schedulable || got.Valid || got.Reason == "" {
			return fmt.Errorf("the verifier says %+v, and the oracle %+v", *got, want)
		}
		return nil
	}
	// The verifier may miss split times that exist. Nothing else may differ.
	schedulable := want.Schedulable && (got.Schedulable || !want.NeedsSplit)
	overloaded := want.Enforceable && !want.Schedulable
	if got.Enforceable != want.Enforceable || got.Schedulable != schedulable || (got.Overload != nil) != overloaded ||
		got.Valid != (schedulable && want.Holds()) || got.Valid != (got.Reason == "") || len(got.Chains) != len(want.Latencies) {
		return fmt.Errorf("the verifier says %+v, and the oracle %+v", *got, want)
	}
	return nil
}

func checkChain(s *system.System, w *oracle.Windows, c system.Chain, got verify.Chain, latency system.Time) error {
	if got.Latency != latency {
		return fmt.Errorf("latency %v, want %v", got.Latency, latency)
	}
	if got.WithinBudget != (c.Budget == 0 || latency <= c.Budget) {
		return fmt.Errorf("WithinBudget is %v for %v of %v", got.WithinBudget, latency, c.Budget)
	}
	var path []oracle.Job
	for _, j := range got.WorstPath {
		if j.Number == 0 && s.FreeRunning()[j.Task] {
			continue
		}
		job := oracle.Job{Task: j.Task, Number: j.Number}
		if r, d := w.Of(job); j.Number < 1 || j.Release != r || j.Deadline != d {
			return fmt.Errorf("the worst path has %+v, whose window is %v to %v", j, r, d)
		}
		path = append(path, job)
	}
	if len(path) < len(c.Tasks) || s.Scheduler != system.EDF {
		return nil
	} else if dp := w.ForwardDP(c); dp != latency {
		return fmt.Errorf("latency %v, but %v by the paper's DP", latency, dp)
	}
	if length, possible := w.PathLatency(c, path); !possible || length != latency {
		return fmt.Errorf("the worst path %v has latency %v, want %v; data can take it: %v", path, length, latency, possible)
	}
	return nil
}

func checkOverload(s *system.System, w *oracle.Windows, o *verify.Overload) error {
	var released system.Time
	for _, t := range s.Tasks {
		at := t.Offset
		if t.Sporadic {
			at = o.Start
		}
		for ; t.Core == o.Core && at < o.End; at += t.Period {
			if at >= o.Start {
				released += t.WCET
			}
		}
	}
	inside := w.Demand(o.Core, o.Start, o.End)
	wholeLoad := (o.End-o.Start)%s.Hyperperiod() == 0 && o.Demand == released
	// Free-running jobs that are out of step with the interval may be left out of it.
	if o.End < o.Start || o.Demand <= o.End-o.Start || o.Demand > inside && !wholeLoad || o.Demand < inside && plain(s) && !wholeLoad {
		return fmt.Errorf("the verifier says %q, and the oracle finds %v of work there", o, inside)
	}
	return nil
}

// Invariant checks that no latency or verdict of s, whose result is want, changes
// when its tasks are renamed or reordered or all its times are scaled.
//
// The search for split times or releases rounds its steps and breaks ties by the times,
// so scaling need not leave its outcome alone.
func Invariant(s *system.System, want *verify.Result, seed uint64) error {
	factor := system.Time(2 + seed%998)
	for _, v := range []struct {
		change string
		s      *system.System
		factor system.Time
	}{{"renaming", oracle.Rename(s, seed), 1}, {"reordering", oracle.Reorder(s, seed), 1}, {"scaling", oracle.Scale(s, factor), factor}} {
		got, err := verify.Check(v.s)
		if err != nil {
			return fmt.Errorf("after %s: %w", v.change, err)
		}
		same := func(a, b verify.Chain) bool {
			return a.Latency == b.Latency*v.factor && a.Unconstrained == b.Unconstrained*v.factor && a.WithinBudget == b.WithinBudget
		}
		if v.factor > 1 && s.Scheduler == system.FixedPriority && len(s.JLDs) > 0 {
			continue
		}
		if got.Enforceable != want.Enforceable || (got.Overload == nil) != (want.Overload == nil) ||
			v.factor == 1 && got.Valid != want.Valid || !slices.EqualFunc(got.Chains, want.Chains, same) {
			return fmt.Errorf("%s changes the result from %+v to %+v", v.change, *want, *got)
		}
	}
	return nil
}

// File returns s as a system file, for the message of a failed test.
func File(s *system.System) string {
	var b strings.Builder
	if err := s.Write(&b, nil); err != nil {
		return fmt.Sprintf("%+v", *s)
	}
	return b.String()
}
