package state

import (
	"context"
	"time"

	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// A watch ends the long computations of a huge system soon after a context does.
type watch struct {
	ctx    context.Context
	lookAt int64 // in steps
	// ended is when the context was first seen to have ended.
	ended  time.Time
	gaveUp bool
}

// grace is how long a state goes on after its context has ended. That lets the callers
// of all but huge systems wrap up their best answer.
const grace = 300 * time.Millisecond

// unknown is the latency of a chain that was given up. It is over every budget.
const unknown = 30 * arith.MaxHyperperiod

// GaveUp reports whether a computation was cut short. From then on, a latency that is
// out of date counts as over every budget, and a core that has changed as overloaded.
func (s *State) GaveUp() bool { return s.watch.gaveUp }

// Patience returns a context that ends a moment after the state's own, for work that
// wraps up an answer.
func (s *State) Patience() (context.Context, context.CancelFunc) {
	return parallel.WithGrace(s.watch.ctx, grace)
}

func (s *State) stopped() bool {
	if s.steps >= s.watch.lookAt {
		s.watch.look(s.steps)
	}
	return s.watch.gaveUp
}

func (w *watch) look(steps int64) {
	const stepsPerLook = 1 << 16
	switch w.lookAt = steps + stepsPerLook; {
	case w.ctx.Err() == nil:
	case w.ended.IsZero():
		w.ended = time.Now()
	default:
		w.gaveUp = time.Since(w.ended) > grace
	}
}
