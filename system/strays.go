package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

const (
	responseAdvice = `a response time is no WCET, and is worked out here: to hold the task to it, give it as "deadline"`
	bestCaseAdvice = "only the worst case counts, since any job may run for almost no time: remove it"
)

// misplaced advises on fields of a task that look like a slip for "wcet", and are none.
var misplaced = map[string]string{
	"wcrt": responseAdvice, "response_time": responseAdvice, "bcet": bestCaseAdvice, "bcrt": bestCaseAdvice, "acet": bestCaseAdvice,
	"let": `for a logical execution time, set "communication": "let", and give the time as "deadline"`,
}

// reportStrays reports unknown and repeated keys. It is a second pass because
// the name of the subject may come after them.
func (o object) reportStrays() {
	known := inputerr.NewNames("field", o.fields...)
	for key, value := range o.self.Members() {
		if o.problems.Full() {
			return
		}
		if slices.Contains(o.fields, key) {
			if o.get(key) != value {
				o.failAt(value, "", "duplicate field %q: keep one", key)
			}
		} else if advice := misplaced[strings.ToLower(key)]; advice != "" && slices.Contains(o.fields, "wcet") {
			o.failAt(value, "", "unknown field %q: %s", key, advice)
		} else if _, err := known.Find(key); err != nil {
			o.failAt(value, known.Closest(key), "%v", err)
		} else {
			o.failAt(value, strings.TrimSpace(key), "unknown field %q: remove the spaces", key)
		}
	}
}

// unrelated returns one error for a document that has several unknown fields, and
// nothing like "tasks".
func (o object) unrelated() error {
	var keys []string
	tasks := inputerr.NewNames("field", "tasks")
	for key := range o.self.Members() {
		if keys = append(keys, key); tasks.Closest(key) != "" {
			return nil
		}
	}
	if len(o.problems.Problems) < 2 {
		return nil
	}
	return fmt.Errorf(`this is not a system file: it has no "tasks", and its fields are %s`, inputerr.Quote(keys))
}
