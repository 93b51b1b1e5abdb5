package load

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/system"
)

// inputs returns a system of n tasks in each format. The tables have the tasks alone.
func inputs(b *testing.B, n int) map[string][]byte {
	s := &system.System{Unit: "us"}
	var json, model, xlsx bytes.Buffer
	table := []byte("name,period,wcet\n")
	book := excelize.NewFile()
	err := book.SetSheetRow("Sheet1", "A1", &[]string{"name", "period", "wcet"})
	for i := range n {
		err = errors.Join(err, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{fmt.Sprint("t", i), 1000, 0.001}))
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: system.Second, WCET: system.Microsecond})
		s.Chains = append(s.Chains, system.Chain{Name: fmt.Sprint("c", i), Tasks: []int{i, i / 2}, Budget: system.Second})
		table = fmt.Appendf(table, "t%d,1000,0.001\n", i)
	}
	if errors.Join(err, s.Write(&json, nil), amalthea.Write(&model, s), book.Write(&xlsx)) != nil {
		b.Fatal("cannot write the inputs")
	}
	return map[string][]byte{"JSON": json.Bytes(), "YAML": append([]byte("--- "), json.Bytes()...), "CSV": table, "workbook": xlsx.Bytes(), "AMALTHEA": model.Bytes()}
}

// BenchmarkTenTimesTheTasks reports what 10,000 tasks and chains cost to read, as
// a multiple of what 1,000 cost.
func BenchmarkTenTimesTheTasks(b *testing.B) {
	sizes := []map[string][]byte{inputs(b, 1000), inputs(b, 10_000)}
	for _, format := range []string{"JSON", "YAML", "CSV", "workbook", "AMALTHEA"} {
		b.Run(format, func(b *testing.B) {
			var seconds, allocated [2]float64
			for b.Loop() {
				for i, size := range sizes {
					var before, after runtime.MemStats
					runtime.ReadMemStats(&before)
					start := time.Now()
					if _, err := System("-", Options{Stdin: bytes.NewReader(size[format])}); err != nil {
						b.Fatal(err)
					}
					seconds[i] += time.Since(start).Seconds()
					runtime.ReadMemStats(&after)
					allocated[i] += float64(after.TotalAlloc - before.TotalAlloc)
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "x-time")
			b.ReportMetric(allocated[1]/allocated[0], "x-memory")
		})
	}
}
