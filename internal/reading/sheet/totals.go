package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
)

var (
	// A total has one of these names, or only starts with one, or has none.
	totalName  = regexp.MustCompile(`^(grand|sub)?(totals?|sum|summe|gesamt|σ)$`)
	totalStart = regexp.MustCompile(`^((grand|sub)\W*)?(totals?|sum|summe|gesamt)\b|\btotal$|^\PL*$`)
	meanName   = regexp.MustCompile(`(?i)^(average|avg|mean|mittelwert|durchschnitt)\W*$`)
)

// A sum adds up the periods and the WCETs of rows.
type sum struct {
	rows         int
	period, wcet float64
}

func (s *sum) add(other sum) {
	*s = sum{s.rows + other.rows, s.period + other.period, s.wcet + other.wcet}
}

// isShownIn reports whether a row gives the sum, to three digits. One time that happens
// to match is not enough while the row has another that does not.
func (s sum) isShownIn(row sum) bool {
	matches := func(shown, sum float64) bool { return math.Abs(shown-sum) <= sum/1000 }
	return s.rows > 1 && row.period+row.wcet > 0 &&
		(row.period == 0 || matches(row.period, s.period)) && (row.wcet == 0 || matches(row.wcet, s.wcet))
}

// withoutTotals returns the rows of the tasks, and lists those that are totals: of all
// tasks, or of those since the total above.
func (r *reader) withoutTotals(rows []row) []row {
	times := func(row row) sum {
		period, _, _ := r.parseTime(row, "period") // The task reports what is malformed.
		wcet, _, _ := r.parseTime(row, "wcet")
		return sum{1, float64(period), float64(wcet)}
	}
	suspect := func(row row) bool {
		name := strings.ToLower(row.name("name"))
		return totalName.MatchString(letters(name)) || totalStart.MatchString(name) && !strings.ContainsAny(name, "0123456789") || strings.HasPrefix(name, "total ")
	}
	isMean := func(row row) bool { return meanName.MatchString(row.name("name")) }
	if !slices.ContainsFunc(rows, suspect) && !slices.ContainsFunc(rows, isMean) {
		return rows
	}
	var all, section sum
	periods, means := map[float64]bool{}, map[int]bool{}
	for _, row := range rows {
		// A task that takes an average is likely to run at the period of another.
		mean := sum{all.rows, all.period / float64(all.rows), all.wcet / float64(all.rows)}
		if own := times(row); isMean(row) && mean.isShownIn(own) && !periods[own.period] {
			means[row.line] = true
		} else if !suspect(row) {
			all.add(own)
			periods[own.period] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row row) bool {
		name, period := row.name("name"), row.value("period")
		named := totalName.MatchString(strings.ToLower(strings.Trim(strings.Join(strings.Fields(name), ""), ":")))
		switch {
		case means[row.line]:
			r.Assume("the row %.100q in line %d is a mean, and not a task", name, row.line)
			return true
		case !suspect(row):
		case named && (period == "" || period[0] == '='), all.isShownIn(times(row)), section.isShownIn(times(row)):
			r.Assume("the row %.100q in line %d is a total, and not a task", name, row.line)
			section = sum{}
			return true
		case named:
			r.Assume("the row %q is a task, since its times are not the sums of the others; if it is a total, pass %s", name, reading.Flag("exclude", name))
		}
		section.add(times(row))
		return false
	})
}
