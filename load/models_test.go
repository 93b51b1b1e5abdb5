package load

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/verify"
)

func publicModel(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("../../shared/models", name)
	if _, err := os.Stat(path); err != nil {
		t.Skip("the public models are absent")
	}
	return path
}

func TestBrakeByWireMatchesTheExample(t *testing.T) {
	describe := func(path string) (lines []string) {
		s := mustLoad(t, path, Options{Kinds: []string{"reaction"}})
		result, err := verify.Check(s)
		if err != nil {
			t.Fatal(err)
		}
		for i, c := range s.Chains {
			line := fmt.Sprint(result.Chains[i].Unconstrained, " ", c.Name, " ", c.Kind, c.Budget)
			for _, task := range c.Tasks {
				line += fmt.Sprintln(s.Tasks[task].Name, s.Tasks[task].Period, s.Tasks[task].WCET, s.Tasks[task].RelativeDeadline())
			}
			lines = append(lines, line)
		}
		return lines
	}
	got, want := describe(publicModel(t, "brake-by-wire")), describe("../examples/brake-by-wire.json")
	if len(got) != 4 || fmt.Sprint(got) != fmt.Sprint(want) || !strings.HasPrefix(got[0], "36 ms") {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestBrakeByWireUnderItsOwnPriorities(t *testing.T) {
	for want, kinds := range map[string][]string{"14.24 ms": nil, "16.24 ms": {"reaction"}} {
		result, err := verify.Check(mustLoad(t, publicModel(t, "brake-by-wire"), Options{Scheduler: "fixed-priority", Kinds: kinds}))
		if err != nil || !result.Valid || result.Chains[0].Unconstrained.String() != want {
			t.Errorf("got %+v, %v; want %s", result, err, want)
		}
	}
}

func TestPublicModels(t *testing.T) {
	for _, c := range []struct {
		name string
		// refused holds what is named when the model is read with no options.
		refused []string
		opts    Options
		want    string
	}{
		{name: "material", want: "pGlobalBrakeController 40 ms 1.5 ms 10 ms 0 CS_Core1 false 248;"},
		{name: "toro/example.amxmi", want: "LET_T7 5 ms 3 ms 4 ms 0 Core1_0 true 1;"},
		{name: "toro/UseCase2_BETwithoutWCRTs", want: "BETchain1 [0 1 3] 50 ms age; BETchain2 [0 4] 0 age;"},
		{"toro/UseCase3_LET", []string{"no WCET"}, Options{Unit: "us", WCETs: []string{"*=1"}}, "LET_T1 10 us 1 us 5 us 2 us  true"},
		{"mobstr", []string{"GPU", "triggered", "WaitEvent"}, Options{
			Exclude: []string{"SFM,Localization,Lane_detection,Detection"}, WCETs: []string{"*=20ms"}, Deadlines: []string{"Planner=15ms"}, Cores: []string{"DASM=Core0"},
		}, "DASM 5 ms 1.30003 ms 5 ms 0 Core0 false 3;"},
	} {
		path := publicModel(t, c.name)
		_, err := System(path, Options{})
		for _, cause := range c.refused {
			if !strings.Contains(fmt.Sprint(err), cause) {
				t.Errorf("%s: %q is not among %v", c.name, cause, err)
			}
		}
		s, got := mustLoad(t, path, c.opts), ""
		for _, t := range s.Tasks {
			got += fmt.Sprintf("%s %v %v %v %v %s %v %d; ", t.Name, t.Period, t.WCET, t.Deadline, t.Offset, t.Core, t.LET, t.Priority)
		}
		for _, c := range s.Chains {
			got += fmt.Sprintf("%s %v %v %v; ", c.Name, c.Tasks, c.Budget, c.Kind)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: %s is not in %s", c.name, c.want, got)
		}
	}
}
