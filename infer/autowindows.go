package infer

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/internal/search/bisect"
	"github.com/jldsynth/jldsynth/system"
)

// quickSteps is the effort of a first try with JLDs alone, where windows are free too.
const quickSteps = 10_000_000

// either looks for JLDs alone and for free windows at the same time, so that allowing
// windows loses no answer.
//
// The search for windows has the last word if it decides the system, so that without
// a timeout the answer does not depend on which ends first.
func (a *auto) either(ctx context.Context) Proposal {
	s := a.search.Best.System
	searching, stop := a.reserve(ctx)
	defer stop()
	if a.start(searching) {
		return a.finish(ctx)
	}
	opts := a.opts
	opts.Windows, opts.Observer = false, nil
	byJLDs := make(chan *Proposal, 1)
	rival, dismiss := context.WithCancel(ctx)
	go func() {
		defer close(byJLDs)
		if a.refuted {
			return
		}
		if b, _ := newAuto(rival, s, opts); b != nil && (b.start(rival) || b.solves(rival, math.MaxInt64)) {
			if opts.Timeout > 0 {
				stop()
			}
			b.search.FreeWindows(1, opts.Seed)
			p := b.finish(rival)
			byJLDs <- &p
		}
	}()
	defer func() { dismiss(); <-byJLDs }()
	if !a.meet(searching) && a.proof == "" {
		if p := <-byJLDs; p != nil {
			return *p
		}
	}
	dismiss()
	return a.finish(ctx)
}

// solves reports whether the search meets every budget within some steps.
func (a *auto) solves(ctx context.Context, steps int64) bool {
	outcome := a.search.Probe(ctx, a.limits, steps)
	a.refuted = outcome == bisect.Refuted
	return outcome == bisect.Met
}

// startWindows makes a quick try with JLDs alone, and then sets the windows free. It
// reports whether every budget is met.
func (a *auto) startWindows(ctx context.Context) (met bool) {
	// Across cores, a JLD is only a costly way to a split time.
	if a.search.Small() || !a.crossesCores() {
		quick := ctx
		if a.opts.Timeout > 0 {
			var cancel context.CancelFunc
			quick, cancel = context.WithTimeout(ctx, a.opts.Timeout/4)
			defer cancel()
		}
		met = a.attempt(quick, a.opts.Attempts) || a.solves(quick, quickSteps)
	}
	// With no timeout, the result must not depend on the machine.
	walkers := 2
	if a.opts.Timeout > 0 {
		walkers = min(runtime.GOMAXPROCS(0), 8)
	}
	a.search.FreeWindows(walkers, a.opts.Seed)
	return met
}

// crossesCores reports whether some neighbours in a chain would need a split time.
func (a *auto) crossesCores() bool {
	l := a.search.Best.Layout
	return slices.ContainsFunc(l.System.Chains, func(c system.Chain) bool {
		return slices.ContainsFunc(c.Tasks, func(task int) bool { return l.NeedsSplit(c.Tasks[0], task) })
	})
}

// reserve returns a context that ends soon enough to leave time for widening windows.
func (a *auto) reserve(ctx context.Context) (context.Context, context.CancelFunc) {
	if !a.opts.Windows {
		return context.WithCancel(ctx)
	}
	return sooner(ctx, func(left time.Duration) time.Duration { return min(left/32, time.Second) })
}
