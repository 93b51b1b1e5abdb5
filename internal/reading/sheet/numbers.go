package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/timetext"
	"github.com/jldsynth/jldsynth/system"
)

// defaultUnit is assumed for times that have no unit anywhere.
const defaultUnit system.Unit = "ms"

var timeFields = []string{"period", "wcet", "deadline", "offset", "let", "budget", "hyperperiod", "jitter", "blocking", "max_period", "release"}

var (
	// In "1,250" and "1.250" the mark may set off decimals or thousands.
	ambiguous = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// These are grouped in thousands beyond doubt.
	groupedBySpace = regexp.MustCompile(`^[+-]?\d{1,3}([\p{Zs}'’]\d{3})+([.,]\d+)?$`)
	groupedByComma = regexp.MustCompile(`^[+-]?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d+)$`)
	groupedByPoint = regexp.MustCompile(`^[+-]?\d{1,3}((\.\d{3}){2,}|(\.\d{3})+,\d+)$`)
)

// A notation is how the tables write their times, as far as their cells show.
type notation struct {
	// decimalPoint and decimalComma are set by a cell that can mean nothing else.
	decimalPoint, decimalComma bool
	// stated is the first unit that a header or a cell gives.
	stated system.Unit
	// bare is the first time that has no unit, in its cell or its header.
	bare    inputerr.Place
	rounded timetext.Roundings
}

// splitUnit cuts a cell into its number and the letters after it.
func splitUnit(cell string) (number, unit string) {
	number = strings.TrimRightFunc(cell, unicode.IsLetter)
	return strings.TrimSpace(number), cell[len(number):]
}

func (n *notation) observe(t *table) {
	for _, row := range t.rows {
		for _, field := range timeFields {
			number, unit := splitUnit(row.value(field))
			if !strings.ContainsAny(number, "123456789") {
				continue // Zero is zero in any unit.
			}
			if !row.stored(field).Number {
				n.observeMark(number)
			}
			if stated := cmp.Or(t.columns[t.fields[field]].unit, system.Unit(unitWords.Replace(strings.ToLower(unit)))); stated == "" {
				n.bare = cmp.Or(n.bare, row.place())
			} else if stated.Duration() != 0 {
				n.stated = cmp.Or(n.stated, stated)
			} else {
				n.stated = cmp.Or(n.stated, defaultUnit)
			}
		}
	}
}

func (n *notation) observeMark(number string) {
	switch {
	case !strings.ContainsAny(number, ".,") || ambiguous.MatchString(number):
	case groupedByPoint.MatchString(number):
		n.decimalComma = true
	case groupedByComma.MatchString(number) || strings.Contains(number, "."):
		n.decimalPoint = true
	default:
		n.decimalComma = true
	}
}

// settleUnit chooses the unit of bare numbers. While all times are bare a wrong
// guess scales them alike and changes no verdict; beside other times it would.
func (r *reader) settleUnit(given system.Unit) {
	r.Unit = cmp.Or(given, r.stated, defaultUnit)
	r.BareUnit = r.Unit
	switch {
	case r.bare == inputerr.Place{}:
	case given != "":
		r.Assume("times without a unit are in %s, as --time-unit says", given)
	case r.stated != "":
		r.Problems.Add(r.bare, inputerr.Key{}, "a time here has no unit, while others have one: pass --time-unit, or put the unit in the header, as in \"period (ms)\"")
	default:
		r.Assume("times are in %s, since the files give no unit; --time-unit sets another", defaultUnit)
	}
}

// time returns a cell as a time. It reports false when the cell is blank, or is
// malformed and has been recorded as a problem.
func (r *reader) time(row row, subject inputerr.Subject, field string) (system.Time, bool) {
	if cell := row.value(field); cell == "" || unfinished.MatchString(cell) { // checkCells reports the latter.
		return 0, false
	}
	t, rounded, err := r.parseTime(row, field)
	if err != nil {
		r.Problems.Add(row.place(), subject.Field(field), "%s: %v", field, err)
	} else if rounded {
		r.rounded.Add(subject, field, t)
	}
	return t, err == nil
}

func (r *reader) parseTime(row row, field string) (t system.Time, rounded bool, err error) {
	column, ok := row.fields[field]
	if !ok {
		return 0, false, fmt.Errorf("no column %q", field)
	}
	return r.parseCell(row, column, field)
}

// parseCell reads a column as a time, which is rounded as the field would be.
func (r *reader) parseCell(row row, column int, field string) (t system.Time, rounded bool, err error) {
	number, unit := splitUnit(row.cell(column))
	if column >= len(row.source) || !row.source[column].Number {
		if number, err = r.plain(number, row.delimiter); err != nil {
			return 0, false, err
		}
	}
	ns, rounded, err := timetext.Round(number+unit, string(cmp.Or(row.columns[column].unit, r.Unit)), field)
	return system.Time(ns), rounded, err
}

// plain returns a number with a decimal point and no thousands marks.
func (r *reader) plain(number string, delimiter rune) (string, error) {
	switch {
	case !strings.ContainsFunc(number, func(c rune) bool { return c < '0' || c > '9' }):
	case ambiguous.MatchString(number):
		return r.disambiguate(number, delimiter)
	case groupedByComma.MatchString(number):
		number = strings.ReplaceAll(number, ",", "")
	case groupedByPoint.MatchString(number):
		number = strings.ReplaceAll(number, ".", "")
	case groupedBySpace.MatchString(number):
		number = strings.NewReplacer("'", "", "’", "").Replace(strings.Join(strings.Fields(number), ""))
	}
	return strings.Replace(number, ",", ".", 1), nil
}

// disambiguate reads a number such as "1,250" by the decimal mark of the other
// cells. With none to go by, a point is decimal unless semicolons separate the
// cells, and a comma is decimal if they do: that is why spreadsheets use them.
func (r *reader) disambiguate(number string, delimiter rune) (string, error) {
	comma := strings.Contains(number, ",")
	decimal := strings.Replace(number, ",", ".", 1)
	thousands := strings.Replace(decimal, ".", "", 1)
	switch {
	case r.decimalPoint && r.decimalComma:
	case comma && r.decimalComma, !comma && r.decimalPoint:
		return decimal, nil
	case r.decimalPoint || r.decimalComma:
		r.Assume("the mark in numbers such as %q sets off thousands, since other cells have the other decimal mark", number[len(number)-4:len(number)-3]+"000")
		return thousands, nil
	case comma && delimiter == ';':
		r.Assume("commas in numbers are decimal commas, since semicolons separate the cells")
		return decimal, nil
	case !comma && delimiter != ';':
		return decimal, nil
	}
	return "", fmt.Errorf("%q is ambiguous: write %s if the mark sets off thousands, or %s0 if it is a decimal mark", number, thousands, number)
}
