package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
)

// TableFile is the name of the Markdown table among the files of [Write].
const TableFile = "table.md"

// Write writes the tables and figures into dir, which must exist. The setting is a
// sentence on how the results were measured. Every result has the same rows.
func Write(dir, setting string, results []*Result) error {
	for _, file := range []struct {
		name  string
		write func(io.Writer, []*Result) error
	}{
		{TableFile, func(w io.Writer, results []*Result) error {
			text := setting + "\n"
			for _, r := range results {
				text += "\n" + r.Markdown()
			}
			_, err := io.WriteString(w, text)
			return err
		}},
		{"table.csv", writeTableCSV},
		{"cases.csv", writeCasesCSV},
		{"chains.csv", writeChainsCSV},
		{"success.png", drawSuccess},
		{"time-cdf.png", drawTimes},
		{"chain-length.png", drawChainLengths},
		{"jld-counts.png", drawJLDCounts},
		{"attempts.png", drawAttempts},
		{"age-scatter.png", drawScatter},
	} {
		if err := atomicfile.Write(filepath.Join(dir, file.name), func(w io.Writer) error { return file.write(w, results) }); err != nil {
			return err
		}
	}
	return nil
}

// Markdown returns the suite's table, aligned to be read as plain text too.
func (r *Result) Markdown() string {
	const line = "| %-28s | %13s | %11s | %6s | %7s | %9s | %7s | %6s | %11s |\n"
	var b strings.Builder
	var timeouts []string
	fmt.Fprintf(&b, "### %s: %s, %s\n\n", r.suite, verdict.Count(len(r.runs[0].cases), "use case"), verdict.Count(len(r.runs[0].chains()), "chain"))
	fmt.Fprintf(&b, line, "Method", "Within budget", "Enforceable", "Valid", "Decided", "Median ms", "99% ms", "JLDs", "Precedences")
	b.WriteString("|------------------------------|--------------:|------------:|-------:|--------:|----------:|--------:|-------:|------------:|\n")
	for _, run := range r.runs {
		s := run.summary()
		share := func(part, whole int) string { return format("%.1f%%", percent(part, whole), "-") }
		fmt.Fprintf(&b, line, run.label, share(s.within, s.chains), share(s.enforceable, s.chains), share(s.valid, s.cases), share(s.decided, s.cases),
			rounded(s.median), rounded(s.p99), format("%.1f", s.jlds, "-"), format("%.1f", s.precedences, "-"))
		if s.timedOut > 0 {
			timeouts = append(timeouts, fmt.Sprintf("%s: %d", run.label, s.timedOut))
		}
	}
	if timeouts != nil {
		fmt.Fprintf(&b, "\nUse cases that ran out of time: %s.\n", strings.Join(timeouts, "; "))
	}
	return b.String()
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

func writeTableCSV(w io.Writer, results []*Result) error {
	header := "use_cases,valid,decided,timed_out,chains,within_budget,enforceable,median_ms,p99_ms,jlds_per_chain,precedences_per_chain"
	return writeCSV(w, results, header, func(r run, add func(...any)) {
		s := r.summary()
		add(s.cases, s.valid, s.decided, s.timedOut, s.chains, s.within, s.enforceable, s.median, s.p99, s.jlds, s.precedences)
	})
}

func writeCasesCSV(w io.Writer, results []*Result) error {
	return writeCSV(w, results, "use_case,status,ms,timed_out,worst_latency_over_budget", func(r run, add func(...any)) {
		for i, c := range r.cases {
			add(i+1, c.status, c.milliseconds(), c.timedOut, c.worst)
		}
	})
}

func writeChainsCSV(w io.Writer, results []*Result) error {
	return writeCSV(w, results, "use_case,chain,tasks,within_budget,enforceable,attempts,jlds,precedences", func(r run, add func(...any)) {
		for i, c := range r.cases {
			for _, ch := range c.chains {
				add(i+1, ch.number, ch.length, ch.WithinBudget, ch.WithinBudget && ch.Enforceable, ch.Attempts, ch.JLDs, ch.Precedences)
			}
		}
	})
}

// writeCSV writes the lines that each run adds, after the names of its suite and row.
func writeCSV(w io.Writer, results []*Result, header string, lines func(r run, add func(...any))) error {
	records := [][]string{strings.Split("suite,row,"+header, ",")}
	for _, result := range results {
		for _, r := range result.runs {
			lines(r, func(values ...any) {
				record := []string{result.suite, r.Name}
				for _, v := range values {
					if x, ok := v.(float64); ok {
						v = format("%.4f", x, "")
					}
					record = append(record, fmt.Sprint(v))
				}
				records = append(records, record)
			})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
