package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

var errWide = fmt.Errorf("a row is wider than the limit of %d columns", maxColumns)

func (r *reader) openCSV(f reading.File) {
	text, assumption := textfile.Repair(f.Text)
	r.Assume("%s", assumption)
	text = textfile.UnixLines(text)
	t, err := findTable(f.Path, text, layoutsOf(stemOf(f.Path)))
	if err == nil {
		err = t.readRows(text)
	}
	r.take(t, err, "pass each system as a folder")
}

// findTable finds the delimiter and the header at once: the pair that names the
// most columns of one of the layouts.
func findTable(file string, text []byte, layouts []*layout) (*table, error) {
	for i, line := range bytes.SplitN(text, []byte("\n"), headerSearch+1) {
		if i < headerSearch && len(line) > 64*maxColumns {
			return nil, inputerr.Place{File: file, Line: i + 1}.Wrap(errWide)
		}
	}
	best := &table{}
	for _, delimiter := range ",;\t|" {
		r := newReader(text, delimiter)
		for range headerSearch {
			cells, err := r.Read()
			if err != nil {
				break
			}
			line, _ := r.FieldPos(0)
			best.tryHeader(inputerr.Place{File: file, Line: line}, cells, delimiter, layouts)
		}
	}
	if best.layout == nil {
		return nil, fmt.Errorf("%w, with commas, semicolons or tabs between them", errNoHeader(file, layouts[0]))
	}
	return best, nil
}

func newReader(text []byte, delimiter rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = delimiter, -1, true, true
	r.TrimLeadingSpace = delimiter != '\t'
	return r
}

func (t *table) readRows(text []byte) error {
	for r := newReader(text, t.delimiter); ; {
		from := r.InputOffset()
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return inputerr.Place{File: t.header.File}.Wrap(err)
		}
		line, _ := r.FieldPos(0)
		switch place := (inputerr.Place{File: t.header.File, Line: line}); {
		case len(record) > maxColumns:
			return place.Wrap(errWide)
		case t.swallowsRows(text[from:r.InputOffset()]):
			return place.Wrap(errors.New("a quoted cell runs over the rows below it: close its quote"))
		}
		if err := t.add(line, record, nil); err != nil {
			return err
		}
	}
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
