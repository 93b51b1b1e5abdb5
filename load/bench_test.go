package load

import (
	"bytes"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/system"
)

// inputs returns a system of n tasks in each format. CSV has the tasks alone.
func inputs(b *testing.B, n int) map[string][]byte {
	s := &system.System{Unit: "us"}
	var json, model bytes.Buffer
	table := []byte("name,period,wcet\n")
	for i := range n {
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: system.Second, WCET: system.Microsecond})
		s.Chains = append(s.Chains, system.Chain{Name: fmt.Sprint("c", i), Tasks: []int{i, i / 2}, Budget: system.Second})
		table = fmt.Appendf(table, "t%d,1000,0.001\n", i)
	}
	if s.Write(&json, nil) != nil || amalthea.Write(&model, s) != nil {
		b.Fatal("cannot write the inputs")
	}
	return map[string][]byte{"JSON": json.Bytes(), "YAML": append([]byte("--- "), json.Bytes()...), "CSV": table, "AMALTHEA": model.Bytes()}
}

// BenchmarkTenTimesTheTasks reports what 10,000 tasks and chains cost to read, as
// a multiple of what 1,000 cost.
func BenchmarkTenTimesTheTasks(b *testing.B) {
	sizes := []map[string][]byte{inputs(b, 1000), inputs(b, 10_000)}
	for _, format := range []string{"JSON", "YAML", "CSV", "AMALTHEA"} {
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
