package verify

import (
	"context"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// Headroom is the room that a valid system's table has to spare.
type Headroom struct {
	// Factor is the greatest factor on all WCETs, in steps of 0.001, at which the table
	// of [Schedule] stays valid. It is at least 1.
	Factor float64
	// At the next step a task misses its deadline, a chain its budget, or a JLD its
	// order. One of these holds its index, and the others -1.
	Task, Chain, JLD int
}

// FindHeadroom returns the headroom of s. Like [Schedule], it verifies s first and
// refuses a system that is not valid. It gives up with the error of ctx when that ends.
func FindHeadroom(ctx context.Context, s *system.System) (*Headroom, error) {
	table, err := tableOf(ctx, s, 1)
	if err != nil {
		return nil, err
	}
	factor, h := table.headroom(schedulerOf(s))
	if table.err != nil {
		return nil, table.err
	}
	h.Factor = float64(factor) / unity
	return &h, nil
}

// unity is a factor of 1, as factors count in thousandths.
const unity = 1000

// headroom returns the greatest factor at which a valid table stays so, and what
// limits it. Longer WCETs never mend a table, so it can bisect.
func (w *windows) headroom(kernel scheduler) (factor int64, limit Headroom) {
	low, high := int64(unity), int64(math.MaxInt64/2)
	for task := range w.System.Tasks {
		if most := w.fits(task); most < high-1 {
			high, limit = most+1, Headroom{Task: task, Chain: -1, JLD: -1}
		}
	}
	// A guess is often right, and the step after it shows that. Bisection finishes the
	// work where the guesses do not.
	guess := high - 1
	for core := range w.Cores {
		guess = int64(min(float64(guess), unity/w.Load(core)))
	}
	for guesses := 8; high-low > 1 && !w.stopped(); guesses-- {
		if guesses <= 0 || guess < low || guess >= high {
			guess, guesses = (low+high)/2, 0
		}
		factor := max(guess, low+1)
		blamed, over, ok := w.scaled(factor).holds(kernel)
		if guess = -1; ok {
			low, guess = factor, factor+1
			guesses = min(guesses, 2)
		} else if high, limit = factor, blamed; over != nil {
			guess = min(int64(float64(factor)*float64(over.End-over.Start)/float64(over.Demand)), factor-1)
		}
	}
	return low, limit
}

// fits returns the greatest factor at which each job of task fits in its own window.
func (w *windows) fits(task int) int64 {
	t := &w.System.Tasks[task]
	room := t.RelativeDeadline()
	for j := range w.Count(task) {
		r, d := w.window(task, j)
		room = min(room, d-r)
	}
	return int64((room - t.Jitter) * unity / t.WCET)
}

// holds reports whether a table is valid, given that it is with shorter WCETs. If
// not, it returns what is to blame, and any overloaded interval.
func (w *windows) holds(kernel scheduler) (blamed Headroom, over *Overload, ok bool) {
	bounds, m := kernel.run(w)
	if m != nil {
		return Headroom{Task: m.task, Chain: -1, JLD: m.jld}, m.overload, false
	}
	if bounds == w {
		return Headroom{}, nil, true // The latencies do not depend on the WCETs.
	}
	chain := slices.IndexFunc(w.System.Chains, func(c system.Chain) bool {
		latency, _ := bounds.latency(c)
		return c.Budget != 0 && latency > c.Budget
	})
	return Headroom{Task: -1, Chain: chain, JLD: -1}, nil, chain < 0
}

// scaled returns the same windows for WCETs that are longer by a factor.
func (w *windows) scaled(factor int64) *windows {
	s, layout := *w, *w.Layout
	layout.System = jobs.ScaleWCETs(w.System, factor)
	s.Layout = &layout
	return &s
}
