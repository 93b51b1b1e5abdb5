// Package infer synthesizes JLDs. A method proposes them, and package verify
// alone decides whether the result is valid.
//
// Start with [Synthesize]. options.go lists the methods. ranking.go scores a
// chain's positions, decode.go adds them one by one, guided.go does so for a whole
// system, and auto.go searches on from there. loop.go is the paper's
// Generate-and-Verify loop. To add a method of your own, implement [Proposer].
package infer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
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
// best enforceable and schedulable set found so far.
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
	if opts.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.Timeout)
		defer cancel()
	}
	before, err := verify.Check(s)
	if err != nil {
		return nil, err
	}
	switch {
	case before.Valid && opts.Minimize == "":
		return newResult(s, Proposal{}, before), nil
	case !before.Enforceable:
		return newResult(s, Proposal{proof: before.Reason}, before), nil
	case before.Overload != nil:
		// More JLDs only shrink windows, so the overload would stay.
		return newResult(s, Proposal{proof: before.Overload.String()}, before), nil
	}
	proposal, err := opts.Proposer.Propose(ctx, s, opts)
	if err != nil {
		return nil, err
	}
	if proposal.budgets != nil {
		// The mark is in the system, so that a later check or report shows it too.
		s = withBudgets(s, proposal.budgets)
		s.Assumptions = append(slices.Clip(s.Assumptions),
			fmt.Sprintf("the budgets are relaxed: each is %v times the one given", proposal.relaxation.Factor))
		if before, err = verify.Check(s); err != nil {
			return nil, fmt.Errorf("the relaxed budgets: %w", err)
		}
	}
	check, err := verify.Check(s.WithJLDs(proposal.JLDs))
	if err != nil {
		return nil, fmt.Errorf("the proposed JLDs: %w", err)
	}
	if !check.Schedulable {
		proposal.JLDs, check = schedulablePrefix(s, proposal.JLDs, before)
	}
	result := newResult(s, proposal, check)
	if result.Status == Unsolved && ctx.Err() != nil {
		result.Reason = stopped(ctx) + ": " + result.Reason
	}
	return result, nil
}

// schedulablePrefix returns a long prefix of jlds under which s is schedulable,
// and its verdict. It is for jlds that are not schedulable as a whole. check is
// the verdict on s alone.
func schedulablePrefix(s *system.System, jlds []system.JLD, check *verify.Result) ([]system.JLD, *verify.Result) {
	good, bad := 0, len(jlds)
	for bad-good > 1 {
		n := (good + bad) / 2
		if c, err := verify.Check(s.WithJLDs(jlds[:n])); err == nil && c.Schedulable {
			good, check = n, c
		} else {
			bad = n
		}
	}
	return jlds[:good], check
}

// stopped says why ctx ended.
func stopped(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "timed out"
	}
	return "interrupted"
}
