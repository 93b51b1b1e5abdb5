package kerneltable

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
)

// WriteJSON writes the table as one line. It streams, since a table may have
// millions of jobs.
func (t *Table) WriteJSON(w io.Writer) error {
	b, unit := bufio.NewWriter(w), t.unit()
	fmt.Fprint(b, "{")
	if t.Named {
		fmt.Fprintf(b, `"name":%s,`, jsonString(t.System.Name))
	}
	fmt.Fprintf(b, `"time_unit":"%s","hyperperiod":%s,`, unit, t.Hyperperiod.In(unit))
	if t.Transform == Paper {
		fmt.Fprintf(b, `"transform":"%s","assumption":%s,`, Paper, jsonString(PaperAssumption))
	}
	fmt.Fprint(b, `"jobs":[`)
	var name, rest, comma string
	for _, j := range t.Jobs {
		if j.Number == 1 {
			name, rest = jsonString(t.System.Tasks[j.Task].Name), t.optionalFields(j.Task)
		}
		fmt.Fprintf(b, `%s{"task":%s,"job":%d,"release":%s,"deadline":%s%s}`,
			comma, name, j.Number, j.Release.In(unit), j.Deadline.In(unit), rest)
		comma = ","
	}
	fmt.Fprint(b, "]}\n")
	return b.Flush()
}

// optionalFields returns the fields that only some tasks' jobs have.
func (t *Table) optionalFields(index int) (fields string) {
	task := t.System.Tasks[index]
	if task.Core != "" {
		fields += `,"core":` + jsonString(task.Core)
	}
	if task.LET {
		fields += `,"communication":"let"`
	}
	if t.Transform == Paper {
		fields += `,"wcet":` + task.WCET.In(t.unit())
	}
	return fields
}

func jsonString(s string) string {
	quoted, _ := json.Marshal(s) // Every string has an encoding.
	return string(quoted)
}
