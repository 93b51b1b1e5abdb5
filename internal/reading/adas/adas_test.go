package adas

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
)

func small(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/small.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// outcome returns the system that an instance holds, or its problems.
func outcome(text string) (string, error) {
	for v, err := range rawjson.Values([]byte(text), inputerr.Place{Line: 1}) {
		if err != nil {
			return "", err
		}
		d, err := Read("small.json", v)
		if err != nil {
			return "", err
		}
		return readingtest.Brief(d.System), cmp.Or(d.Problems.Err(), d.Validate())
	}
	return "", nil
}

func TestRead(t *testing.T) {
	// lidar and steer have the same deadline, so the shorter period goes first.
	const want = "[{lidar 20 ms 1.5 ms 4 ms 250 us cpu0.core1 false priority 2 jitter 1 ms} {track 10 ms 3 ms 10 ms 0 cpu0.core1 false priority 1} " +
		"{steer 5 ms 500 us 4 ms 0 cpu1.core0 false priority 3}] " +
		"[{lane [0 1 1 2] 60 ms reaction weight 0.75} {log [2 1] 40 ms reaction weight 0}] [] fixed-priority"
	if got, err := outcome(small(t)); got != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestWhatIsUnknownIsRefused(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"2.0"`, `"3.0"`, `cannot read version "3.0"`},
		{`"benchmark_version": "2.0",`, "", `a system file has no "metadata"`},
		{`"us"`, `"ticks"`, `unknown time_unit "ticks"`},
		{`"time_unit": "us",`, "", `the field "time_unit" is missing`},
		{`"time_unit"`, `"macrotick": 250, "time_unit"`, `line 2: unknown field "macrotick"`},
		{`"chains"`, `"messages": [], "chains"`, `unknown field "messages"`},
		{`{"id": 1}]`, `{"id": 1, "speed": 0.5}]`, `line 3: unknown field "speed"`},
		{`"pinned": true`, `"preemptive": false`, `line 6: task "lidar": unknown field "preemptive"`},
		{`"pinned": true`, `"wcet": 9000`, `duplicate field "wcet"`},
		{`"pinned": true`, `"pinned": "yes"`, "pinned: expected true or false"},
		{`"core_id": 1`, `"core_id": 7`, "cpu0.core7, which the platform does not have"},
		{`"core_id": 1`, `"core_id": -1`, "not a whole number from 0 up"},
		{`{"cpu_id": 0, "core_id": 1}`, "null", "placement: expected an object, found null"},
		{`"deadline": 4000`, `"deadline": 0`, "deadline is zero"},
		{`"max_jitter": 1000`, `"max_jitter": "1ms"`, "max_jitter: expected a number"},
		{`"bcet": 0`, `"bcet": 2000`, "bcet is over the wcet"},
		{`"earliest_activation": 250,`, "", `the field "earliest_activation" is missing`},
		{`"reaction-delay"`, `"data-age"`, `chain "lane": unknown semantic "data-age"`},
		{`"budget": 60000`, `"budget": null`, "budget: expected a number, found null"},
		{`"priority": 0.75`, `"priority": 3`, "not between 0 and 1"},
		{`"asil": "B"`, `"asil": "E"`, `unknown asil "E"`},
		{`["lidar",`, `["lidra",`, `did you mean "lidar"?`},
	} {
		if _, err := outcome(strings.Replace(small(t), c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.new, err, c.want)
		}
	}
}

// FuzzRead checks that line ends never change what is read.
func FuzzRead(f *testing.F) {
	f.Add(small(f))
	f.Fuzz(func(t *testing.T, text string) {
		unix, _ := outcome(text)
		if windows, _ := outcome(strings.ReplaceAll(text, "\n", "\r\n")); unix != windows {
			t.Errorf("%s\nbut\n%s", unix, windows)
		}
	})
}
