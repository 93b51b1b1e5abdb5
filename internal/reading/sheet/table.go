package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/internal/reading/workbook"
)

const (
	// headerSearch is how many rows of title and notes may stand above a header.
	headerSearch = 50
	// maxColumns is as wide as a spreadsheet gets.
	maxColumns = 16_384
)

// A table is one CSV file or one sheet, below its header.
type table struct {
	layout    *layout
	delimiter rune
	// header is where the columns are named.
	header  inputerr.Place
	titles  []string
	columns []column
	// fields gives the first column of each field.
	fields map[string]int
	rows   []row
}

type row struct {
	*table
	line  int
	cells []string
	// source holds the cells as a workbook stores them.
	source []workbook.Cell
}

func (r row) place() inputerr.Place { return inputerr.Place{File: r.header.File, Line: r.line} }

func (t *table) has(field string) bool {
	_, ok := t.fields[field]
	return ok
}

// name returns a cell as it is written.
func (r row) name(field string) string {
	if i, ok := r.fields[field]; ok && i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// value returns a cell, or "" for the usual ways to say that there is none.
func (r row) value(field string) string {
	if text := r.name(field); !isBlank(text) {
		return text
	}
	return ""
}

// cell is value for a column that may have no field.
func (r row) cell(column int) string {
	if column < len(r.cells) && !isBlank(r.cells[column]) {
		return r.cells[column]
	}
	return ""
}

var blanks = []string{"", "-", "–", "—", "n/a", "na", "n.a.", "none", "null", "unknown"}

func isBlank(cell string) bool { return slices.Contains(blanks, strings.ToLower(cell)) }

// tryHeader takes a row as the header, if it names more columns of one of the layouts
// than any row before it.
func (t *table) tryHeader(place inputerr.Place, cells []string, delimiter rune, layouts []*layout) {
	for _, l := range layouts {
		columns, fields := l.columns(cells[:min(len(cells), maxColumns)])
		// A row of letters alone is more likely a chain through tasks b, c and d.
		if len(fields) > max(len(t.fields), 1) && slices.ContainsFunc(columns, func(c column) bool { return c.field != "" && len(c.title) > 1 }) {
			*t = table{layout: l, delimiter: delimiter, header: place, columns: columns, fields: fields}
		}
	}
}

func errNoHeader(file string, l *layout) error {
	return inputerr.Place{File: file}.Wrap(fmt.Errorf("found no header: one of the first rows must name the columns, such as %q", l.example))
}

// complete reports whether the header has the columns by which a table is known
// without its name.
func (t *table) complete() bool {
	return !slices.ContainsFunc(t.layout.telling, func(field string) bool { return !t.has(field) })
}

// add keeps a row below the header, but for empty ones, comments and repeats of the header.
func (t *table) add(line int, record []string, source []workbook.Cell) error {
	switch cells := trim(record); {
	case line == t.header.Line:
		t.titles = cells
	case line < t.header.Line, len(cells) == 0, slices.Equal(cells, t.titles):
	case len(cells) == 1 && strings.HasPrefix(cells[0], "#"):
	case len(t.rows) == 0 && t.takeUnits(cells):
	case len(t.rows) == t.layout.maxRows:
		return inputerr.Place{File: t.header.File}.Wrap(fmt.Errorf("more %s than the limit of %d", t.layout.stem, t.layout.maxRows))
	default:
		t.rows = append(t.rows, row{t, line, cells, source})
	}
	return nil
}

// takeUnits reports whether a row holds nothing but units, and if so gives them
// to the columns above it.
func (t *table) takeUnits(cells []string) bool {
	columns := slices.Clone(t.columns)
	for i, cell := range cells {
		if isBlank(cell) {
			continue
		}
		unit := t.layout.column("time " + cell).unit
		if unit == "" || i >= len(columns) || columns[i].field == "name" || columns[i].field == "tasks" {
			return false
		}
		columns[i].unit = unit
	}
	t.columns = columns
	return true
}

// trim returns the cells without the spaces around them, up to the last one that
// is not empty.
func trim(record []string) []string {
	for len(record) > 0 && clean(record[len(record)-1]) == "" {
		record = record[:len(record)-1]
	}
	cells := make([]string, len(record))
	for i, cell := range record {
		cells[i] = clean(cell)
	}
	return cells
}

func clean(cell string) string {
	return strings.TrimSpace(strings.Trim(cell, "\x1a\u200b"+textfile.BOM))
}
