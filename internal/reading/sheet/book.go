package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/workbook"
	"github.com/jldsynth/jldsynth/system"
)

// ReadWorkbook is like [Read] for the sheets of an .xlsx file.
func ReadWorkbook(f reading.File, unit system.Unit) (*reading.Draft, error) {
	sheets, err := workbook.Read(f.Text)
	if err != nil {
		return nil, inputerr.Place{File: f.Path}.Wrap(err)
	}
	r := newTables()
	// A hidden sheet gives way to a visible one of its kind.
	for _, hidden := range []bool{false, true} {
		for _, s := range sheets {
			if s.Hidden == hidden && len(s.Rows) > 0 {
				r.openSheet(fmt.Sprintf("%s: sheet %.100q", f.Path, s.Name), s)
			}
		}
	}
	return r.read(unit, f.Path, `a sheet "tasks"`)
}

func (r *reader) openSheet(file string, s workbook.Sheet) {
	t, candidates := &table{}, layoutsOf(s.Name)
	for _, row := range s.Rows[:min(len(s.Rows), headerSearch)] {
		t.tryHeader(inputerr.Place{File: file, Line: row.Number}, texts(row.Cells), ',', candidates)
	}
	if t.layout == nil {
		t = nil
	}
	kind, family := kindOf(s.Name)
	switch isTable := t != nil && (t.complete() || t.layout == kind); {
	case t == nil && family == Plain && !s.Hidden:
		r.Problems.Merge(errNoHeader(file, kind), inputerr.Place{})
	case isTable && (!s.Hidden || r.tables[t.layout] == nil):
		if s.Hidden {
			r.Assume("the hidden sheet %.100q is read, since no other gives the %s", s.Name, t.layout.stem)
		}
		r.take(t, r.sheetRows(t, s), "hide the sheet that is no part of it, or join the two")
	case mayHoldChains(s.Name, strings.Join(texts(s.Rows[0].Cells), ","), t):
		r.LeaveUnchecked("the sheet %.100q, which may hold chains", s.Name)
	case NamesInterrupts(s.Name):
		r.LeaveUnchecked("the load of the sheet %.100q, whose interrupts belong among the tasks", s.Name)
	default:
		r.Assume("the sheet %.100q is no part of the system", s.Name)
	}
}

func (r *reader) sheetRows(t *table, s workbook.Sheet) error {
	for _, row := range s.Rows {
		// A title that is merged with the row below it is no value there.
		cells := slices.Clone(row.Cells)
		for i, c := range cells {
			if c.MergedFrom != 0 && c.MergedFrom <= t.header.Line {
				cells[i] = workbook.Cell{}
			}
		}
		before := len(t.rows)
		if err := t.add(row.Number, texts(cells), cells); err != nil {
			return err
		} else if row.Hidden && len(t.rows) > before {
			r.Assume("the hidden rows of the sheet %.100q are read like the others; --exclude leaves out a task or a chain", s.Name)
		}
	}
	return nil
}

func texts(cells []workbook.Cell) []string {
	list := make([]string, len(cells))
	for i, c := range cells {
		list[i] = c.Text
	}
	return list
}

// stored returns a cell as its workbook holds it, or the zero Cell in a CSV file.
func (r row) stored(field string) workbook.Cell {
	if i, ok := r.fields[field]; ok && i < len(r.source) {
		return r.source[i]
	}
	return workbook.Cell{}
}
