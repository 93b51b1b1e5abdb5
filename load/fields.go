package load

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// time returns the time that c sets, or nil when it sets something else.
func (c change) time(t *system.Task) *system.Time {
	return map[string]*system.Time{
		"period": &t.Period, "max-period": &t.MaxPeriod, "wcet": &t.WCET, "deadline": &t.Deadline,
		"offset": &t.Offset, "jitter": &t.Jitter, "blocking": &t.Blocking,
	}[c.flag]
}

// get returns the value that c would replace, as messages show it. It is empty when
// the task has none.
func (c change) get(t *system.Task) string {
	words := func(set bool, yes, no string) string { return map[bool]string{true: yes, false: no}[set] }
	switch c.flag {
	case "core":
		return t.Core
	case "communication":
		return words(t.LET, "let", "implicit")
	case "sporadic":
		return words(t.Sporadic, "yes", "no")
	case "preemptive":
		return words(t.NonPreemptive, "no", "yes")
	case "priority":
		return words(t.HasPriority(), strconv.Itoa(t.Priority), "")
	}
	return words(*c.time(t) != 0, c.time(t).String(), "")
}

// set gives t the value of c. unit is that of a bare number.
func (c change) set(t *system.Task, unit system.Unit) (err error) {
	is := func(word, other string) bool {
		var i int
		i, err = inputerr.NewNames(c.flag, other, word).Find(c.value)
		return i == 1
	}
	switch c.flag {
	case "core":
		t.Core = c.value
	case "communication":
		t.LET = is("let", "implicit")
	case "sporadic":
		if t.Sporadic = is("yes", "no"); !t.Sporadic {
			t.MaxPeriod = 0
		}
	case "preemptive":
		t.NonPreemptive = is("no", "yes")
	case "priority":
		priority, err := strconv.Atoi(c.value)
		if err != nil {
			return fmt.Errorf("%.40q is not a whole number", c.value)
		}
		t.SetPriority(priority)
	default:
		time := c.time(t)
		*time, err = system.ParseTime(c.value, unit)
		if err == nil && (*time < 0 || *time == 0 && c.flag != "offset" && c.flag != "jitter" && c.flag != "blocking") {
			err = errors.New("give a positive time")
		}
	}
	return err
}
