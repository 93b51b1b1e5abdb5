package system

import (
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// Hyperperiod returns the time after which a valid system repeats: the least
// common multiple of its periods and of its JLDs' hyperperiods. It is 0 for nil.
func (s *System) Hyperperiod() Time {
	if s == nil {
		return 0
	}
	h := Time(1)
	for _, t := range s.Tasks {
		h = arith.LCM(h, max(t.Period, 1))
	}
	for _, j := range s.JLDs {
		h = arith.LCM(h, max(j.Hyperperiod, 1))
	}
	return h
}

func (v *validator) jldHyperperiod(jld int, h Time, pred, succ *Task) {
	if h <= 0 || h%pred.Period != 0 || h%succ.Period != 0 {
		v.fail(inputerr.JLD(jld).Field("hyperperiod"), "hyperperiod %v is no common multiple of the periods of %.100q and %.100q: the least is %v",
			h, pred.Name, succ.Name, arith.LCM(pred.Period, succ.Period))
	}
}

// hyperperiod checks the limits on the hyperperiod, its jobs and its
// precedences, over those periods that are not themselves a problem.
func (v *validator) hyperperiod() {
	h := Time(1)
	for _, t := range v.Tasks {
		if usable(t.Period) {
			h = arith.LCM(h, t.Period)
		}
	}
	if excess := v.excess(h); excess != "" {
		v.blame(excess)
		return
	}
	for i, j := range v.JLDs {
		if j.Hyperperiod <= 0 || h%j.Hyperperiod == 0 {
			continue
		}
		longer := arith.LCM(h, j.Hyperperiod)
		if excess := v.excess(longer); excess != "" {
			v.fail(inputerr.JLD(i).Field("hyperperiod"), "with its hyperperiod of %v, %s: use one that divides %v", j.Hyperperiod, excess, h)
			return
		}
		h = longer
	}
	var precedences Time
	for _, j := range v.JLDs {
		if j.Hyperperiod > 0 {
			precedences = arith.SaturatingAdd(precedences, h/j.Hyperperiod)
		}
	}
	if precedences > arith.MaxPrecedences {
		v.fail(inputerr.Key{}, "the JLDs order %d pairs of jobs in the hyperperiod of %v, over the limit of %d precedences", int64(precedences), h, arith.MaxPrecedences)
	}
}

// excess says which limit a system hyperperiod of h breaks, if any.
func (v *validator) excess(h Time) string {
	if h > arith.MaxHyperperiod {
		return fmt.Sprintf("the hyperperiod overflows the limit of %v", Time(arith.MaxHyperperiod))
	}
	var jobs Time
	for _, t := range v.Tasks {
		if usable(t.Period) {
			jobs = arith.SaturatingAdd(jobs, h/t.Period)
		}
	}
	if jobs > arith.MaxJobs {
		return fmt.Sprintf("the hyperperiod of %v holds %d jobs, over the limit of %d", h, int64(jobs), arith.MaxJobs)
	}
	return ""
}

// blame names the periods that cause an excess, at the first task of each.
func (v *validator) blame(excess string) {
	var all []Time
	tasks := map[Time][]string{}
	first := map[Time]inputerr.Subject{}
	for i, t := range v.Tasks {
		if !usable(t.Period) {
			continue
		}
		if tasks[t.Period] == nil {
			first[t.Period] = inputerr.Task(i, t.Name)
		}
		all, tasks[t.Period] = append(all, t.Period), append(tasks[t.Period], t.Name)
	}
	for _, c := range arith.Blame(all, arith.MaxJobs) {
		shared := ""
		if others := tasks[c.Period][1:]; len(others) > 0 {
			shared = ", shared with " + inputerr.Quote(others) + ","
		}
		v.fail(first[c.Period].Field("period"), "%s, and period %s%s is a cause: %s", excess, v.inUnit(c.Period), shared, v.remedy(c.Nearby))
	}
}

func (v *validator) remedy(nearby []Time) string {
	if len(nearby) == 0 {
		return "no period near it would do; bring the shortest and the longest periods closer together"
	}
	texts := make([]string, len(nearby))
	for i, p := range nearby {
		texts[i] = v.inUnit(p)
	}
	return "nearby periods that would do are " + strings.Join(texts, ", ")
}

// inUnit returns t as the system's file would have it.
func (s *System) inUnit(t Time) string {
	unit := s.Unit
	if unit == "" || unit.Duration() == 0 {
		unit = "us"
	}
	return t.In(unit) + " " + string(unit)
}
