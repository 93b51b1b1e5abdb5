package verdict

import (
	"fmt"
	"slices"
)

// responses writes each task's worst response time, or those nearest their deadlines.
func (t text) responses() {
	tasks, ranked := t.ByResponse(), WordsFor(t.System).Ranked
	if len(tasks) == 0 || !ranked && !t.all {
		return
	}
	more := 0
	if len(tasks) <= mostTasks {
		slices.Sort(tasks)
	} else if !t.all {
		tasks, more = tasks[:leastMargins], len(tasks)-leastMargins
	}
	rows := [][]string{{"task", "", "", "worst response", "deadline"}}
	for _, i := range tasks {
		task := t.System.Tasks[i]
		row := []string{name(task.Name), "", "", t.Result.Responses[i].String(), task.RelativeDeadline().String()}
		if task.Core != "" {
			rows[0][1], row[1] = "core", name(task.Core)
		}
		if ranked {
			rows[0][2], row[2] = "priority", fmt.Sprint(task.Priority)
		}
		rows = append(rows, row)
	}
	t.printf("\n")
	writeTable(t.Buffer, "llrrr", rows)
	if more > 0 {
		t.printf("  and %d more, none nearer its deadline; --all lists them\n", more)
	}
}

// heading writes the first line of a list of n entries, and reports whether they are
// to follow.
func (t text) heading(line string, n int) bool {
	if n > t.limit(mostEntries) {
		t.printf("\n%s; --all lists them\n", line)
		return false
	}
	t.printf("\n%s:\n", line)
	return true
}

func (t text) jlds() {
	s := t.System
	line := fmt.Sprintf("%s, %s a hyperperiod", Count(len(s.JLDs), "JLD"), Count(Precedences(s), "precedence"))
	if t.Method != "" {
		line += fmt.Sprintf(" (method %s)", t.Method)
	}
	if len(s.JLDs) == 0 || !t.heading(line, len(s.JLDs)) {
		return
	}
	var rows [][]string
	for _, j := range s.JLDs {
		rows = append(rows, []string{
			name(s.Tasks[j.Pred].Name), fmt.Sprint("job ", j.PredJob), "before",
			name(s.Tasks[j.Succ].Name), fmt.Sprint("job ", j.SuccJob), fmt.Sprint("every ", j.Hyperperiod),
		})
	}
	writeTable(t.Buffer, "llllll", rows)
}

func (t text) windows() {
	s := t.System
	line := fmt.Sprintf("%s, %s a hyperperiod", Count(len(s.Windows), "window"), Count(Moved(s), "moved release"))
	if len(s.Windows) == 0 || !t.heading(line, len(s.Windows)) {
		return
	}
	var rows [][]string
	for _, m := range Moves(s) {
		row := []string{name(s.Tasks[m.Task].Name), fmt.Sprint("job ", m.Job), "", "", "", fmt.Sprint("every ", m.Hyperperiod)}
		if m.Later() > 0 {
			row[2], row[3] = fmt.Sprint("release at ", m.Release), fmt.Sprintf("(%v later)", m.Later())
		}
		if m.Deadline > 0 {
			row[4] = fmt.Sprint("deadline at ", m.Deadline)
		}
		rows = append(rows, row)
	}
	writeTable(t.Buffer, "llllll", rows)
}
