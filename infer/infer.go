// Package infer synthesizes JLDs. A method proposes them, and package verify
// alone decides whether the result is valid.
//
// Start with [Synthesize]. options.go lists the methods, and synthesis.go does what
// is common to all. ranking.go scores a
// chain's positions, decode.go adds them one by one, guided.go does so for a whole
// system, and auto.go searches on from there. loop.go is the paper's
// Generate-and-Verify loop. To add a method of your own, implement [Proposer].
package infer

import (
	"context"
	"errors"
	"time"

	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A Proposer is a synthesis method. It need not be right: [Synthesize] verifies
// whatever it proposes.
type Proposer interface {
	// Propose returns JLDs to add to s, which it must not change. When ctx ends
	// it should return the best that it has, and no error.
	Propose(ctx context.Context, s *system.System, opts Options) (Proposal, error)
}

// A Proposal is a method's answer, before it is verified.
type Proposal struct {
	// JLDs are added after the system's own. If they are not enforceable and
	// schedulable together, Synthesize drops some from the end.
	JLDs []system.JLD
	// Windows are added after the system's own. Under fixed priorities they hold the
	// releases that enforce the JLDs; without them, the verifier derives its own.
	Windows []system.Window

	// proof says why no valid set exists. Only this package's methods can prove that.
	proof string
	// conflict holds the chains that the proof is about.
	conflict []int
	// drops explains, under [Options.KeepMost], the missed budgets for which the method
	// has a proof. Only Chain, Cause and Conflict need be set.
	drops []Drop
	// mostWeight, if set, is proven: no table meets a greater weight of budgets.
	mostWeight *float64
	// shortOf says why the method stopped with neither JLDs nor a proof.
	shortOf string
	// budgets, if set, replace the system's, as relaxation describes.
	budgets    []system.Time
	relaxation *Relaxation
	minimum    *Minimum
	// attempts is the number of attempts of a method that works on whole systems.
	attempts int
	// unpruned is the number of precedences before pruning, or 0 if none was pruned.
	unpruned int64
	// chains is set by the methods that make a candidate for each chain.
	chains []ChainResult
}

// Synthesize looks for JLDs that make s valid. It keeps the system's own JLDs and
// does not change s. It returns an error only for a bad system, bad options or a
// failing [Proposer]: when ctx ends or the timeout passes, the result holds the
// best enforceable and schedulable set found so far. Verifying that may take up to a
// second more; after that it is given up, and the result is [Unsolved].
//
// Without a timeout, the result depends only on s and opts. Any number of calls
// may run at once.
func Synthesize(ctx context.Context, s *system.System, opts Options) (*Result, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	if s == nil {
		return nil, errors.New("no system to synthesize JLDs for")
	}
	opts, err := opts.resolve()
	if err != nil {
		return nil, err
	}
	if opts.UsesModel() {
		if opts.Model, err = opts.ModelFor(s); err != nil {
			return nil, err
		}
	}
	if opts.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.Timeout)
		defer cancel()
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := jobs.CheckGrid(s, opts.Tick); err != nil {
		return nil, err
	}
	// An answer found at the last moment is still worth verifying.
	patient, cancel := parallel.WithGrace(ctx, verifyGrace)
	defer cancel()

	run := &synthesis{opts: opts, given: s, patient: patient}
	result, err := run.synthesize(ctx)
	if err != nil && errors.Is(err, patient.Err()) {
		result, err = run.unfinished(), nil
	}
	if err == nil && result.Status == Unsolved && ctx.Err() != nil {
		result.Reason = stopped(ctx) + ": " + result.Reason
	}
	return result, err
}

// verifyGrace is how long verification may go on after the context has ended.
const verifyGrace = time.Second

// stopped says why ctx ended.
func stopped(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "timed out"
	}
	return "interrupted"
}
