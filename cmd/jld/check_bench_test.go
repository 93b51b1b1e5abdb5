package main

import (
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/system"
)

// largeSystem returns 2,000 tasks in chains of 200, with a JLD on every edge.
// Each second of the hyperperiod holds about 537,000 jobs.
func largeSystem(hyperperiod system.Time, cores int) *system.System {
	const tasks, length = 2000, 200
	periods := []system.Time{1, 2, 5, 10, 20, 50, 100}
	s := &system.System{Name: "large", Unit: "ns", Tasks: []system.Task{{Name: "slow", Period: hyperperiod, WCET: 400, Core: "0"}}}
	for i := 1; i < tasks; i++ {
		period := periods[i%len(periods)] * system.Millisecond
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: period, WCET: 400, Core: fmt.Sprint(i % cores)})
	}
	for first := 0; first < tasks; first += length {
		chain := system.Chain{Name: fmt.Sprint("c", first), Tasks: []int{first}}
		for i := first + 1; i < first+length; i++ {
			chain.Tasks = append(chain.Tasks, i)
			s.JLDs = append(s.JLDs, system.JLD{Pred: i - 1, Succ: i, PredJob: 1, SuccJob: 1, Hyperperiod: arith.LCM(s.Tasks[i-1].Period, s.Tasks[i].Period)})
		}
		s.Chains = append(s.Chains, chain)
	}
	return s
}

// largeECU has the tasks and chains of largeSystem under fixed priorities, with offsets,
// jitter and an interrupt in place of its JLDs.
func largeECU(hyperperiod system.Time) *system.System {
	s := largeSystem(hyperperiod, 1)
	for i := range s.Tasks {
		s.Tasks[i].Offset, s.Tasks[i].Jitter = system.Time(i%4)*100*system.Microsecond, system.Time(i%3)*system.Microsecond
	}
	s.Tasks = append(s.Tasks, system.Task{Name: "interrupt", Period: 333 * system.Microsecond, WCET: 400, Core: "0", Sporadic: true})
	s.Scheduler, s.JLDs = system.FixedPriority, nil
	_ = s.AssignPriorities("rate-monotonic") // It is a known rule.
	return s
}

// measureCheck returns the seconds that `jld check` takes on s, which must be
// valid, and the MiB that it allocates.
func measureCheck(b *testing.B, s *system.System) (seconds, mib float64) {
	path := filepath.Join(b.TempDir(), "large.json")
	if err := atomicfile.Write(path, func(w io.Writer) error { return s.Write(w, nil) }); err != nil {
		b.Fatal(err)
	}
	root := newRootCommand()
	root.SetArgs([]string{"check", path})
	root.SetOut(io.Discard)
	var before, after runtime.MemStats
	debug.FreeOSMemory() // Like a new process, each size pays for its own pages.
	runtime.ReadMemStats(&before)
	start := time.Now()
	if err := root.ExecuteContext(b.Context()); err != nil {
		b.Fatal(err)
	}
	seconds = time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	return seconds, float64(after.TotalAlloc-before.TotalAlloc) / (1 << 20)
}

// The larger system has 5.4 million jobs.
func BenchmarkCheckAtTenTimesTheJobs(b *testing.B) {
	for name, draw := range map[string]func(system.Time) *system.System{
		"cores=1":        func(h system.Time) *system.System { return largeSystem(h, 1) },
		"cores=8":        func(h system.Time) *system.System { return largeSystem(h, 8) },
		"fixed-priority": largeECU,
	} {
		b.Run(name, func(b *testing.B) {
			var seconds, mib [2]float64
			for b.Loop() {
				for i, hyperperiod := range []system.Time{system.Second, 10 * system.Second} {
					took, allocated := measureCheck(b, draw(hyperperiod))
					seconds[i], mib[i] = seconds[i]+took, allocated
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(seconds[1]/float64(b.N), "s")
			b.ReportMetric(mib[1], "MiB-allocated")
			b.ReportMetric(seconds[1]/seconds[0], "times-the-time")
			b.ReportMetric(mib[1]/mib[0], "times-the-memory")
		})
	}
}
