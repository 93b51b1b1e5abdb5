// Package sheet imports a system from CSV files, as spreadsheets save them and
// in the layout of the TORO tool.
//
// Start with [Read]. table.go finds the header, columns.go knows its titles,
// units.go reads columns of units, and numbers.go settles units and decimal marks.
package sheet

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/system"
)

type reader struct {
	*reading.Draft
	notation
	tables map[*layout]*table
	names  *inputerr.Names
}

// IsTable reports whether path has the name of one of a system's tables, such
// as tasks.csv.
func IsTable(path string) bool { return len(layoutsOf(path)) == 1 }

// layoutsOf returns the layouts that a file of this name may have.
func layoutsOf(path string) []*layout {
	for _, l := range layouts {
		if strings.EqualFold(filepath.Base(path), l.stem+".csv") {
			return []*layout{l}
		}
	}
	return layouts
}

// Read imports the tables of one system. unit is the unit of times that have
// none, and may be empty.
func Read(files []reading.File, unit system.Unit) (*reading.Draft, error) {
	r := &reader{Draft: reading.NewDraft(), tables: map[*layout]*table{}}
	for _, f := range files {
		r.open(f)
	}
	if r.tables[taskLayout] == nil {
		if len(r.Problems.Problems) == 0 {
			r.Problems.Add(inputerr.Place{File: filepath.Dir(files[0].Path)}, inputerr.Key{}, "found no table of tasks: add tasks.csv, with the columns %q", taskLayout.example)
		}
		return nil, r.Problems.Err()
	}
	r.settleUnit(unit)
	for _, row := range r.rows(taskLayout) {
		r.task(row)
	}
	r.checkCores()
	r.listUnused()
	r.names = inputerr.NamesOf("task", r.Tasks, func(t system.Task) string { return t.Name })
	chains := r.rows(chainLayout)
	for i, row := range chains {
		if i > 0 {
			r.checkContinuation(chains[i-1], row)
		}
		r.chain(row)
	}
	r.listUnconstrained()
	for _, row := range r.rows(jldLayout) {
		r.jld(row)
	}
	return r.Draft, nil
}

func (r *reader) open(f reading.File) {
	text, assumption := textfile.Repair(f.Text)
	r.Assume("%s", assumption)
	t, err := readTable(f.Path, text, layoutsOf(f.Path)...)
	if err == nil && r.tables[t.layout] != nil {
		err = inputerr.Place{File: f.Path}.Wrap(errors.New("a second table of " + t.layout.stem + ": a system has one; pass each system as a folder"))
	}
	if err != nil {
		r.Problems.Merge(err, inputerr.Place{})
		return
	}
	r.takeUnitColumns(t)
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

// checkWidth refuses a value that has no title above it. It is what a decimal
// comma, or a comma in a name, leaves behind when it is not quoted.
func (r *reader) checkWidth(row row, subject inputerr.Subject, skip []int) {
	for i, cell := range row.cells {
		_, skipped := slices.BinarySearch(skip, i)
		if (i >= len(row.columns) || row.columns[i].title == "") && i > 0 && !isBlank(cell) && !skipped {
			r.Problems.Add(row.place(), subject.Field(""), "%.40q in column %d has no title above it: add one, or put quotes around a cell that holds a %q", cell, i+1, row.delimiter)
			return
		}
	}
}

// listUnused lists the scheduling data that has no part in the analysis.
func (r *reader) listUnused() {
	filled := func(field string) bool {
		return slices.ContainsFunc(r.rows(taskLayout), func(row row) bool { return row.value(field) != "" })
	}
	var schedulers []string
	for _, row := range r.rows(resourceLayout) {
		if name := row.value("scheduler"); name != "" && !slices.Contains(schedulers, name) {
			schedulers = append(schedulers, name)
		}
	}
	if schedulers != nil {
		r.Assume("every core runs preemptive EDF, in place of the model's schedulers (%s) and priorities", inputerr.Quote(schedulers))
	} else if filled("priority") {
		r.Assume("every core runs preemptive EDF, in place of the model's priorities")
	}
	if filled("wcrt") {
		r.Assume("the response times (wcrt) belong to another scheduler and are not used: a job may finish as late as its deadline")
	}
}
