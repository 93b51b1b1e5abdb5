package amalthea

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// arrivals sets when the jobs of a task arrive.
func (r *reader) arrivals(t *system.Task, process *element, task inputerr.Subject) {
	key := task.Field("period")
	stimuli := r.follow(process, "stimuli", key)
	if len(stimuli) < len(process.ids("stimuli")) {
		return
	}
	err := errors.New("it has no stimulus")
	if len(stimuli) > 1 {
		err = fmt.Errorf("it has several stimuli (%s)", inputerr.Quote(names(stimuli)))
	} else if len(stimuli) == 1 {
		t.Offset = r.time(stimuli[0].first("offset"), task.Field("offset"))
		if cause := r.stimulate(t, stimuli[0], task); cause != "" {
			err = fmt.Errorf("%s (%s %.100q)", cause, stimuli[0].class, stimuli[0].name())
		} else {
			err = nil
		}
	}
	if err != nil {
		flags := reading.Flag("period", t.Name+"=TIME")
		if t.Period, r.irregular[process] = 0, true; !t.Sporadic {
			flags += " " + reading.Flag("sporadic", t.Name+"=yes") + " (without the second it is strictly periodic)"
		}
		r.Problems.Add(process.place, key, "%v, which cannot be modelled: give the shortest distance of its jobs with %s, or leave it out with %s",
			err, flags, reading.Flag("exclude", t.Name))
	}
}

// stimulate gives t the arrivals of a stimulus, or returns why it cannot.
func (r *reader) stimulate(t *system.Task, stimulus *element, task inputerr.Subject) (cause string) {
	key := task.Field("period")
	switch stimulus.class {
	case "PeriodicStimulus":
		t.Period = r.time(stimulus.first("recurrence"), key)
		if r.jitter(t, stimulus, task); r.time(stimulus.first("minDistance"), key) > t.Period {
			return "its least distance is over its recurrence"
		}
		return ""
	case "PeriodicSyntheticStimulus":
		occurrences := slices.Collect(stimulus.all("occurrenceTimes"))
		if len(occurrences) != 1 {
			return fmt.Sprintf("it arrives %d times in each recurrence", len(occurrences))
		}
		t.Period, t.Offset = r.time(stimulus.first("recurrence"), key), t.Offset+r.time(occurrences[0], key)
		return ""
	case "RelativePeriodicStimulus":
		t.Period, t.MaxPeriod, _ = r.timeBounds(stimulus.first("nextOccurrence"), key)
		if t.Period > 0 && t.Period == t.MaxPeriod {
			t.MaxPeriod = 0
			return ""
		}
	case "ArrivalCurveStimulus":
		for entry := range stimulus.all("entries") {
			if entry.attr("numberOfOccurrences") == "2" && t.Period == 0 {
				t.Period, t.MaxPeriod = r.time(entry.first("lowerTimeBorder"), key), r.time(entry.first("upperTimeBorder"), key)
			} else {
				r.note("these tasks may always arrive at the least distance of two jobs, although their arrival curve says more", t.Name)
			}
		}
	case "VariableRateStimulus":
		step := int64(r.time(stimulus.first("step"), key))
		least, most := rateBounds(stimulus.first("occurrencesPerStep"))
		if most != nil && step > 0 {
			t.Period = system.Time(divideUp(step, most))
			if !new(big.Rat).Quo(big.NewRat(step, 1), most).IsInt() {
				t.Period--
			}
		}
		if least != nil && step > 0 {
			t.MaxPeriod = system.Time(divideUp(step, least))
		}
	default:
		return cmp.Or(refusal(stimulus), "it has no stimulus")
	}
	if t.Sporadic = true; t.Period <= 0 {
		return "it is sporadic, with no least distance between jobs"
	}
	return ""
}

// jitter makes the earliest activation the release, and the rest jitter.
func (r *reader) jitter(t *system.Task, stimulus *element, task inputerr.Subject) {
	deviation, key := stimulus.first("jitter"), task.Field("jitter")
	if deviation == nil {
		return
	}
	least, most, bounded := r.timeBounds(deviation, key)
	if !bounded || least > most {
		r.Problems.Add(deviation.place, key, "its stimulus has jitter with no lower and upper bound: give it both, or give the latest activation after the release with %s", reading.Flag("jitter", t.Name+"=TIME"))
		r.Prove(t.Name, "jitter", max(most, 0)-min(least, 0))
		return
	}
	if t.Offset, t.Jitter = t.Offset+least, most-least; t.Offset < 0 && t.Period > 0 && least < 0 {
		t.Offset, r.irregular[r.named[t.Name]] = (t.Offset%t.Period+t.Period)%t.Period, true
	}
	if t.Jitter > 0 {
		r.note("these tasks have jitter, and their deadlines count from the earliest activation", t.Name)
	}
}

// timeBounds returns the bounds of a deviation of time, and whether it has both.
// One that it lacks is zero.
func (r *reader) timeBounds(deviation *element, key inputerr.Key) (least, most system.Time, bounded bool) {
	if deviation.is("TimeConstant") {
		least = r.time(deviation.first("value"), key)
		return least, least, true
	}
	least, most, bounded = math.MaxInt64, math.MinInt64, true
	for _, e := range intervals(deviation) {
		lower, upper := e.first("lowerBound"), e.first("upperBound")
		if least, most = min(least, r.time(lower, key)), max(most, r.time(upper, key)); upper == nil {
			most = math.MaxInt64
		}
		bounded = bounded && lower != nil && upper != nil
	}
	if most == math.MaxInt64 {
		most = 0
	}
	return least, most, bounded
}

// intervals returns the entries of a histogram, or else the deviation itself.
func intervals(deviation *element) []*element {
	if entries := slices.Collect(deviation.all("entries")); entries != nil {
		return entries
	}
	return []*element{deviation}
}

// rateBounds returns the bounds of a continuous deviation, each nil unless positive.
func rateBounds(deviation *element) (least, most *big.Rat) {
	lower, upper := math.Inf(1), 0.0
	for _, e := range intervals(deviation) {
		lower = min(lower, number(cmp.Or(e.attr("lowerBound"), e.attr("value"))))
		upper = max(upper, number(cmp.Or(e.attr("upperBound"), e.attr("value"), "Inf")))
	}
	return positive(fmt.Sprint(lower)), positive(fmt.Sprint(upper))
}
