package verdict

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// Remarks returns what the user should know of a system before its answer.
func Remarks(s *system.System) (lines []string) {
	for _, text := range Assumptions(s) {
		lines = append(lines, "assumed: "+text)
	}
	if len(s.Chains) == 0 {
		lines = append(lines, "note: a system has no chains, so only its schedulability counts; --chain 'a,b,c=20ms' adds one")
	}
	return append(lines, slowPeriods(s)...)
}

// Assumptions returns those of s, and those that its analysis adds.
func Assumptions(s *system.System) []string {
	texts, seen := slices.Clone(s.Assumptions), map[system.Time]bool{}
	for i, free := range s.FreeRunning() {
		if t := s.Tasks[i]; free && !t.Sporadic && !seen[t.Period] {
			seen[t.Period] = true
			texts = append(texts, fmt.Sprintf("tasks of period %v are free-running, at an unknown phase and with no rows in the table, since the hyperperiod would pass its limit", t.Period))
		}
	}
	return texts
}

// slowPeriods names the periods that blow up a hyperperiod which is still within
// the limits, where a change would save nine jobs in ten.
func slowPeriods(s *system.System) (lines []string) {
	const manyJobs = 100_000
	total := jobs.Total(s)
	if total < manyJobs {
		return nil
	}
	var all []system.Time
	for i, free := range s.FreeRunning() {
		if !free {
			all = append(all, s.Tasks[i].Period)
		}
	}
	for _, c := range arith.Blame(all, system.Time(total/10)) {
		if len(c.Nearby) > 0 {
			lines = append(lines, fmt.Sprintf("note: period %v stretches the hyperperiod to %v, with %d jobs; a nearby period such as %v would be far quicker to analyse",
				c.Period, s.Hyperperiod(), total, c.Nearby[0]))
		}
	}
	return lines
}
