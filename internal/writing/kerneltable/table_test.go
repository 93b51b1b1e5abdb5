package kerneltable

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// must returns v, for calls that only a broken test can make fail.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func written(write func(io.Writer) error) []byte {
	var b bytes.Buffer
	return must(&b, write(&b)).Bytes()
}

// row parses one job as a reader of the file would, with only the names of s.
func row(s *system.System, task, job, release, deadline, unit string) oracle.Row {
	at := func(text string) system.Time { return must(system.ParseTime(text, system.Unit(unit))) }
	return oracle.Row{
		Task:   slices.IndexFunc(s.Tasks, func(t system.Task) bool { return t.Name == task }),
		Number: int64(must(strconv.Atoi(job))), Release: at(release), Deadline: at(deadline),
	}
}

func readJSON(t *Table) (rows []oracle.Row, hyperperiod system.Time) {
	var file struct {
		Unit        string `json:"time_unit"`
		Hyperperiod json.Number
		Jobs        []struct {
			Task                   string
			Job, Release, Deadline json.Number
		}
	}
	for _, j := range must(&file, json.Unmarshal(written(t.WriteJSON), &file)).Jobs {
		rows = append(rows, row(t.System, j.Task, j.Job.String(), j.Release.String(), j.Deadline.String(), file.Unit))
	}
	return rows, must(system.ParseTime(file.Hyperperiod.String(), system.Unit(file.Unit)))
}

func readCSV(t *Table) (rows []oracle.Row, hyperperiod system.Time) {
	for _, r := range must(csv.NewReader(bytes.NewReader(written(t.WriteCSV))).ReadAll())[1:] {
		rows = append(rows, row(t.System, strings.TrimPrefix(r[0], "'"), r[1], r[2], r[3], r[9]))
		hyperperiod = must(system.ParseTime(r[8], system.Unit(r[9])))
	}
	return rows, hyperperiod
}

// tight returns a random system with many JLDs, whose budgets are its latencies,
// or nil if it is not schedulable.
func tight(seed uint64) *system.System {
	s := oracle.Crowd(oracle.Random(seed, oracle.Small), 10, seed)
	s.Unit = []system.Unit{"ns", "us", "ms", "s", ""}[seed%5]
	result := must(verify.Check(s))
	if !result.Schedulable {
		return nil
	}
	for i, c := range result.Chains {
		s.Chains[i].Budget = c.Latency
	}
	return s
}

func TestExportedTablesMissNothing(t *testing.T) {
	executions := map[Transform][]oracle.Execution{Windows: {oracle.AtWCET, oracle.Uniform, oracle.Extreme}, Paper: {oracle.AtWCET}}
	for seed := range uint64(500) {
		s := tight(seed)
		if s == nil {
			continue
		}
		for transform, executions := range executions {
			for _, read := range []func(*Table) ([]oracle.Row, system.Time){readJSON, readCSV} {
				rows, hyperperiod := read(must(New(s, transform)))
				for _, e := range executions {
					if _, err := oracle.Play(s, rows, e, seed); err != nil || hyperperiod != s.Hyperperiod() {
						t.Fatalf("seed %d, %s: hyperperiod %v: %v", seed, transform, hyperperiod, err)
					}
				}
			}
		}
	}
}

// If this failed, the paper's table would not need its warning.
func TestPapersTableNeedsFixedExecutionTimes(t *testing.T) {
	for seed := range uint64(500) {
		if s := tight(seed); s != nil {
			if _, err := oracle.Play(s, must(New(s, Paper)).Jobs, oracle.Extreme, seed); err != nil {
				return
			}
		}
	}
	t.Error("short execution times broke no table")
}

// Job 2 of b waits for job 1 of a, and so job 1 of b for a job that never runs.
// Only its release can keep it from starting before the analysis says.
func TestPapersTableIsSafeAtStartUp(t *testing.T) {
	s := &system.System{
		Unit:  "ns",
		Tasks: []system.Task{{Name: "a", Period: 10, WCET: 3, Offset: 10}, {Name: "b", Period: 10, WCET: 2}},
		JLDs:  []system.JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 2, Hyperperiod: 10}},
	}
	if got := must(New(s, Paper)).Jobs[1].Release; got != 3 {
		t.Errorf("b is released at %v, want 3 ns", got)
	}
}

func TestRefusesWhatIsNotValid(t *testing.T) {
	s := named("a", "b")
	s.Chains = []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: 1}}
	for _, transform := range []Transform{Windows, Paper} {
		if _, err := New(s, transform); !errors.Is(err, verify.ErrNotValid) {
			t.Errorf("%s: %v", transform, err)
		}
	}
}

var awkwardNames = []string{
	`=1+1`, `+a`, `-a`, `@SUM(A1)`, ` =a`, `'a`, `a,"b"`, `*/ x /*`, `// x`, `??/`, `a??)`, `back\`, `%s%n`,
	"two\nlines", "\t=a", "µs1 Brémse 制動", "</script>",
}

// named returns a system whose times are no whole milliseconds, with each name on
// a task, its core and the system.
func named(names ...string) *system.System {
	s := &system.System{Name: strings.Join(names, ""), Unit: "ms"}
	for i, name := range names {
		s.Tasks = append(s.Tasks, system.Task{Name: name, Core: name, Period: system.Time(1+i%2) * 2500 * system.Microsecond, WCET: 7 * system.Microsecond})
	}
	return s
}

// awkward returns a table with names that Validate need not allow.
func awkward() *Table {
	var plain []string
	for i := range awkwardNames {
		plain = append(plain, fmt.Sprint("t", i))
	}
	table := must(New(named(plain...), Windows))
	table.System = named(awkwardNames...)
	return table
}

func TestNamesStayText(t *testing.T) {
	table := awkward()
	for _, read := range []func(*Table) ([]oracle.Row, system.Time){readJSON, readCSV} {
		if rows, _ := read(table); !slices.EqualFunc(rows, table.Jobs, func(r oracle.Row, j verify.Job) bool { return r == oracle.Row(j) }) {
			t.Errorf("read back %v", rows)
		}
	}
	for _, cell := range slices.Concat(must(csv.NewReader(bytes.NewReader(written(table.WriteCSV))).ReadAll())...) {
		if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
			t.Errorf("a spreadsheet would run %q", cell)
		}
	}
}

// printer prints two hyperperiods of a header's table, in nanoseconds.
const printer = `#include <stdio.h>
#include "table.h"
#include "table.h"
int main(void) {
    puts(JLD_SYSTEM_NAME);
    for (uint32_t t = 0; t < JLD_TASK_COUNT; t++)
        for (int64_t j = 1; j <= 2 * jld_tasks[t].job_count; j++)
            printf("%s|%s|%u|%lld|%lld|%lld\n", jld_tasks[t].name, jld_core_of(t), (unsigned)jld_tasks[t].let,
                (long long)(jld_tasks[t].wcet * JLD_NS_PER_UNIT),
                (long long)(jld_window_of(t, j).release * JLD_NS_PER_UNIT),
                (long long)(jld_window_of(t, j).deadline * JLD_NS_PER_UNIT));
    return 0;
}
`

func TestHeaderCompilesAndHoldsTheTable(t *testing.T) {
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is not installed")
	}
	long := &system.System{Unit: "ns", Tasks: []system.Task{{Name: "a", Period: 1e15, WCET: 1, Offset: 1e15, LET: true}}}
	for _, table := range []*Table{awkward(), must(New(long, Paper))} {
		dir := t.TempDir()
		for name, text := range map[string][]byte{"table.h": written(table.WriteC), "main.c": []byte(printer)} {
			if err := os.WriteFile(filepath.Join(dir, name), text, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		// With a strict standard gcc replaces trigraphs, and without one it warns.
		for _, args := range []string{"-x c -c table.h -o table.o", "-std=c99 -pedantic -Wextra -Wconversion main.c -o main"} {
			gcc := exec.CommandContext(t.Context(), "gcc", strings.Fields("-Wall -Werror "+args)...)
			gcc.Dir = dir
			if out, err := gcc.CombinedOutput(); err != nil {
				t.Fatalf("gcc %s: %v\n%s", args, err, out)
			}
		}
		got := must(exec.CommandContext(t.Context(), filepath.Join(dir, "main")).Output())
		if want := twoLaps(table); string(got) != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func twoLaps(table *Table) string {
	text := table.System.Name + "\n"
	for i, task := range table.System.Tasks {
		for _, shift := range []system.Time{0, table.Hyperperiod} {
			for _, j := range table.Jobs {
				if j.Task == i {
					text += fmt.Sprintf("%s|%s|%d|%d|%d|%d\n", task.Name, task.Core, cBool(task.LET), task.WCET, j.Release+shift, j.Deadline+shift)
				}
			}
		}
	}
	return text
}
