package load

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
	"github.com/jldsynth/jldsynth/system"
)

func mustLoad(t *testing.T, path string, opts Options) *system.System {
	t.Helper()
	s, err := System(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEveryFormatGivesTheSameSystem(t *testing.T) {
	want := mustLoad(t, "testdata/sheets.yaml", Options{})
	var json, model bytes.Buffer
	yaml, err := os.ReadFile("testdata/sheets.yaml")
	if err != nil || want.Write(&json, nil) != nil || amalthea.Write(&model, want) != nil {
		t.Fatal("cannot make the inputs", err)
	}
	for name, got := range map[string]*system.System{
		"folder":            mustLoad(t, "testdata/sheets", Options{}),
		"one of its tables": mustLoad(t, "testdata/sheets/tasks.csv", Options{}),
		"piped JSON":        mustLoad(t, "-", Options{Stdin: &json}),
		"piped YAML":        mustLoad(t, "-", Options{Stdin: bytes.NewReader(yaml)}),
		"piped AMALTHEA":    mustLoad(t, "-", Options{Stdin: &model}),
	} {
		if got.Assumptions = nil; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestOptions(t *testing.T) {
	type list = []string
	for _, c := range []struct {
		opts Options
		want string
	}{
		{Options{Chains: list{"act, act=20", "b:plan,sense=1s:reaction", "plan"}}, "{c1 [2 2] 20 ms age} {b [1 0] 1 s reaction} {c2 [1] 0 age}"},
		{Options{Budgets: list{"steer=none"}}, "{steer [0 1 2] 0 age}"},
		{Options{Budgets: list{"steer=900"}, Unit: "us"}, "{steer [0 1 2] 900 us age}"},
		{Options{Periods: list{"plan=10"}, WCETs: list{"plan=1"}, Offsets: list{"plan=2"}, Cores: list{"plan=C"}}, "{plan 10 ms 1 ms 10 ms 2 ms C false}"},
		{Options{Deadlines: list{"*=9", "act=8"}}, "[{sense 10 ms 500 us 9 ms 0 A false} {plan 20 ms 2.5 ms 15 ms 0 A false} {act 10 ms 300 us 8 ms"},
		{Options{Communication: list{"plan=implicit", "let"}}, "A true} {plan 20 ms 2.5 ms 15 ms 0 A false}"},
		{Options{Exclude: list{"sense,steer"}, Chains: list{"plan,act"}}, "B false}] [{c1 [0 1] 0 age}] []"},
		{Options{Exclude: list{"sense"}}, `line 13: chain "steer": it goes through "sense", which is left out`},
		{Options{Exclude: list{"sensa"}}, `did you mean "sense"?`},
		{Options{Chains: list{"sense,plna=0"}}, `give a positive budget, or none; unknown task "plna"`},
		{Options{Chains: list{"steer:act"}}, "duplicate name"},
		{Options{Budgets: list{"stear=1"}}, `unknown chain "stear": did you mean "steer"?`},
		{Options{Budgets: list{"steer"}}, "expected CHAIN=TIME"},
		{Options{Deadlines: list{"act=0"}}, "give a positive time"},
		{Options{WCETs: list{"act=fast"}}, "not a time"},
		{Options{Communication: list{"late"}}, `unknown communication "late"`},
		{Options{Unit: "min"}, "--time-unit"},
	} {
		s, err := System("testdata/sheets.yaml", c.opts)
		got := fmt.Sprint(err)
		if err == nil {
			if got = brief(s); s.Assumptions == nil {
				t.Errorf("%+v is not listed as an assumption", c.opts)
			}
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v:\ngot  %s\nwant %s", c.opts, got, c.want)
		}
	}
}

func TestRefusedPaths(t *testing.T) {
	dir := t.TempDir()
	for name, c := range map[string]struct{ text, want string }{
		"book.xlsx":  {"PK\x03\x04...", "the archive is damaged"},
		"image.json": {"\x89PNG\x00\x00", "not a text file"},
		"empty.yaml": {"# nothing\n", "the input is empty"},
		"big.yaml":   {strings.Repeat("#", 5<<20), "size limit of 4 MiB"},
		"two.yaml":   {strings.Repeat("---\ntasks: [{name: a, period: 2s, wcet: 1s}]\n", 2), "more than one system"},
		"typo.yaml":  {"tasks:\n  - name: a\n    period: 2s\n\n    wect: 1s\n", `typo.yaml: line 5: task "a": unknown field "wect"`},
	} {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(c.text), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := System(path, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
	for _, path := range []string{dir, "-", "", "missing.json", "missing.csv", "missing.amxmi"} {
		if _, err := System(path, Options{}); err == nil {
			t.Errorf("%q passed", path)
		}
	}
}

// FuzzSystems runs any input through any flags.
func FuzzSystems(f *testing.F) {
	f.Add("name,period,wcet\na,10,\nb,10,1", "*=1", "x:a,b=5:age", "b")
	f.Add(`{"tasks":[{"name":"a","period":9,"wcet":1}],"chains":[{"tasks":["a"]}],"jlds":[{"pred":"z"}]}`, "a=2", "a", "c1")
	f.Add(ecu[1], "a=5 *=3", "irq,a=9:reduced-reaction:release", "c")
	f.Add("name,period,wcet,type,priority,let,bcet\na,10,,isr,1,,2\nb,10,1,,2,5\nTotal,20,1", "*=1", "b", "")
	f.Add(readingtest.Zip(f, "m.amxmi", "<a/>"), "", "", "")
	f.Fuzz(func(t *testing.T, text, setting, chain, exclude string) {
		set := strings.Fields(setting)
		opts := Options{Stdin: strings.NewReader(text), WCETs: set, Cores: set, Chains: strings.Fields(chain), Exclude: strings.Fields(exclude)}
		if len(set) > 1 {
			opts.Periods, opts.Deadlines, opts.Jitters, opts.TaskPriorities, opts.Scheduler = set[:1], set[1:], set, set[:1], "fixed-priority"
		}
		for s, err := range Systems([]string{"-"}, opts) {
			if err == nil && s.Validate() != nil {
				t.Errorf("yielded an invalid system: %v", s.Validate())
			}
		}
	})
}

var brief = readingtest.Brief
