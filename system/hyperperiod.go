package system

import (
	"fmt"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// Hyperperiod returns the time after which a valid system's table repeats: the
// least common multiple of the hyperperiods of its JLDs and windows, and of the
// periods of its tasks that are not free-running. It is 0 for nil.
func (s *System) Hyperperiod() Time {
	if s == nil {
		return 0
	}
	h := s.periodsRepeat(s.FreeRunning())
	for _, j := range s.JLDs {
		h = arith.LCM(h, max(j.Hyperperiod, 1))
	}
	for _, w := range s.Windows {
		h = arith.LCM(h, max(w.Hyperperiod, 1))
	}
	return h
}

// FreeRunning reports for each task whether it has no rows in the table, so that
// no JLD or window can name its jobs. That holds for a sporadic task. Where the
// hyperperiod would pass its limit, it also holds for the tasks whose periods are
// to blame: they are analysed as periodic at an unknown phase.
func (s *System) FreeRunning() []bool {
	if s == nil {
		return nil
	}
	free := make([]bool, len(s.Tasks))
	for i := range s.Tasks {
		free[i] = s.Tasks[i].Sporadic
	}
	if s.excess(s.periodsRepeat(free), free) == "" {
		return free
	}
	var periods []Time
	for i := range s.Tasks {
		if p := s.Tasks[i].Period; !free[i] && usable(p) {
			periods = append(periods, p)
		}
	}
	awkward := arith.AwkwardPeriods(periods, arith.MaxJobs)
	for i := range s.Tasks {
		free[i] = free[i] || awkward[s.Tasks[i].Period]
	}
	return free
}

// periodsRepeat returns the least common multiple of the periods in the table. Like
// excess, it passes over those that are themselves a problem.
func (s *System) periodsRepeat(free []bool) Time {
	h := Time(1)
	for i := range s.Tasks {
		if p := s.Tasks[i].Period; !free[i] && usable(p) && h%p != 0 {
			h = arith.LCM(h, p)
		}
	}
	return h
}

// excess says which limit a system hyperperiod of h breaks, if any.
func (s *System) excess(h Time, free []bool) string {
	if h > arith.MaxHyperperiod {
		return fmt.Sprintf("the hyperperiod overflows the limit of %v", Time(arith.MaxHyperperiod))
	}
	var jobs Time
	for i := range s.Tasks {
		if p := s.Tasks[i].Period; !free[i] && usable(p) {
			jobs = arith.SaturatingAdd(jobs, h/p)
		}
	}
	if jobs > arith.MaxJobs {
		return fmt.Sprintf("the hyperperiod of %v holds %d jobs, over the limit of %d", h, int64(jobs), arith.MaxJobs)
	}
	return ""
}

func (v *validator) jldHyperperiod(jld int, h Time, pred, succ *Task) {
	if h <= 0 || h%pred.Period != 0 || h%succ.Period != 0 {
		v.fail(inputerr.JLD(jld).Field("hyperperiod"), "hyperperiod %v is no common multiple of the periods of %.100q and %.100q: the least is %v",
			h, pred.Name, succ.Name, arith.LCM(pred.Period, succ.Period))
	}
}

// hyperperiod checks that the JLDs and windows keep the hyperperiod within its
// limits, and that their own copies in it are.
func (v *validator) hyperperiod() {
	h := v.periodsRepeat(v.free)
	admit := func(subject func(int) inputerr.Subject, i int, repeat Time) bool {
		if repeat <= 0 || h%repeat == 0 {
			return true
		}
		longer := arith.LCM(h, repeat)
		if excess := v.excess(longer, v.free); excess != "" {
			v.fail(subject(i).Field("hyperperiod"), "with its hyperperiod of %v, %s: use one that divides %v", repeat, excess, h)
			return false
		}
		h = longer
		return true
	}
	for i, j := range v.JLDs {
		if !admit(inputerr.JLD, i, j.Hyperperiod) {
			return
		}
	}
	for i, w := range v.Windows {
		if !admit(inputerr.Window, i, w.Hyperperiod) {
			return
		}
	}
	if n := copies(v.JLDs, h, func(j JLD) Time { return j.Hyperperiod }); n > arith.MaxPrecedences {
		v.fail(inputerr.Key{}, "the JLDs order %d pairs of jobs in the hyperperiod of %v, over the limit of %d precedences", n, h, arith.MaxPrecedences)
	}
	if n := copies(v.Windows, h, func(w Window) Time { return w.Hyperperiod }); n > 2*arith.MaxJobs {
		v.fail(inputerr.Key{}, "the windows name %d jobs in the hyperperiod of %v, over the limit of %d", n, h, 2*arith.MaxJobs)
	}
}

// copies returns how often all items together repeat in h.
func copies[T any](items []T, h Time, repeat func(T) Time) (n int64) {
	for _, item := range items {
		if every := repeat(item); every > 0 {
			n = arith.SaturatingAdd(n, int64(h/every))
		}
	}
	return n
}
