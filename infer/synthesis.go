package infer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A synthesis does for one system what is common to all methods: it states the
// question, looks for the proofs that need no search, and has the answer verified.
type synthesis struct {
	opts  Options
	given *system.System
	// patient is the context of verification.
	patient context.Context
	// fallback is the answer that adds nothing, once it is verified.
	fallback *answer
}

func (y *synthesis) synthesize(ctx context.Context) (*Result, error) {
	begun, asked := time.Now(), y.lengthen(y.given)
	if task := slices.IndexFunc(asked.Tasks, func(t system.Task) bool { return t.WCET > t.RelativeDeadline() }); task >= 0 {
		return y.refuse(fmt.Sprintf("task %q runs for longer than its deadline", asked.Tasks[task].Name), true)
	}
	before, err := verify.CheckContext(y.patient, asked)
	if err != nil {
		return nil, err
	}
	if reason, proven := obstacle(asked, before); reason != "" {
		return y.refuse(reason, proven)
	}
	if y.fallback, err = y.verify(y.given, Proposal{}, before); err != nil {
		return nil, err
	}
	if y.fallback.reason == "" && y.opts.Minimize == "" {
		return y.conclude(y.fallback, nil)
	}
	// A large system needs some of its time for verifying the answer.
	if took := time.Since(begun); took > verifyGrace/10 {
		var cancel context.CancelFunc
		ctx, cancel = sooner(ctx, func(time.Duration) time.Duration { return took })
		defer cancel()
	}
	var floors []system.Time
	if y.opts.searches() && !y.opts.Relax {
		floors = floor.OverBudget(ctx, jobs.NewLayout(asked))
	}
	// The exact search under EDF has more to say of such a chain. Elsewhere it is in the way.
	if y.opts.KeepMost || asked.Scheduler == system.FixedPriority {
		asked = withoutBudgets(asked, impossible(explain(asked, floors, nil)))
	}
	proposal, err := y.opts.Proposer.Propose(ctx, asked, y.opts)
	if err != nil {
		return nil, err
	}
	a, err := y.accept(proposal)
	if err != nil {
		return nil, err
	}
	return y.conclude(a, floors)
}

// sooner returns a context that ends before the deadline of ctx, if that has one.
func sooner(ctx context.Context, by func(left time.Duration) time.Duration) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithDeadline(ctx, deadline.Add(-by(time.Until(deadline))))
	}
	return context.WithCancel(ctx)
}

// lengthen returns s with the WCETs that the headroom asks for.
func (y *synthesis) lengthen(s *system.System) *system.System {
	if y.opts.Headroom == 0 {
		return s
	}
	// Headroom is measured in steps of 0.001, so it is asked for in whole steps.
	return jobs.ScaleWCETs(s, 1000+max(int64(math.Ceil(y.opts.Headroom*1000-1e-6)), 1))
}

// obstacle says why no method can help s, whose verdict is check, or is empty. That is
// proven unless it may be owed to taking a periodic task as free-running.
func obstacle(s *system.System, check *verify.Result) (reason string, proven bool) {
	if !check.Enforceable {
		return check.Reason, true
	} else if check.Overload == nil {
		return "", false
	}
	// Synthesis only shrinks windows, so the overload would stay.
	l := jobs.NewLayout(s)
	for core, tasks := range l.FreeOn {
		awkward := slices.IndexFunc(tasks, func(task int) bool { return jldmodel.Awkward(l, task) })
		if awkward >= 0 && s.Tasks[tasks[0]].Core == check.Overload.Core && !l.Overloaded(core) {
			return fmt.Sprintf("%v, if task %q may run at any phase", check.Overload, s.Tasks[tasks[awkward]].Name), false
		}
	}
	return check.Overload.String(), true
}

// refuse returns the given system with a reason why it cannot be made valid.
func (y *synthesis) refuse(reason string, proven bool) (*Result, error) {
	check, err := verify.CheckContext(y.patient, y.given)
	if err != nil {
		return nil, err
	}
	a := &answer{system: y.given.WithJLDs(nil), check: check, reason: y.condition() + reason}
	if proven {
		a.proof = a.reason
	}
	return newResult(a), nil
}

// condition starts a reason that holds only for the longer WCETs of the headroom.
func (y *synthesis) condition() string {
	if y.opts.Headroom == 0 {
		return ""
	}
	return fmt.Sprintf("with WCETs %.6g%% longer, ", 100*y.opts.Headroom)
}

// onGridOf words a proof that holds only on the grid of a tick.
func onGridOf(tick system.Time, proof string) string {
	return fmt.Sprintf("on the grid of the tick, %v, %s", tick, proof)
}

// conclude returns the result for an answer. floors holds those that are over their
// budgets, or is nil.
func (y *synthesis) conclude(a *answer, floors []system.Time) (*Result, error) {
	drops := explain(y.given, floors, a.drops)
	if y.opts.KeepMost && a.schedulable() {
		return y.keepMost(a, drops)
	}
	alone := impossible(drops)
	if len(alone) > 1 || len(alone) == 1 && (a.proof == "" || len(a.conflict) != 1) {
		a.proof, a.conflict = proofAlone(y.given, alone)
		if y.opts.Tick > 0 && slices.ContainsFunc(alone, func(d Drop) bool { return d.Floor == 0 }) {
			a.proof = onGridOf(y.opts.Tick, a.proof)
		}
	}
	if a.proof != "" {
		a.proof = y.condition() + a.proof
	}
	r := newResult(a)
	if r.Status == Infeasible {
		r.Impossible = alone
	}
	return r, nil
}

// keepMost drops the budgets that a schedulable answer misses.
func (y *synthesis) keepMost(a *answer, drops []Drop) (*Result, error) {
	kept := keep(y.given, drops, func(chain int) bool { return a.asked.Chains[chain].WithinBudget })
	if a.mostWeight != nil {
		kept.lower(*a.mostWeight)
	}
	if len(kept.Dropped) > 0 {
		a.system = withoutBudgets(a.system, kept.Dropped)
		a.system.Assumptions = append(slices.Clip(a.system.Assumptions), kept.mark(y.given))
		var err error
		if a.check, err = verify.CheckContext(y.patient, a.system); err != nil {
			return nil, err
		}
		a.reason = a.check.Reason
	}
	r := newResult(a)
	r.Kept = kept
	return r, nil
}

// unfinished returns the result when verification was given up.
func (y *synthesis) unfinished() *Result {
	const reason = "there was no time to verify an answer"
	if y.fallback == nil {
		return newResult(&answer{system: y.given.WithJLDs(nil), check: &verify.Result{Reason: reason}, reason: reason})
	}
	y.fallback.shortOf = reason
	return newResult(y.fallback)
}
