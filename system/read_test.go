package system

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

const line = `{"name":"s","time_unit":"ms","tasks":[{"name":"a","period":10,"wcet":1}]}`

// outcomes returns the name of each system of r, or its error.
func outcomes(r io.Reader) (all []string) {
	for s, err := range Read(r) {
		if err != nil {
			all = append(all, err.Error())
		} else {
			all = append(all, s.Name)
		}
	}
	return all
}

func roundTrip(t *testing.T, s *System) {
	t.Helper()
	var file bytes.Buffer
	if err := s.Write(&file, map[string]string{"status": "valid"}); err != nil {
		t.Fatal(err)
	}
	for back, err := range Read(&file) {
		if err != nil || !reflect.DeepEqual(back, s) {
			t.Errorf("wrote %+v, read %+v, %v", s, back, err)
		}
	}
}

func TestVersion1(t *testing.T) {
	want := &System{
		Name: "demo", Description: "Every field of version 1. Never change this file.", Assumptions: []string{"the road is dry"}, Unit: "ms",
		Tasks: []Task{
			{Name: "caméra", Period: 10 * Millisecond, WCET: 500 * Microsecond, Core: "A", LET: true},
			{Name: "brake", Period: 20 * Millisecond, WCET: 700 * Microsecond, Deadline: 15 * Millisecond, Offset: Millisecond + 1, Core: "B"},
		},
		Chains: []Chain{{Name: "stop", Tasks: []int{0, 1, 1}, Budget: 70 * Millisecond, Kind: Reaction}, {Name: "watch", Tasks: []int{0}}},
		JLDs:   []JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: 20 * Millisecond}},
	}
	got, err := ReadFile("testdata/version1.json")
	if err != nil || !reflect.DeepEqual(got, []*System{want}) {
		t.Fatalf("got %+v, %v", got, err)
	}
	roundTrip(t, want)
}

func TestStreams(t *testing.T) {
	pretty := strings.ReplaceAll(line, ",", ",\n ")
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"lines":             {line + "\r\n\r\n" + line, []string{"s", "s"}},
		"a bad middle line": {line + "\n\n{\"tasks\":\n" + line, []string{"s", "line 3: not valid JSON", "s"}},
		"bad first lines":   {line[:30] + "\nrubbish\n" + line, []string{"line 1: not valid JSON", "line 2: not valid JSON", "s"}},
		"pretty, twice":     {pretty + "\n" + pretty, []string{"s", "s"}},
		"a list":            {"[\n" + line + ",\n" + line + "\n]", []string{"s", "s"}},
		"joined with marks": {"\uFEFF" + line + "\n\uFEFF" + line, []string{"s", "s"}},
		"UTF-16":            {"\xff\xfe" + strings.Join(strings.Split(line, ""), "\x00") + "\x00", []string{"s"}},
		"Windows-1252":      {strings.Replace(line, `"s"`, "\"\xe9\"", 1), []string{"é"}},
		"empty":             {" \n", []string{"the input is empty"}},
		"a trailing comma":  {"\n{\n\n\"tasks\": [1,\n]}", []string{"line 5: not valid JSON: remove the comma"}},
		"no object":         {"[1, 2, 3]", []string{"line 1: expected an object"}},
		"another format":    {`{"nodes": [], "links": [], "name": "g"}`, []string{`line 1: this is not a system file: it has no "tasks", and its fields are "nodes", "links", "name"`}},
		"another version":   {`{"version": 2, "modes": []}`, []string{`line 1: version "2"`}},
	} {
		if got := outcomes(strings.NewReader(c.text)); !slices.EqualFunc(got, c.want, strings.HasPrefix) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	broken := io.MultiReader(strings.NewReader(line+"\n"), iotest.ErrReader(errors.New("disk on fire")))
	if got := outcomes(broken); !slices.Equal(got, []string{"s", "line 2: disk on fire"}) {
		t.Errorf("after a read error: %q", got)
	}
}

func TestEveryProblemAtOnce(t *testing.T) {
	got := outcomes(strings.NewReader(`{"time_unit": "us", "tasks": [
		{"name": "sense", "period": 0, "wcet": 1},
		{"name": "plan", "period": 10, "wcet": 8, "deadline": 5, "wcet": 2},
		{"name": "act", "peroid": 10, "wcet": 0.0001, "deadline": 0, "communication": "lat"},
		{"name": "log", "period": 10, "wcet": 1, "offset": -1},
		{"name": "log", "period": 1e13, "wcet": true}],
	"chains": [
		{"name": "c", "tasks": ["sense", "paln"], "budget": 0, "kind": "latency"}],
	"jlds": [
		{"pred": "plan", "succ": "plan", "pred_job": 0, "succ_job": 1.5, "hyperperiod": 15}]}`))
	want := `line 2: task "sense": period is zero or missing: give a positive time
line 3: task "plan": duplicate field "wcet": keep one
line 3: task "plan": wcet 8 us is over its deadline of 5 us, so no job can finish in time: check both and their units
line 4: task "act": unknown field "peroid": did you mean "period"?
line 4: task "act": wcet: "0.0001 us" is no whole number of nanoseconds: round it
line 4: task "act": deadline is zero: give a positive time, or leave it out to use the period
line 4: task "act": unknown communication "lat": did you mean "let"?
line 6: task "log": wcet: expected a string or a number, found true or false
line 6: task "log": offset -1 us is negative: add a multiple of the period
line 6: task "log": duplicate name: every task needs its own
line 6: task "log": period 10000000 s is over the limit of 1000000 s: check its unit
line 8: chain "c": budget is zero: give a positive time, or leave it out to analyse the chain without one
line 8: chain "c": unknown kind "latency": expected one of "age", "reaction", "reduced-reaction"
line 8: chain "c": unknown task "paln": did you mean "plan"?
line 10: JLD 1: succ_job: "1.5" is not a whole number that fits in 64 bits
line 10: JLD 1: pred_job is 0 or missing: jobs count from 1
line 10: JLD 1: hyperperiod 15 us is no common multiple of the periods of "plan" and "plan": the least is 10 us`
	if !slices.Equal(got, []string{want}) {
		t.Errorf("got\n%s", strings.Join(got, "\n--\n"))
	}
}

func TestMissingTimeUnit(t *testing.T) {
	for times, want := range map[string]string{
		`"period": 10, "wcet": 1`:                      "[times are in us",
		`"period": "10ms", "wcet": "1ms", "offset": 0`: "[]",
		`"period": "10ms", "wcet": 1`:                  "line 1: some times have a unit and some have none",
	} {
		for s, err := range Read(strings.NewReader(`{"tasks": [{"name": "a", ` + times + `}]}`)) {
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprint(s.Assumptions)
			}
			if !strings.HasPrefix(got, want) {
				t.Errorf("%s: got %s", times, got)
			}
		}
	}
}

// endless never ends, and never ends a line.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestInputLimits(t *testing.T) {
	task := `{"name":"a","period":10,"wcet":1}`
	for want, r := range map[string]io.Reader{
		"size limit of 32 MiB":   endless{},
		"limit of 100 levels":    strings.NewReader(`{"result":` + strings.Repeat("[", 1e5)),
		"limit of 10000":         strings.NewReader(`{"tasks":[` + strings.Repeat(task+",", arith.MaxTasks) + task + `]}`),
		"limit of 1000 tasks":    strings.NewReader(`{"tasks":[` + task + `],"chains":[{"tasks":[` + strings.Repeat(`"a",`, arith.MaxChainLength) + `"a"]}]}`),
		"more chains than the l": strings.NewReader(`{"tasks":[` + task + `],"chains":[` + strings.Repeat(`{"tasks":["a"]},`, arith.MaxChains) + `{}]}`),
	} {
		if got := outcomes(r); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("want %q, got %.200q", want, got)
		}
	}
}

func TestSchemaHasEveryField(t *testing.T) {
	type node struct {
		Properties  map[string]any
		Definitions map[string]node
	}
	var schema node
	text, err := os.ReadFile("../docs/system.schema.json")
	if err := errors.Join(err, json.Unmarshal(text, &schema)); err != nil {
		t.Fatal(err)
	}
	schema.Definitions["system"] = schema
	for name, fields := range map[string][]string{"system": systemFields, "task": taskFields, "chain": chainFields, "jld": jldFields, "window": windowFields} {
		if got := slices.Sorted(maps.Keys(schema.Definitions[name].Properties)); !slices.Equal(got, slices.Sorted(slices.Values(fields))) {
			t.Errorf("%s: the schema has %q, the reader %q", name, got, fields)
		}
	}
}

// FuzzRead checks that whatever is accepted survives being written and read.
func FuzzRead(f *testing.F) {
	version1, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		f.Fatal(err)
	}
	priorities, err := os.ReadFile("testdata/version1-priorities.json")
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{string(version1), string(priorities), line + "\n" + line, `[{"tasks":[{"name":"\u00e9\"","period":"1s","wcet":"1e3ns"}]}]`, `"\`, "{\n]"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		for s, err := range Read(bytes.NewReader(text)) {
			if err == nil {
				roundTrip(t, s)
			}
		}
	})
}
