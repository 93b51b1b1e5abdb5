package sheet

import (
	"regexp"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

func (r *reader) tasks() {
	rows := r.withoutTotals(r.rows(taskLayout))
	r.findSuspects(r.tables[taskLayout])
	for _, row := range rows {
		r.task(row)
	}
	r.checkPlaces(rows)
	r.checkCores()
	r.priorities(rows)
	if r.sporadic != nil {
		r.Assume("these tasks are sporadic, with their period as the least distance between arrivals: %s", inputerr.Quote(r.sporadic))
	}
}

func (r *reader) task(row row) {
	t := system.Task{Name: row.name("name"), Core: row.value("core")}
	task := inputerr.Task(len(r.Tasks), t.Name)
	r.Problems.Locate(task, row.place())
	r.checkCells(row, task, nil)
	t.Period, _ = r.time(row, task, "period")
	t.WCET, _ = r.time(row, task, "wcet")
	t.Offset, _ = r.time(row, task, "offset")
	t.Deadline = r.optionalTime(row, task, "deadline")
	if row.value("wcet") == "" && t.Name != "" {
		r.Problems.Add(row.place(), task.Field("wcet"), "it has no WCET, which schedulability depends on: fill in the wcet column or pass %s (%s for all that lack one)",
			reading.Flag("wcet", t.Name+"=TIME"), reading.Flag("wcet", "*=TIME"))
	}
	r.communication(row, task, &t)
	r.activation(row, task, &t)
	r.preemption(row, task, &t)
	t.Blocking = r.delay(row, task, "blocking")
	r.bestCase(row, task, t)
	r.checkUnread(row, task, t)
	r.Tasks = append(r.Tasks, t)
}

// bestCase holds the WCET against the best case, where their units are beyond doubt.
func (r *reader) bestCase(row row, task inputerr.Subject, t system.Task) {
	bcet, _, _ := r.parseTime(row, "bcet") // What is no time proves nothing.
	if t.WCET == 0 {
		r.Prove(t.Name, "wcet", bcet)
	} else if bcet > t.WCET && (r.stated == "" || row.columns[row.fields["bcet"]].unit != "" || letters(row.value("bcet")) != "") {
		r.Prove(t.Name, "wcet", bcet)
		r.Problems.Add(row.place(), task.Field("wcet"), "its bcet of %v is over its wcet of %v: correct the table, or pass %s", bcet, t.WCET, reading.Flag("wcet", t.Name+"=TIME"))
	}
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
	cell := strings.ToLower(row.value("let"))
	if yes, isAnswer := answers[cell]; isAnswer && (letters(cell) != "" || cell == "") {
		t.LET = t.LET || yes
		return
	}
	let := r.optionalTime(row, task, "let")
	if t.Deadline != 0 && t.Deadline < let {
		r.Prove(t.Name, "deadline", t.Deadline)
		r.Problems.Add(row.place(), task.Field("deadline"), "its deadline of %v is under its LET of %v, and a task has only one of the two here: %s keeps the latency, and leaves that deadline unchecked",
			t.Deadline, let, reading.Flag("deadline", t.Name+"="+let.String()))
	}
	t.LET, t.Deadline = true, let
	r.Assume("a task with a time in the let column communicates by LET, and that time is its deadline")
}

// choice returns the one of choices that a cell holds, in any case.
func (r *reader) choice(row row, subject inputerr.Subject, field string, choices ...string) string {
	text := strings.ToLower(row.value(field))
	if _, err := inputerr.NewNames(field, choices...).Find(text); err != nil && text != "" {
		r.Problems.Add(row.place(), subject.Field(field), "%v", err)
	}
	return text
}

var (
	anyCore   = regexp.MustCompile(`(?i)^(any|all|both|auto|global|tbd|unassigned|\?+|\*)$`)
	coreRange = regexp.MustCompile(`^(.*\d)\s*(/|-|–|\.\.|\s|or|and)\s*(\pL*\s?\d+)$`)
)

// checkCores refuses a task with no core beside tasks that have one: it would
// get a core to itself. Several cores in one cell would be taken for a new one.
func (r *reader) checkCores() {
	if !slices.ContainsFunc(r.Tasks, func(t system.Task) bool { return t.Core != "" }) {
		if r.tables[taskLayout].has("core") {
			r.Assume("all tasks share one core, since none names its own")
		}
		return
	}
	var cores reading.Cores
	oneCore := true
	for _, t := range r.Tasks {
		cores.Add(t.Core)
		oneCore = oneCore && t.Core == r.Tasks[0].Core
	}
	for i, t := range r.Tasks {
		cause, ends := "it has no core, while other tasks have one", coreRange.FindStringSubmatch(t.Core)
		// Where no task is on core 0, "0-1" may well be core 1 of processor 0.
		if strings.ContainsAny(t.Core, ",;|+&") || ends != nil && letters(ends[1]) == letters(ends[3]) && len(cores.Like(ends[1]))+len(cores.Like(ends[3])) > 0 {
			cause = "it names several cores, and a task must stay on one"
		} else if t.Core != "" && (!anyCore.MatchString(t.Core) || oneCore) {
			continue
		}
		r.Problems.Add(inputerr.Place{}, inputerr.Task(i, t.Name).Field("core"), "%s: put one in its cell or pass %s", cause, reading.Flag("core", t.Name+"=CORE"))
	}
}
