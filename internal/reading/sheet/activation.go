package sheet

import (
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

var (
	periodic   = []string{"", "periodic", "cyclic", "timetriggered", "let", "bet", "implicit", "task"}
	interrupts = []string{"interrupt", "isr", "irq"}
	// The period of such a task may well be a mean, and no least distance.
	irregular = []string{"aperiodic", "nonperiodic", "acyclic", "noncyclic", "event", "angle", "crank", "triggered", "async", "irregular", "burst"}
)

// activation reads how the jobs of a task arrive.
func (r *reader) activation(row row, task inputerr.Subject, t *system.Task) {
	word := letters(row.value("activation"))
	says := func(words ...string) bool {
		return slices.ContainsFunc(words, func(part string) bool { return strings.Contains(word, part) })
	}
	t.Jitter = r.delay(row, task, "jitter")
	t.MaxPeriod = r.optionalTime(row, task, "max_period")
	t.Sporadic = r.yes(row, task, "sporadic") || says("sporadic") || t.MaxPeriod != 0 && t.MaxPeriod != t.Period
	r.interrupts[t.Name] = r.yes(row, task, "interrupt") || says(interrupts...)
	switch {
	case t.Sporadic:
	case !slices.Contains(periodic, word) && says(irregular...):
		t.Sporadic = true
		r.Problems.Add(row.place(), task.Field("period"), "it is %.40q, so its period may be a mean: give the least distance between its arrivals with %s, or call it sporadic",
			row.value("activation"), reading.Flag("period", t.Name+"=TIME"))
	case r.interrupts[t.Name]:
		t.Sporadic = row.value("sporadic") == "" && !says("periodic", "cyclic", "timer")
	case !slices.Contains(periodic, word):
		r.Assume("a task is periodic where the column %q says nothing that is known here", row.columns[row.fields["activation"]].title)
	}
	if t.Sporadic {
		r.sporadic = append(r.sporadic, t.Name)
	} else {
		t.MaxPeriod = 0
	}
}

// delay reads a time for which people also write "no".
func (r *reader) delay(row row, task inputerr.Subject, field string) (t system.Time) {
	if yes, isAnswer := answers[strings.ToLower(row.value(field))]; yes || !isAnswer {
		t, _ = r.time(row, task, field)
	}
	return t
}

var answers = map[string]bool{
	"yes": true, "y": true, "true": true, "x": true, "1": true, "ja": true, "wahr": true,
	"no": false, "n": false, "false": false, "0": false, "nein": false, "falsch": false, "": false,
}

// yes reads a cell that says yes or no. An empty one says no.
func (r *reader) yes(row row, subject inputerr.Subject, field string) bool {
	answer, ok := answers[strings.ToLower(row.value(field))]
	if !ok {
		r.Problems.Add(row.place(), subject.Field(field), "%s: expected yes or no, found %.40q", field, row.value(field))
	}
	return answer
}
