package infer

import (
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// An answer is a proposal that the verifier has seen.
type answer struct {
	Proposal
	// system has the proposal's JLDs and windows, and check is the verdict on it.
	system *system.System
	check  *verify.Result
	// asked is the verdict with the longer WCETs of the headroom. It is nil if the
	// table cannot keep to the grid of the tick.
	asked *verify.Result
	// reason says why the answer is not what was asked for, or is empty.
	reason string
}

func (a *answer) schedulable() bool { return a.asked != nil && a.asked.Schedulable }

// accept returns the answer for a proposal, or for as much of it as is schedulable.
func (y *synthesis) accept(p Proposal) (*answer, error) {
	s := y.given
	if len(p.JLDs)+len(p.Windows) == 0 && p.budgets == nil {
		a := *y.fallback
		a.Proposal = p
		return &a, nil
	}
	if p.budgets != nil {
		// The mark is in the system, so that a later check or report shows it too.
		s = withBudgets(s, p.budgets)
		s.Assumptions = append(slices.Clip(s.Assumptions),
			fmt.Sprintf("the budgets are relaxed: each is %v times the one given", p.relaxation.Factor))
	}
	a, err := y.verify(s, p, nil)
	if err != nil || a.schedulable() {
		return a, err
	}
	// Bisect for a long prefix of the JLDs.
	jlds, good, bad := p.JLDs, -1, len(p.JLDs)
	if len(p.Windows) > 0 {
		p.Windows, bad = nil, bad+1
	}
	for bad-good > 1 {
		n := (good + bad + 1) / 2
		p.JLDs = jlds[:n]
		prefix, err := y.verify(s, p, nil)
		if err != nil {
			return nil, err
		} else if prefix.schedulable() || n == 0 {
			good, a = n, prefix
		} else {
			bad = n
		}
	}
	return a, nil
}

// verify returns the answer that adds p to s. asked is the verdict on that with the
// longer WCETs of the headroom, or nil if it is not known yet.
//
// With a tick or headroom the answer stores its whole table, since a later check knows
// of neither. So does one that moves releases under fixed priorities, whatever a later
// release would derive from its JLDs. Nothing is rounded after the verdict.
func (y *synthesis) verify(s *system.System, p Proposal, asked *verify.Result) (a *answer, err error) {
	a = &answer{Proposal: p, system: s.WithJLDs(p.JLDs).WithWindows(p.Windows), asked: asked}
	if y.opts.Tick > 0 || y.opts.Headroom > 0 || s.Scheduler == system.FixedPriority && len(p.JLDs)+len(p.Windows) > 0 {
		table := y.lengthen(a.system.WithJLDs(nil))
		table.Chains = nil
		pinned, err := verify.Pin(y.patient, table, y.opts.Tick)
		if errors.Is(err, verify.ErrNotValid) && y.opts.Tick > 0 {
			a.reason = fmt.Sprintf("%sfound no table on the grid of %v: %v", y.condition(), y.opts.Tick, err)
			a.check, err = verify.CheckContext(y.patient, a.system)
			a.asked = nil
			return a, err
		}
		if err != nil && !errors.Is(err, verify.ErrNotValid) {
			return nil, fmt.Errorf("the proposal: %w", err)
		}
		a.system, a.asked = a.system.WithWindows(pinned), nil
	}
	if a.asked == nil {
		if a.asked, err = verify.CheckContext(y.patient, y.lengthen(a.system)); err != nil {
			return nil, fmt.Errorf("the proposed JLDs: %w", err)
		}
	}
	if a.check = a.asked; y.opts.Headroom > 0 {
		if a.check, err = verify.CheckContext(y.patient, a.system); err != nil {
			return nil, err
		}
	}
	if a.reason = a.check.Reason; !a.asked.Valid {
		a.reason = y.condition() + a.asked.Reason
	}
	return a, nil
}
