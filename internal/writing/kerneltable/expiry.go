package kerneltable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A corePlan says how one core's tasks are activated under fixed priorities.
type corePlan struct {
	name   string
	tasks  []int // all on the core
	alarms []int // the tasks that have a cyclic alarm
	points []expiryPoint
}

// An expiryPoint activates jobs at one time in each hyperperiod.
type expiryPoint struct {
	at system.Time // below the hyperperiod
	// jobs holds indices into Table.Jobs, most urgent first. So a kernel that dispatches
	// after each activation still starts a producer before the consumer that it outranks.
	jobs []int
}

// plans folds the releases into one hyperperiod. A release at or past its end adds a
// job before the task's first. That costs no deadline and no budget, since the verdict
// holds for a table that has always been running.
func (t *Table) plans() []corePlan {
	names, coreOf := t.cores()
	plans, rows := make([]corePlan, len(names)), make([][]int, len(names))
	for task, core := range coreOf {
		p := &plans[core]
		p.name, p.tasks = names[core], append(p.tasks, task)
		if t.hasAlarm(task) {
			p.alarms = append(p.alarms, task)
			continue
		}
		for row := t.first[task]; row < t.first[task+1]; row++ {
			rows[core] = append(rows[core], row)
		}
	}
	at := func(row int) system.Time { return t.Jobs[row].Release % t.Hyperperiod }
	priority := func(row int) int { return t.System.Tasks[t.Jobs[row].Task].Priority }
	for core, rows := range rows {
		slices.SortFunc(rows, func(a, b int) int {
			return cmp.Or(cmp.Compare(at(a), at(b)), cmp.Compare(priority(b), priority(a)), a-b)
		})
		for len(rows) > 0 {
			n := 1
			for n < len(rows) && at(rows[n]) == at(rows[0]) {
				n++
			}
			plans[core].points, rows = append(plans[core].points, expiryPoint{at(rows[0]), rows[:n]}), rows[n:]
		}
	}
	return plans
}

func (t *Table) hasAlarm(task int) bool {
	rows, period := t.rows(task), t.System.Tasks[task].Period
	return t.Alarms && len(rows) > 0 && !slices.ContainsFunc(rows, func(j verify.Job) bool {
		return j.Release != rows[0].Release+system.Time(j.Number-1)*period
	})
}

// Remarks returns, for a table under fixed priorities, the size of each core's part,
// and what the table leaves to the application. osConfig adds what is true only of OIL
// and ARXML.
func (t *Table) Remarks(osConfig bool) (lines []string) {
	if !t.fixed() {
		return nil
	}
	for _, p := range t.plans() {
		line := count(len(p.points), "expiry point")
		if t.Alarms {
			line += " and " + count(len(p.alarms), "alarm")
		}
		if p.name != "" {
			line = "core " + quote(p.name) + ": " + line
		}
		if len(t.Jobs) > 0 {
			line += fmt.Sprintf(" in %v, at a tick of %v", t.Hyperperiod, t.tick)
		}
		lines = append(lines, line)
	}
	note := func(applies func(int, system.Task) bool, text string) {
		var names []string
		for i, task := range t.System.Tasks {
			if applies(i, task) {
				names = append(names, quote(task.Name))
			}
		}
		if len(names) > 4 {
			names = append(names[:3], fmt.Sprint("and ", len(names)-3, " more"))
		}
		if len(names) > 0 {
			lines = append(lines, "note: "+text+": "+strings.Join(names, ", "))
		}
	}
	note(func(i int, _ system.Task) bool { return t.free(i) },
		"the table does not activate a free-running task, so the application must")
	note(func(_ int, task system.Task) bool { return task.LET },
		"the table only activates a LET task: its latencies hold as it is, but fixed instants need the application to copy its data")
	note(func(i int, _ system.Task) bool {
		return !t.free(i) && !t.hasAlarm(i) && t.Jobs[t.first[i+1]-1].Release >= t.Hyperperiod
	}, "a release past the table's end wraps around, so in the first round a task runs before its offset")
	if osConfig && t.renumbered() {
		lines = append(lines, "note: a priority is negative or over 32 bits, so all are renumbered from 1, in the same order")
	}
	return lines
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprint(n, " ", noun, "s")
}
