package amalthea

import (
	"cmp"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// proveRate records what is known of the distances between the jobs of a task with no
// period, so that no flag gives it less load or a shorter wait in silence.
func (r *reader) proveRate(process *element) {
	rate, least := 0.0, system.Time(math.MaxInt64)
	for _, id := range process.ids("stimuli") {
		rate += r.rate(r.index[id], 0)
		least = min(least, cmp.Or(r.closest(r.index[id]), least))
	}
	if rate > 1e-18 && rate < 1 {
		mean := system.Time(math.Round(1 / rate))
		r.Prove(process.name(), "period", min(mean, least))
		r.Prove(process.name(), "max_period", mean)
	}
}

// closest returns the least distance within a burst or a list of occurrences, or 0.
func (r *reader) closest(stimulus *element) system.Time {
	var times []system.Time
	for occurrence := range stimulus.all("occurrenceTimes") {
		times = append(times, r.time(occurrence, inputerr.Key{}))
	}
	slices.Sort(times)
	least := r.time(stimulus.first("occurrenceMinDistance"), inputerr.Key{})
	for i := 1; i < len(times); i++ {
		if gap := times[i] - times[i-1]; gap > 0 && (least == 0 || gap < least) {
			least = gap
		}
	}
	return least
}

// checkWaits refuses a chain that waits for a task whose --period is shorter than the mean
// distance of its jobs. That overstates its load, but understates the wait.
func (r *reader) checkWaits() {
	refused := map[int]bool{}
	for _, c := range r.Chains {
		for place, i := range c.Tasks {
			t := r.Tasks[i]
			key := inputerr.Task(i, t.Name).Field("max_period")
			waits := (c.Kind != system.Age || place < len(c.Tasks)-1) && (c.Kind != system.ReducedReaction || place > 0)
			if mean := r.Proven[key]; waits && c.Budget > 0 && !t.Sporadic && t.Period > 0 && t.Period < mean && !refused[i] {
				refused[i] = true
				r.Problems.Add(r.named[t.Name].place, key, "its jobs may be %v apart on average, so chain %.100q may wait longer for it than its period of %v: give the greatest distance with %s %s",
					mean, c.Name, t.Period, reading.Flag("sporadic", t.Name+"=yes"), reading.Flag("max-period", t.Name+"=TIME"))
			}
		}
	}
}

// rate returns how often a stimulus may fire in a nanosecond, as far as is known.
func (r *reader) rate(stimulus *element, depth int) (rate float64) {
	if stimulus == nil || depth > 8 || !r.step(stimulus, 1+len(stimulus.children), 0) {
		return 0
	}
	recurrence := stimulus.first("recurrence")
	if period, err := system.ParseTime(recurrence.attr("value")+recurrence.attr("unit"), ""); err == nil && period > 0 {
		return max(1, number(stimulus.attr("occurrenceCount")), float64(len(slices.Collect(stimulus.all("occurrenceTimes"))))) / float64(period)
	}
	var causes []point
	for _, p := range r.points[trigger{stimulus, signal}] {
		causes = append(causes, *p)
	}
	for _, id := range stimulus.ids("triggeringEvents") {
		if event := r.index[id]; event != nil {
			found, _ := r.locate(event) // An event that no task fires proves nothing.
			for _, p := range r.points[trigger{event, signal}] {
				found = append(found, *p)
			}
			causes = append(causes, found...)
		}
	}
	for _, p := range causes {
		if period := r.Tasks[p.task].Period; period > 0 {
			rate += 1 / float64(period) / float64(p.every)
			continue
		}
		for _, id := range r.processes[p.task].ids("stimuli") {
			rate += r.rate(r.index[id], depth+1) / float64(p.every)
		}
	}
	return rate / max(1, number(stimulus.first("counter").attr("prescaler")))
}
