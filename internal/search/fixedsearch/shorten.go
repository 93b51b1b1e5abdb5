package fixedsearch

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// Shorten returns the layout of a system that repeats much sooner than that of l, or nil
// if l is short enough or there is none. It takes the tasks whose periods do not fit as
// free-running. That allows for any phase, so its tables are schedulable in l as well,
// with latencies that are no longer.
//
// It is complete if it holds the tasks of every budgeted chain, and of one more. If
// not, only the chains that repeat soonest keep their budgets.
func Shorten(l *jobs.Layout, also int) (short *jobs.Layout, complete bool) {
	const fewSlots, leastFactor = 2000, 4
	if l.Slots() < fewSlots {
		return nil, false
	}
	s, own := *l.System, system.Time(1)
	for _, j := range s.JLDs {
		own = arith.LCM(own, j.Hyperperiod)
	}
	for _, w := range s.Windows {
		own = arith.LCM(own, w.Hyperperiod)
	}
	repeats, h := make([]system.Time, len(s.Chains)), own
	var wanted []int
	for i, c := range s.Chains {
		repeats[i] = own
		for _, task := range c.Tasks {
			if !l.Free(task) {
				repeats[i] = arith.LCM(repeats[i], s.Tasks[task].Period)
			}
		}
		if c.Budget > 0 || i == also {
			wanted, h = append(wanted, i), arith.LCM(h, repeats[i])
		}
	}
	if complete = h <= l.Hyperperiod/leastFactor; !complete && len(wanted) > 0 {
		slices.SortStableFunc(wanted, func(a, b int) int { return cmp.Compare(repeats[a], repeats[b]) })
		s.Chains, h = slices.Clone(s.Chains), repeats[wanted[0]]
		for _, i := range wanted {
			if more := arith.LCM(h, repeats[i]); more == h || l.Hyperperiod/more >= max(leastFactor, system.Time(l.Slots()/fewSlots)) {
				h = more
			} else {
				s.Chains[i].Budget = 0
			}
		}
	}
	if h > l.Hyperperiod/leastFactor {
		return nil, false
	}
	s.Tasks = slices.Clone(s.Tasks)
	for i := range s.Tasks {
		if t := &s.Tasks[i]; !t.Sporadic && (l.Free(i) || h%t.Period != 0) {
			t.Sporadic, t.MaxPeriod = true, t.Period
		}
	}
	return jobs.NewLayout(&s), complete
}
