// Package workbook reads the cells of an .xlsx file, with the excelize library.
//
// Start with [Read]. It gives each number with all its digits, whatever its format
// shows (cell.go). survey.go first refuses what would cost the library too much.
package workbook

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/jldsynth/jldsynth/internal/reading/archive"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// A Sheet is one tab of a workbook.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   []Row
}

// A Row is a row that is not empty. Rows count from 1.
type Row struct {
	Number int
	Hidden bool
	Cells  []Cell
}

// Is reports whether an archive is a workbook.
func Is(a archive.Archive) bool {
	return slices.ContainsFunc(a.Names(), func(name string) bool { return strings.EqualFold(name, "xl/workbook.xml") })
}

type book struct {
	*excelize.File
	survey
}

// Read returns the sheets of a workbook, hidden ones too.
func Read(data []byte) (sheets []Sheet, err error) {
	var b book
	if b.survey, err = surveyOf(data); err != nil {
		return nil, err
	}
	// The library indexes by numbers that it takes from the file.
	defer func() {
		if cause := recover(); cause != nil {
			sheets, err = nil, fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	size := int64(textfile.WorkbookLimit.Bytes)
	if b.File, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: size, UnzipXMLSizeLimit: size}); err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer func() { _ = b.Close() }() // It was only read.
	for _, name := range b.GetSheetList() {
		sheet, err := b.sheet(name)
		if err != nil {
			return nil, fmt.Errorf("sheet %.100q: %w", name, err)
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

func (b *book) sheet(name string) (Sheet, error) {
	visible, err := b.GetSheetVisible(name)
	sheet := Sheet{Name: name, Hidden: !visible}
	if err != nil {
		return sheet, err
	}
	if sheet.Rows, err = b.rows(name); err != nil || len(sheet.Rows) == 0 {
		return sheet, err // A chart has no rows, and no merged cells to ask for.
	}
	merged, err := b.GetMergeCells(name, true)
	for _, area := range merged {
		err = errors.Join(err, sheet.fill(area.GetStartAxis(), area.GetEndAxis()))
	}
	return sheet, err
}

// rows goes through a sheet twice at once: as it is stored, and as it is shown.
func (b *book) rows(sheet string) (rows []Row, err error) {
	stored, err := b.Rows(sheet)
	if err != nil {
		return nil, err
	}
	shown, err := b.Rows(sheet)
	if err != nil {
		return nil, err
	}
	for number := 1; stored.Next() && shown.Next(); number++ {
		row := Row{Number: number, Hidden: stored.GetRowOpts().Hidden}
		values, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		texts, err := shown.Columns()
		if err != nil {
			return nil, err
		}
		texts = append(texts, make([]string, max(len(values)-len(texts), 0))...)
		for i, value := range values {
			cell, err := b.cell(place{sheet, i + 1, number}, value, texts[i])
			if err != nil {
				return nil, err
			}
			row.Cells = append(row.Cells, cell)
		}
		if len(row.Cells) > 0 {
			rows = append(rows, row)
		}
	}
	return rows, errors.Join(stored.Close(), shown.Close())
}

// fill gives the value of merged cells to each row that they cover. A number also goes
// to each column; a text does not, since it is a title or one task of a chain.
func (s *Sheet) fill(from, to string) error {
	left, top, err := excelize.CellNameToCoordinates(from)
	if err != nil {
		return err
	}
	right, bottom, err := excelize.CellNameToCoordinates(to)
	first, found := slices.BinarySearchFunc(s.Rows, top, func(r Row, number int) int { return r.Number - number })
	if err != nil || !found || left > len(s.Rows[first].Cells) {
		return err
	}
	value := s.Rows[first].Cells[left-1]
	if !value.Number {
		right = left
	}
	for i := first; i < len(s.Rows) && s.Rows[i].Number <= bottom; i++ {
		row := &s.Rows[i]
		row.Cells = append(row.Cells, make([]Cell, max(right-len(row.Cells), 0))...)
		for column := left; column <= right; column++ {
			row.Cells[column-1] = value
		}
		value.MergedFrom = top
	}
	return nil
}
