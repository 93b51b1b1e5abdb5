package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/writing/verdict"
)

// Markdown returns the suite's table, aligned to be read as plain text too.
func (r *Result) Markdown() string {
	heading := fmt.Sprintf("### %s: %s, %s\n\n", r.suite, verdict.Count(len(r.runs[0].cases), "use case"), verdict.Count(len(r.runs[0].chains()), "chain"))
	if r.scales != nil {
		return heading + markdownTable(r.linesByScale())
	}
	var timeouts []string
	lines := [][]string{{"Method", "Within budget", "Enforceable", "Valid", "Decided", "Median ms", "99% ms", "JLDs", "Precedences", "Headroom", "Moved"}}
	for _, run := range r.runs {
		s := run.summary()
		share := func(part, whole int) string { return format("%.1f%%", percent(part, whole), "-") }
		lines = append(lines, []string{
			run.label, share(s.within, s.chains), share(s.enforceable, s.chains), share(s.valid, s.cases), share(s.decided, s.cases),
			rounded(s.median), rounded(s.p99), format("%.1f", s.jlds, "-"), format("%.1f", s.precedences, "-"),
			format("%.3f", s.headroom, "-"), format("%.1f", s.moved, "-"),
		})
		if s.timedOut > 0 {
			timeouts = append(timeouts, fmt.Sprintf("%s: %d", run.label, s.timedOut))
		}
	}
	if !r.fixed {
		lines[0] = lines[0][:len(lines[0])-1]
	}
	text := heading + markdownTable(lines)
	if timeouts != nil {
		text += fmt.Sprintf("\nUse cases that ran out of time: %s.\n", strings.Join(timeouts, "; "))
	}
	return text
}

// Overview returns a table with a line for each suite, after an empty line. It is empty
// unless several suites have the row auto.
func Overview(results []*Result) string {
	rows := []string{"greedy", "gnn-10", "guided-random-1", "guided-1", "guided-10", "search", "auto"}
	lines := [][]string{slices.Concat([]string{"Suite"}, rows, []string{"Decided", "Median ms", "Precedences", "Moved", "Headroom"})}
	for _, r := range results {
		line := []string{r.suite}
		for _, name := range rows {
			i := slices.IndexFunc(r.runs, func(r run) bool { return r.Name == name })
			if i < 0 {
				line = append(line, "-")
				continue
			}
			s := r.runs[i].summary()
			if line = append(line, format("%.1f", percent(s.valid, s.cases), "-")); name != "auto" {
				continue
			}
			if !r.fixed {
				s.moved = math.NaN()
			}
			lines = append(lines, append(line, format("%.1f", percent(s.decided, s.cases), "-"), rounded(s.median),
				format("%.1f", s.precedences, "-"), format("%.1f", s.moved, "-"), format("%.3f", s.headroom, "-")))
		}
	}
	if len(lines) < 3 {
		return ""
	}
	return "\n### Summary: % of use cases valid, and more on auto\n\n" + markdownTable(lines)
}

// markdownTable aligns the columns that the first line has, all but the first to the right.
func markdownTable(lines [][]string) string {
	text := make([]string, len(lines)+1)
	for column := range lines[0] {
		width := 0
		for _, line := range lines {
			width = max(width, len(line[column]))
		}
		verb, rule := "| %*s ", ":"
		if column == 0 {
			verb, rule = "| %-*s ", "-"
		}
		text[1] += "|" + strings.Repeat("-", width+1) + rule
		for i, line := range lines {
			text[i+min(i, 1)] += fmt.Sprintf(verb, width, line[column])
		}
	}
	return strings.Join(text, "|\n") + "|\n"
}

func format(verb string, x float64, nothing string) string {
	if math.IsNaN(x) {
		return nothing
	}
	return fmt.Sprintf(verb, x)
}

// rounded keeps two digits of a small number, and the whole part of a large one.
func rounded(x float64) string {
	return strconv.FormatFloat(x, 'f', max(1-int(math.Floor(math.Log10(x))), 0), 64)
}
