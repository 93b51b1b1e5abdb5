// Package verify decides whether a system is valid: its JLDs are enforceable, its
// scheduler meets every deadline, and every chain is within its budget. It is the
// only code that may call a result valid.
//
// Start with [Check]. It tightens the windows (windows.go), has the scheduler turn
// them into a table (edf.go, fixed.go), and follows each chain back through the
// windows (latency.go). schedule.go exports the table, and headroom.go measures the
// room that it has to spare.
package verify

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// Check verifies s from scratch. It returns an error only when s does not pass
// [system.System.Validate], or its chains hold more jobs than the limit.
func Check(s *system.System) (*Result, error) { return CheckContext(context.Background(), s) }

// CheckContext is [Check], but gives up with the error of ctx when that ends.
func CheckContext(ctx context.Context, s *system.System) (*Result, error) {
	result, p, err := analyse(ctx, s, 1)
	if err != nil {
		return nil, err
	}
	var alone *windows
	if len(s.JLDs)+len(s.Windows) > 0 && len(result.Chains) > 0 {
		alone = schedulerOf(s).alone(newWindows(p.windows.watch, p.windows.Layout, 1))
	}
	for i := range result.Chains {
		if c := &result.Chains[i]; alone == nil {
			c.Unconstrained = c.Latency
		} else {
			c.Unconstrained, _ = alone.latency(s.Chains[i])
		}
	}
	if p.windows.err != nil {
		return nil, p.windows.err
	}
	return result, nil
}

// A scheduler is what differs between the kernels.
type scheduler interface {
	// plan takes enforceable windows, and returns the table that the kernel is to
	// run, and the windows to read latencies from. Those are never smaller than the
	// table's. Where it finds no table, it says why.
	plan(w *windows) (table, bounds *windows, miss *miss)
	// run takes a table, perhaps with other WCETs, and returns the windows that its
	// jobs keep to. It says why if they do not keep the table's deadlines and order.
	run(table *windows) (bounds *windows, miss *miss)
	// share returns a table for w that has more room to spare, if it finds one.
	share(w, table *windows) *windows
	// alone returns the windows to read latencies from, for w without precedences.
	alone(w *windows) *windows
}

func schedulerOf(s *system.System) scheduler {
	if s.Scheduler == system.FixedPriority {
		return fixedPriority{}
	}
	return edf{}
}

// A miss says why windows are not schedulable.
type miss struct {
	reason   string
	overload *Overload
	// task or jld is to blame. The other is -1.
	task, jld int
}

// A plan holds the enforceable windows of a system, and the table for them.
type plan struct{ windows, table *windows }

// analyse returns the verdict but for the unconstrained latencies and, for a
// schedulable system, its plan on a grid.
func analyse(ctx context.Context, s *system.System, tick system.Time) (*Result, plan, error) {
	if ctx == nil {
		return nil, plan{}, errors.New("the context is nil")
	}
	if err := errors.Join(s.Validate(), ctx.Err()); err != nil {
		return nil, plan{}, err
	}
	layout := jobs.NewLayout(s)
	if err := layout.CheckChainJobs(); err != nil {
		return nil, plan{}, err
	}
	w := newWindows(&watch{ctx: ctx}, layout, tick)
	result, table := w.judge(schedulerOf(s))
	if w.err != nil {
		return nil, plan{}, w.err
	}
	return result, plan{w, table}, nil
}

// judge takes nominal windows, constrains them, and returns the verdict and the table.
func (w *windows) judge(kernel scheduler) (*Result, *windows) {
	s := w.System
	result := &Result{Chains: make([]Chain, len(s.Chains))}
	if reason := w.constrain(); reason != "" {
		return &Result{Reason: "the JLDs are not enforceable: " + reason}, nil
	}
	table, bounds, miss := kernel.plan(w)
	result.Enforceable, result.Schedulable = true, miss == nil

	var reasons []string
	for i, c := range s.Chains {
		r := &result.Chains[i]
		latency, sink := bounds.latency(c)
		r.Latency, r.WorstPath = latency, bounds.path(c, sink)
		r.WithinBudget = c.Budget == 0 || latency <= c.Budget
		if !r.WithinBudget {
			reasons = append(reasons, fmt.Sprintf("chain %q has %v %v, over its budget of %v by %v",
				c.Name, c.Kind, latency, c.Budget, latency-c.Budget))
		}
	}
	if miss != nil {
		result.Overload, reasons = miss.overload, append(reasons, miss.reason)
	} else {
		result.Responses = bounds.responses()
	}
	result.Reason = strings.Join(reasons, "; ")
	result.Valid = len(reasons) == 0
	return result, table
}
