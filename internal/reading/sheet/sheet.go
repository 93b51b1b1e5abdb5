// Package sheet imports a system from tables: CSV files as spreadsheets save them, the
// sheets of a workbook, and the layout of the TORO tool.
//
// Start with [Read]. names.go tells tables by their names, csv.go and book.go find
// their rows, columns.go knows their titles, units.go reads columns of units,
// numbers.go settles units and decimal marks, and suspects.go refuses the other columns
// that may change a verdict.
package sheet

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

type reader struct {
	*reading.Draft
	notation
	platform
	tables map[*layout]*table
	names  *inputerr.Names
	// suspects holds the columns of the tasks that are not read.
	suspects []suspect
}

func newTables() *reader {
	return &reader{
		Draft: reading.NewDraft(), tables: map[*layout]*table{},
		platform: platform{schedulers: map[string]string{}, interrupts: map[string]bool{}, coreOf: map[string]string{}},
	}
}

// Read imports the CSV files of one system. unit is the unit of times that have
// none, and may be empty.
func Read(files []reading.File, unit system.Unit) (*reading.Draft, error) {
	r := newTables()
	for _, f := range files {
		r.openCSV(f)
	}
	return r.read(unit, filepath.Dir(files[0].Path), "tasks.csv")
}

// read imports the tables that were taken from path. tasks is the usual name of the first.
func (r *reader) read(unit system.Unit, path, tasks string) (*reading.Draft, error) {
	if r.tables[taskLayout] == nil {
		if len(r.Problems.Problems) == 0 {
			r.Problems.Add(inputerr.Place{File: path}, inputerr.Key{}, "found no table of tasks: add %s, with the columns %q", tasks, taskLayout.example)
		}
		return nil, r.Problems.Err()
	}
	r.settleUnit(unit)
	for _, row := range r.rows(resourceLayout) {
		r.resource(row)
	}
	r.tasks()
	r.names = inputerr.NamesOf("task", r.Tasks, func(t system.Task) string { return t.Name })
	r.chains()
	for _, row := range r.rows(jldLayout) {
		r.jld(row)
	}
	for _, row := range r.rows(windowLayout) {
		r.window(row)
	}
	r.Assume("%s", r.rounded.String())
	r.Finish = r.schedule
	return r.Draft, nil
}

// take adds a table to the system, unless reading it failed. advice is for a second
// table of one kind.
func (r *reader) take(t *table, err error, advice string) {
	if err == nil && r.tables[t.layout] != nil {
		err = fmt.Errorf("%s: a second table of %s, after %s: a system has one; %s", t.header.File, t.layout.stem, r.tables[t.layout].header.File, advice)
	}
	if err != nil {
		r.Problems.Merge(err, inputerr.Place{})
		return
	}
	r.takeUnitColumns(t)
	t.checkStart()
	if r.checkHeader(t) {
		r.tables[t.layout] = t
		r.observe(t)
	}
}

func (r *reader) rows(l *layout) []row {
	if t := r.tables[l]; t != nil {
		return t.rows
	}
	return nil
}

// unfinished matches a formula in place of its value, and a spreadsheet's error values.
var unfinished = regexp.MustCompile(`^(=[^>]|#N/A$|#[A-Z/0]+[!?]$)`)

// checkCells refuses a cell that a spreadsheet has not computed, and a value that has no
// title above it. That is what a decimal comma, or a comma in a name, leaves behind when
// it is not quoted. The columns of a chain's members need no titles.
func (r *reader) checkCells(row row, subject inputerr.Subject, members []int) {
	for i, cell := range row.cells {
		var c column
		if i < len(row.columns) {
			c = row.columns[i]
		}
		if _, isMember := slices.BinarySearch(members, i); c.title == "" && i > 0 && !isBlank(cell) && !isMember {
			r.Problems.Add(row.place(), subject.Field(""), "%.40q in column %d has no title above it: add one, or put quotes around a cell that holds a %q", cell, i+1, row.delimiter)
			return
		} else if !slices.Contains([]string{"", remark, "bcet", "wcrt"}, c.field) && unfinished.MatchString(cell) {
			r.Problems.Add(row.place(), subject.Field(c.field), "%s: %.40q has no value: open the file in a spreadsheet, correct any error, and save it", c.field, cell)
		}
	}
}
