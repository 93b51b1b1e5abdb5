package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Cell is what one cell holds. A formula that was never computed is its own text,
// which starts with "=".
type Cell struct {
	Text string
	// Number is set when Text is a stored number: it has a decimal point and no mark for
	// thousands, whatever the user's language. The letters that its format shows follow it.
	Number bool
	// Stored is the number behind a date, a percentage or a scaled number.
	Stored string
	// MergedFrom is the row above whose cell this one is merged with, or 0.
	MergedFrom int
}

type place struct {
	sheet       string
	column, row int
}

var (
	storedNumber = regexp.MustCompile(`^-?\d+(\.\d+)?([eE][+-]?\d+)?$`)
	// shownNumber matches a number and the letters after it, as in "1,250.0 ms".
	shownNumber = regexp.MustCompile(`^\s*(-?[\d.,]+(?:E[+-]\d+)?)[\s\p{Zs}]*(\pL*)\s*$`)
	shownName   = regexp.MustCompile(`^\s*\pL`)
)

// cell settles between the value that a cell stores and the text that it shows.
func (b *book) cell(at place, value, shown string) (Cell, error) {
	name, err := excelize.CoordinatesToCellName(at.column, at.row)
	if err != nil {
		return Cell{}, err
	}
	if b.uncomputed && (value == "" || value == "0") {
		if formula, err := b.GetCellFormula(at.sheet, name); formula != "" || err != nil {
			return Cell{Text: "=" + strings.TrimPrefix(formula, "=")}, err
		}
	}
	if !storedNumber.MatchString(value) {
		return Cell{Text: value}, nil
	}
	// Only with a point does it matter whether digits were typed as text.
	if strings.Contains(value, ".") {
		if kind, err := b.GetCellType(at.sheet, name); err != nil || kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber {
			return Cell{Text: value}, err
		}
	}
	if m := shownNumber.FindStringSubmatch(shown); m != nil && rounds(value, m[1]) {
		return Cell{Text: strings.TrimSpace(value + " " + m[2]), Number: true}, nil
	} else if value == "0" && strings.Trim(shown, " -") == "" {
		return Cell{Text: value, Number: true}, nil
	} else if shownName.MatchString(shown) {
		return Cell{Text: shown}, nil // Such as TRUE, or Core 1.
	}
	// A date, a percentage or a scaled number. Neither reading is a time beyond doubt.
	return Cell{Text: fmt.Sprintf("%s (stored as %s)", shown, value), Stored: value}, nil
}

// rounds reports whether a stored number is the one that is shown, but for its last digits.
func rounds(stored, shown string) bool {
	x, _ := strconv.ParseFloat(stored, 64) // One out of range is close to nothing.
	y, err := strconv.ParseFloat(strings.ReplaceAll(shown, ",", ""), 64)
	return err == nil && math.Abs(x-y) <= max(0.5, 0.05*math.Abs(x))
}
