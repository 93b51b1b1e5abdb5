package sheet

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// unitIn returns the unit that a cell consists of, such as "ms" or "[µs]", or "".
func unitIn(cell string) system.Unit {
	if c := taskLayout.column("period " + cell); c.field == "period" && !strings.ContainsAny(cell, "0123456789") {
		return c.unit
	}
	return ""
}

// takeUnitColumns moves the units in columns of their own to the times that they
// belong to. Ignoring them would mix up times of different units.
func (r *reader) takeUnitColumns(t *table) {
	var unitColumns []int
	for i, c := range t.columns {
		if c.title != "" && c.field == "" && t.holdsUnits(i) {
			unitColumns = append(unitColumns, i)
		}
	}
	for _, i := range unitColumns {
		c := &t.columns[i]
		c.field = remark
		targets := t.unitTargets(i, len(unitColumns) == 1)
		if targets == nil {
			r.Problems.Add(t.header, inputerr.Key{}, `column %.60q holds units, but of which times is not clear: name it as in "period unit", or put each unit in its title, as in "period (ms)"`, c.title)
		} else if len(targets) > 1 {
			r.Assume("the column %q of the %s gives the unit of all times in its row", c.title, t.layout.stem)
		}
		for _, row := range t.rows {
			row.attachUnit(i, targets)
		}
	}
}

// holdsUnits reports whether the first value in a column is a unit.
func (t *table) holdsUnits(column int) bool {
	for _, row := range t.rows {
		if column < len(row.cells) && !isBlank(row.cells[column]) {
			return unitIn(row.cells[column]) != ""
		}
	}
	return false
}

// unitTargets returns the columns whose units a column holds: the one that its
// title names, or else all times for a table's only such column, or else the one
// on its left. A column with a unit in its title keeps that.
func (t *table) unitTargets(column int, only bool) (targets []int) {
	title := letters(t.columns[column].title)
	subject := strings.NewReplacer("timeunits", "", "timeunit", "", "units", "", "unit", "").Replace(title)
	for i, c := range t.columns {
		isTarget := subject == "" && (only || i == column-1) || subject != title && c.field == t.layout.titles[subject]
		if isTarget && c.unit == "" && slices.Contains(timeFields, c.field) {
			targets = append(targets, i)
		}
	}
	return targets
}

// attachUnit appends the unit in one column to the bare numbers in others. What
// is no unit is appended too, so that the time is refused.
func (r row) attachUnit(column int, targets []int) {
	if column >= len(r.cells) || isBlank(r.cells[column]) {
		return
	}
	unit := cmp.Or(string(unitIn(r.cells[column])), r.cells[column])
	for _, i := range targets {
		if i >= len(r.cells) || isBlank(r.cells[i]) {
			continue
		}
		if _, own := splitUnit(r.cells[i]); own == "" {
			r.cells[i] += " " + unit
		}
	}
}
