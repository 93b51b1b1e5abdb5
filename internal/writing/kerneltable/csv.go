package kerneltable

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// WriteCSV writes a header and one row for each job. CSV has no place for what
// holds for the whole table, so each row repeats that.
func (t *Table) WriteCSV(w io.Writer) error {
	out, unit := csv.NewWriter(w), t.unit()
	row := []string{"task", "job", "release", "deadline", "core", "communication", "wcet", "execution", "hyperperiod", "time_unit"}
	if err := out.Write(row); err != nil {
		return err
	}
	execution := "up to wcet"
	if t.Transform == Paper {
		execution = "exactly wcet"
	}
	for _, j := range t.Jobs {
		if j.Number == 1 {
			task, communication := t.System.Tasks[j.Task], "implicit"
			if task.LET {
				communication = "let"
			}
			row = []string{asText(task.Name), "", "", "", asText(task.Core), communication,
				task.WCET.In(unit), execution, t.Hyperperiod.In(unit), string(unit)}
		}
		row[1], row[2], row[3] = strconv.FormatInt(j.Number, 10), j.Release.In(unit), j.Deadline.In(unit)
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// asText puts an apostrophe before a name that a spreadsheet would take for a
// formula. A name that starts with an apostrophe gets one too, so that dropping
// one always gives the name back.
func asText(name string) string {
	if strings.IndexAny(strings.TrimLeftFunc(name, unicode.IsSpace), "=+-@'＝＋－＠") == 0 {
		return "'" + name
	}
	return name
}
