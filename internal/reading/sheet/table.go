package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

const (
	// headerSearch is how many rows of title and notes may stand above a header.
	headerSearch = 50
	// maxColumns is as wide as a spreadsheet gets.
	maxColumns = 16_384
)

// A table is one CSV file below its header.
type table struct {
	file      string
	layout    *layout
	delimiter rune
	// header is where the columns are named.
	header  inputerr.Place
	columns []column
	// fields gives the first column of each field.
	fields map[string]int
	rows   []row
}

type row struct {
	*table
	line  int
	cells []string
}

func (r row) place() inputerr.Place { return inputerr.Place{File: r.file, Line: r.line} }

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

var blanks = []string{"", "-", "–", "—", "n/a", "na", "n.a.", "none", "null", "unknown"}

func isBlank(cell string) bool { return slices.Contains(blanks, strings.ToLower(cell)) }

// readTable finds the delimiter and the header at once: the pair that names the
// most columns of one of the layouts.
func readTable(file string, text []byte, layouts ...*layout) (*table, error) {
	text = textfile.UnixLines(text)
	for i, line := range bytes.SplitN(text, []byte("\n"), headerSearch+1) {
		if i < headerSearch && len(line) > 64*maxColumns {
			return nil, inputerr.Place{File: file, Line: i + 1}.Wrap(errWide)
		}
	}
	best := &table{}
	for _, delimiter := range ",;\t|" {
		if t := findHeader(file, text, delimiter, layouts); len(t.fields) > len(best.fields) {
			best = t
		}
	}
	if best.layout == nil {
		return nil, inputerr.Place{File: file}.Wrap(fmt.Errorf(
			"found no header: one of the first rows must name the columns, such as %q, with commas, semicolons or tabs between them", layouts[0].example))
	}
	return best, best.readRows(text)
}

var errWide = fmt.Errorf("a row is wider than the limit of %d columns", maxColumns)

func newReader(text []byte, delimiter rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = delimiter, -1, true, true
	r.TrimLeadingSpace = delimiter != '\t'
	return r
}

func findHeader(file string, text []byte, delimiter rune, layouts []*layout) *table {
	best := &table{}
	r := newReader(text, delimiter)
	for range headerSearch {
		cells, err := r.Read()
		if err != nil {
			break
		}
		line, _ := r.FieldPos(0)
		for _, l := range layouts {
			columns, fields := l.columns(cells[:min(len(cells), maxColumns)])
			if len(fields) > max(len(best.fields), 1) {
				best = &table{file, l, delimiter, inputerr.Place{File: file, Line: line}, columns, fields, nil}
			}
		}
	}
	return best
}

// readRows keeps the rows below the header, but for empty ones, comments and
// repeats of the header.
func (t *table) readRows(text []byte) error {
	r := newReader(text, t.delimiter)
	var header []string
	for len(t.rows) <= t.layout.maxRows {
		from := r.InputOffset()
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return inputerr.Place{File: t.file}.Wrap(err)
		}
		line, _ := r.FieldPos(0)
		if len(record) > maxColumns {
			return inputerr.Place{File: t.file, Line: line}.Wrap(errWide)
		}
		cells := trim(record)
		switch {
		case t.swallowsRows(text[from:r.InputOffset()]):
			return inputerr.Place{File: t.file, Line: line}.Wrap(errors.New("a quoted cell runs over the rows below it: close its quote"))
		case line == t.header.Line:
			header = cells
		case line < t.header.Line, len(cells) == 0, slices.Equal(cells, header):
		case len(cells) == 1 && strings.HasPrefix(cells[0], "#"):
		case len(t.rows) == 0 && t.takeUnits(cells):
		default:
			t.rows = append(t.rows, row{t, line, cells})
		}
	}
	return inputerr.Place{File: t.file}.Wrap(fmt.Errorf("more %s than the limit of %d", t.layout.stem, t.layout.maxRows))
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

// swallowsRows reports whether a row goes on over several lines with quotes that
// do not pair up. Stray quotes are harmless within a line, but one left open in a
// note would drop the tasks below it unnoticed.
func (t *table) swallowsRows(raw []byte) bool {
	if raw = bytes.Trim(raw, "\n"); !bytes.Contains(raw, []byte("\n")) {
		return false
	}
	strict := newReader(raw, t.delimiter)
	strict.LazyQuotes = false
	_, err := strict.Read()
	return err != nil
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
