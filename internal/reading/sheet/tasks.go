package sheet

import (
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

var totals = []string{"total", "totals", "sum"}

func (r *reader) task(row row) {
	t := system.Task{Name: row.name("name"), Core: row.value("core")}
	if slices.Contains(totals, strings.ToLower(t.Name)) {
		if row.value("period") == "" {
			r.Assume("the row %q is a total, and not a task", t.Name)
			return
		}
		r.Assume("the row %q is a task, since it has a period; if it is a total, pass %s", t.Name, reading.Flag("exclude", t.Name))
	}
	task := inputerr.Task(len(r.Tasks), t.Name)
	r.Problems.Locate(task, row.place())
	r.checkWidth(row, task, nil)
	t.Period, _ = r.time(row, task, "period")
	t.WCET, _ = r.time(row, task, "wcet")
	t.Offset, _ = r.time(row, task, "offset")
	t.Deadline = r.optionalTime(row, task, "deadline")
	if row.value("wcet") == "" && t.Name != "" {
		r.Problems.Add(row.place(), task.Field("wcet"), "it has no WCET, which schedulability depends on: fill in the wcet column or pass %s (%s for all that lack one)",
			reading.Flag("wcet", t.Name+"=TIME"), reading.Flag("wcet", "*=TIME"))
	}
	r.communication(row, task, &t)
	r.checkPeriodic(row, task)
	r.Tasks = append(r.Tasks, t)
}

// optionalTime refuses a zero, which in memory stands for none.
func (r *reader) optionalTime(row row, subject inputerr.Subject, field string) system.Time {
	t, ok := r.time(row, subject, field)
	if ok && t == 0 {
		r.Problems.Add(row.place(), subject.Field(field), "%s is zero: give a positive time, or leave the cell empty", field)
	}
	return t
}

// communication reads our column of that name, and TORO's "let": the logical
// execution time, which is the length of the task's window.
func (r *reader) communication(row row, task inputerr.Subject, t *system.Task) {
	t.LET = r.choice(row, task, "communication", "implicit", "let") == "let" || strings.EqualFold(row.value("activation"), "let")
	switch strings.ToLower(row.value("let")) {
	case "", "no", "false":
	case "yes", "true", "x":
		t.LET = true
	default:
		t.LET = true
		if let := r.optionalTime(row, task, "let"); t.Deadline == 0 || let < t.Deadline {
			t.Deadline = let
		}
		r.Assume("a task with a time in the let column communicates by LET, and that time is its deadline")
	}
}

// choice returns the one of choices that a cell holds, in any case.
func (r *reader) choice(row row, subject inputerr.Subject, field string, choices ...string) string {
	text := strings.ToLower(row.value(field))
	if _, err := inputerr.NewNames(field, choices...).Find(text); err != nil && text != "" {
		r.Problems.Add(row.place(), subject.Field(field), "%v", err)
	}
	return text
}

var notPeriodic = []string{"sporadic", "aperiodic", "event", "interrupt", "isr", "angle", "triggered"}

func (r *reader) checkPeriodic(row row, task inputerr.Subject) {
	activation := strings.ToLower(row.value("activation"))
	var cause string
	switch {
	case strings.ContainsAny(row.value("jitter"), "123456789"):
		cause = "it has release jitter"
	case slices.Contains([]string{"", "periodic", "cyclic", "timetriggered", "let", "bet", "implicit"}, letters(activation)):
		return
	case slices.ContainsFunc(notPeriodic, func(word string) bool { return strings.Contains(activation, word) }):
		cause = "it is " + inputerr.Quote([]string{activation})
	default:
		r.Assume("every task is periodic, whatever the column %q says", row.columns[row.fields["activation"]].title)
		return
	}
	r.Problems.Add(row.place(), task.Field("period"), "%s, and only strictly periodic tasks can be modelled: treat it as one with %s, or leave it out with %s",
		cause, reading.Flag("period", task.Name+"=TIME"), reading.Flag("exclude", task.Name))
}

// checkCores refuses a task with no core beside tasks that have one: it would
// get a core to itself. Several cores in one cell would be taken for a new one.
func (r *reader) checkCores() {
	if !slices.ContainsFunc(r.Tasks, func(t system.Task) bool { return t.Core != "" }) {
		if r.tables[taskLayout].has("core") {
			r.Assume("all tasks share one core, since none names its own")
		}
		return
	}
	for i, t := range r.Tasks {
		cause := "it has no core, while other tasks have one"
		if strings.ContainsAny(t.Core, ",;|+&") {
			cause = "it names several cores, and a task must stay on one"
		} else if t.Core != "" {
			continue
		}
		r.Problems.Add(inputerr.Place{}, inputerr.Task(i, t.Name).Field("core"), "%s: put one in its cell or pass %s", cause, reading.Flag("core", t.Name+"=CORE"))
	}
}
