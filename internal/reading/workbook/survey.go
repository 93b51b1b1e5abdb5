package workbook

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/jldsynth/jldsynth/internal/reading/archive"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

const (
	// maxCells counts the empty cells to the left of others, and the empty rows above
	// them, since the library makes room for both.
	maxCells = 2_000_000
	// maxMerged is low because the library looks through them all for each cell.
	maxMerged = 2_000
	maxSheets = 1_000
)

// A survey is one pass over the XML of a workbook, for what the library does not tell:
// its size in memory, a sheet that is cut short, and whether formulas have values.
type survey struct {
	cells, merged, sheets int
	// uncomputed is set when a program wrote formulas and left them to be computed.
	// Some leave out the values, and some write zeros and ask for a computation.
	uncomputed       bool
	asks, hasResults bool
}

func surveyOf(data []byte) (s survey, err error) {
	a, err := archive.Open(data)
	if err != nil {
		return s, err
	}
	parts, err := a.Unpack(textfile.WorkbookLimit, func(string) bool { return true })
	if err != nil {
		return s, err
	}
	for _, part := range parts {
		if err := s.add(part.Text); err != nil {
			return s, fmt.Errorf("%.100s: %w", part.Path, err)
		}
	}
	s.uncomputed = s.uncomputed || s.asks && !s.hasResults
	return s, nil
}

// An element has the attributes and children of any element that the survey looks at.
type element struct {
	Row       string `xml:"r,attr"`
	Ref       string `xml:"ref,attr"`
	Recompute string `xml:"fullCalcOnLoad,attr"`
	Cells     []struct {
		Name    string  `xml:"r,attr"`
		Type    string  `xml:"t,attr"`
		Formula *string `xml:"f"`
		Value   *string `xml:"v"`
	} `xml:"c"`
}

// add surveys one part, if it is a sheet or the list of sheets.
func (s *survey) add(text []byte) error {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // The tags are ASCII.
	root, rows := "", 0
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) || err != nil && root == "" {
			return nil
		} else if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		start, ok := token.(xml.StartElement)
		tag := start.Name.Local
		if ok && root == "" {
			if root = tag; root != "worksheet" && root != "workbook" {
				return nil
			}
		}
		if tag != "row" && tag != "mergeCell" && tag != "calcPr" && tag != "sheet" {
			continue
		}
		var e element
		if err := decoder.DecodeElement(&e, &start); err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		if err := s.count(tag, e, &rows); err != nil {
			return err
		}
	}
}

// count takes in one element. rows is the number of the last row of its sheet.
func (s *survey) count(tag string, e element, rows *int) error {
	switch tag {
	case "sheet":
		s.sheets++
	case "calcPr":
		s.asks = e.Recompute == "1" || e.Recompute == "true"
	case "mergeCell":
		from, to, _ := strings.Cut(e.Ref, ":")
		_, top, _ := excelize.CellNameToCoordinates(from) // The library reports a bad name.
		right, bottom, _ := excelize.CellNameToCoordinates(to)
		s.merged, s.cells = s.merged+1, s.cells+max(right, 0)*max(min(bottom, *rows)-top+1, 0)
	case "row":
		number, err := strconv.Atoi(e.Row)
		if err != nil {
			number = *rows + 1
		} else if number <= *rows {
			return fmt.Errorf("the workbook is damaged: row %d comes after row %d", number, *rows)
		}
		s.cells, *rows = s.cells+min(number-*rows, maxCells+1)+s.row(e), number
	}
	switch {
	case s.cells > maxCells:
		return fmt.Errorf("more cells than the limit of %d, with the empty ones between them: copy the tables to a workbook of their own", maxCells)
	case s.merged > maxMerged:
		return fmt.Errorf("more merged areas than the limit of %d", maxMerged)
	case s.sheets > maxSheets:
		return fmt.Errorf("more sheets than the limit of %d", maxSheets)
	}
	return nil
}

// row notes the formulas of a row, and returns its width.
func (s *survey) row(e element) (width int) {
	for _, c := range e.Cells {
		column, _, _ := excelize.CellNameToCoordinates(c.Name) // A cell without a name is the next one.
		width = max(width+1, column)
		switch {
		case c.Formula == nil:
		case c.Value == nil || *c.Value == "" && c.Type != "str":
			s.uncomputed = true
		case *c.Value != "0":
			s.hasResults = true
		}
	}
	return width
}
