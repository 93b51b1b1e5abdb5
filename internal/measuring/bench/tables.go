package bench

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
)

// TableFile is the name of the Markdown table among the files of [Write].
const TableFile = "table.md"

// Write writes the tables and figures into dir, which must exist. The setting is a
// sentence on how the results were measured. The figures leave out the tables by scale.
func Write(dir, setting string, results []*Result) error {
	type file struct {
		name  string
		write func(io.Writer, []*Result) error
	}
	write := func(results []*Result, files ...file) error {
		for _, f := range files {
			if err := atomicfile.Write(filepath.Join(dir, f.name), func(w io.Writer) error { return f.write(w, results) }); err != nil {
				return err
			}
		}
		return nil
	}
	markdown := func(w io.Writer, results []*Result) error {
		text := setting + "\n"
		for _, r := range results {
			text += "\n" + r.Markdown()
		}
		_, err := io.WriteString(w, text+Overview(results))
		return err
	}
	err := write(results, file{TableFile, markdown}, file{"table.csv", writeTableCSV}, file{"cases.csv", writeCasesCSV}, file{"chains.csv", writeChainsCSV})
	drawn := slices.DeleteFunc(slices.Clone(results), func(r *Result) bool { return r.scales != nil })
	if err != nil || len(drawn) == 0 {
		return err
	}
	return write(drawn, file{"success.png", drawSuccess}, file{"time-cdf.png", drawTimes}, file{"chain-length.png", drawChainLengths},
		file{"jld-counts.png", drawJLDCounts}, file{"attempts.png", drawAttempts}, file{"age-scatter.png", drawScatter})
}

func writeTableCSV(w io.Writer, results []*Result) error {
	header := "use_cases,valid,decided,timed_out,chains,within_budget,enforceable,median_ms,p99_ms,jlds_per_chain,precedences_per_chain," +
		"median_headroom,moved_per_use_case"
	return writeCSV(w, results, header, func(r run, add func(...any)) {
		s := r.summary()
		add(s.cases, s.valid, s.decided, s.timedOut, s.chains, s.within, s.enforceable, s.median, s.p99, s.jlds, s.precedences, s.headroom, s.moved)
	})
}

func writeCasesCSV(w io.Writer, results []*Result) error {
	return writeCSV(w, results, "use_case,status,ms,timed_out,worst_latency_over_budget,headroom,moved", func(r run, add func(...any)) {
		for i, c := range r.cases {
			add(i+1, c.status, c.milliseconds(), c.timedOut, c.worst, cmp.Or(c.headroom, math.NaN()), c.moved)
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
