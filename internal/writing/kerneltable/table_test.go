package kerneltable

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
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
	return withLatenciesAsBudgets(s)
}

func withLatenciesAsBudgets(s *system.System) *system.System {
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

func TestTablesOfTheWholeModelMissNothing(t *testing.T) {
	for seed := range uint64(300) {
		s := tightECU(seed, system.Scheduler(seed%2))
		if s == nil {
			continue
		}
		// The player holds a free-running task to its deadline, so that stands for its response time.
		played := *s
		played.Tasks = slices.Clone(s.Tasks)
		for i, response := range must(verify.Check(s)).Responses {
			if s.Tasks[i].Sporadic {
				played.Tasks[i].Deadline = response
			}
		}
		for _, read := range []func(*Table) ([]oracle.Row, system.Time){readJSON, readCSV} {
			rows, _ := read(must(New(s, Windows)))
			if _, err := oracle.Play(&played, rows, oracle.Extreme, seed); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
}

func TestPapersTableIsRightOrRefused(t *testing.T) {
	refused := 0
	for seed := range uint64(400) {
		s := tightECU(seed, system.Scheduler(cBool(seed%8 == 0)))
		if s == nil {
			continue
		}
		plain := s.Scheduler == system.EDF && len(s.Windows) == 0 &&
			!slices.ContainsFunc(s.Tasks, func(t system.Task) bool { return t.Sporadic || t.Jitter > 0 })
		if plain {
			s = withLatenciesAsBudgets(oracle.Crowd(s, 10, seed))
		}
		if s == nil {
			continue
		}
		table, err := New(s, Paper)
		if plain && err == nil {
			_, err = oracle.Play(s, table.Jobs, oracle.AtWCET, seed)
		}
		if (err == nil) != plain {
			t.Fatalf("seed %d: %v", seed, err)
		}
		refused += cBool(!plain)
	}
	if refused < 50 || refused > 300 {
		t.Errorf("%d were refused", refused)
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
	"two\nlines", "\t=a", "µs1 Brémse 制動", "</script>", "/*/", "--> <a>", "a---", "\u202e",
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
func awkward(scheduler system.Scheduler) *Table {
	var plain []string
	for i := range awkwardNames {
		plain = append(plain, fmt.Sprint("t", i))
	}
	s, renamed := ranked(named(plain...), 3, math.MinInt), ranked(named(awkwardNames...), 3, math.MinInt)
	s.Scheduler, renamed.Scheduler = scheduler, scheduler
	table := must(New(s, Windows))
	table.System = renamed
	return table
}

func TestNamesStayText(t *testing.T) {
	table := awkward(system.EDF)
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
