package system

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestFieldsForPriorities(t *testing.T) {
	const ms = Millisecond
	want := &System{
		Name: "ecu", Description: "The fields for fixed priorities and windows. Never change this file.", Unit: "ms", Scheduler: FixedPriority,
		Tasks: []Task{
			{Name: "crank", Period: 2 * ms, WCET: ms / 10, Priority: 9, Sporadic: true, MaxPeriod: 8 * ms},
			{Name: "fuel", Period: 10 * ms, WCET: ms, Offset: ms, ZeroPriority: true, Jitter: ms / 4, Blocking: ms / 2},
			{Name: "log", Period: 20 * ms, WCET: ms, Priority: -1, NonPreemptive: true},
		},
		Chains: []Chain{
			{Name: "inject", Tasks: []int{0, 1}, Budget: 30 * ms, Kind: ReducedReaction, Weight: new(2.5)},
			{Name: "trace", Tasks: []int{1, 2}, FromRelease: true, Weight: new(0.0)},
		},
		Windows: []Window{{Task: 1, Job: 2, Release: 12 * ms, Hyperperiod: 20 * ms}, {Task: 2, Job: 1, Deadline: 15 * ms, Hyperperiod: 20 * ms}},
	}
	got, err := ReadFile("testdata/version1-priorities.json")
	if err != nil || !reflect.DeepEqual(got, []*System{want}) {
		t.Fatalf("got %+v, %v", got, err)
	}
	roundTrip(t, want)
}

func TestRefusedFields(t *testing.T) {
	for _, c := range []struct{ task, rest, want string }{
		{`, "priority": 1.5`, "", `priority: "1.5" is not a whole number`},
		{`, "priority": true`, "", "priority: expected a string or a number"},
		{`, "sporadic": 1`, "", "sporadic: expected true or false, found a number"},
		{`, "preemptive": "never"`, "", `preemptive: expected true or false, found "never"`},
		{`, "sporadic": true, "max_period": 0`, "", "max_period is zero"},
		{`, "wcrt": 3`, "", `a response time is no WCET, and is worked out here: to hold the task to it, give it as "deadline"`},
		{`, "BCET": 3`, "", "only the worst case counts"},
		{"", `, "scheduler": "fixed"`, `unknown scheduler "fixed": expected one of "edf", "fixed-priority"`},
		{"", `, "chains": [{"tasks": ["a"], "from": "start"}]`, `unknown from "start"`},
		{"", `, "chains": [{"tasks": ["a"], "weight": "NaN"}]`, "weight NaN is not between"},
		{"", `, "windows": [{"task": "b", "job": 1, "hyperperiod": 10}]`, `window 1: unknown task "b"`},
		{"", `, "windows": [{"task": "a", "job": 2, "release": 0, "hyperperiod": 20}]`, "window 1: release is zero"},
		{"", `, "windows": [{"task": "a", "job": 2, "release": 3, "hyperperiod": 20}]`, "times are absolute"},
		{"", `, "windows": [{"task": "a", "release": 3, "hyperperiod": 20}]`, "job is 0 or missing"},
		{"", `, "EntityStore": [], "EventChainStore": []`, "this is a LetSynchronise system"},
		{"", `, "metadata": {}, "platform": {}`, "this is an instance of the TrustMotion benchmark"},
	} {
		got := outcomes(strings.NewReader(`{"time_unit": "ms", "tasks": [{"name": "a", "period": 10, "wcet": 1` + c.task + `}]` + c.rest + `}`))
		if len(got) != 1 || !strings.Contains(got[0], c.want) || strings.Contains(got[0], "\n") {
			t.Errorf("%s%s: got %q, want the one line %q", c.task, c.rest, got, c.want)
		}
	}
}

func TestComputedDigitsAreRounded(t *testing.T) {
	for s, err := range Read(strings.NewReader(`{"time_unit": "ms", "tasks": [{"name": "a", "period": 9.999999999999998, "wcet": 0.30000000000000004, "deadline": 6.666666666666667}]}`)) {
		if err != nil {
			t.Fatal(err)
		} else if want := (Task{Name: "a", Period: 10 * Millisecond, WCET: 300_001, Deadline: 6_666_666}); s.Tasks[0] != want {
			t.Errorf("got %+v, want %+v", s.Tasks[0], want)
		} else if !strings.Contains(fmt.Sprint(s.Assumptions), `the wcet of "a" to 300.001 us`) {
			t.Errorf("the rounding is not listed: %q", s.Assumptions)
		}
	}
}

func TestReaderHandsOverResults(t *testing.T) {
	var got []string
	r := Reader{Result: func(s *System, result json.RawMessage) { got = append(got, s.Name+string(result)) }}
	for _, err := range r.Read(strings.NewReader(line + "\n" + strings.Replace(line, `"s",`, `"t","result":{"status":"valid"},`, 1))) {
		if err != nil {
			t.Fatal(err)
		}
	}
	if want := []string{`t{"status":"valid"}`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyAnOverrunIsWrittenInvalid(t *testing.T) {
	s := withPeriods(10, 20)
	s.Tasks[0].WCET = 13
	var file bytes.Buffer
	if err := s.Write(&file, nil); err != nil {
		t.Fatal(err)
	} else if got := outcomes(&file); !strings.Contains(got[0], "a load of 130%") {
		t.Errorf("reading it gives %q", got)
	}
	if s.Tasks[1].Period = 0; s.Write(&file, nil) == nil {
		t.Error("a task without a period was written")
	}
}

func TestWithWindowsLeavesTheOriginal(t *testing.T) {
	s := withPeriods(10, 20)
	s.Windows = append(make([]Window, 0, 4), Window{0, 1, 1, 0, 10})
	a, b := s.WithWindows([]Window{{0, 3, 21, 0, 30}}), s.WithWindows([]Window{{1, 1, 2, 0, 40}})
	if len(s.Windows) != 1 || a.Hyperperiod() != 60 || b.Hyperperiod() != 40 {
		t.Errorf("got %v, %v and %v", s.Windows, a.Windows, b.Windows)
	}
}
