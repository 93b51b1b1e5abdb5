package amalthea

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/verify"
)

// Each of these files was once misread.
func TestMisreadModels(t *testing.T) {
	for name, want := range map[string]string{
		"affinity-intersection": "t 1 ms on c0; valid",
		"call-statistic":        "t 16 ms on c0;",
		"deadline-parameter":    "b 3 ms on c0; not schedulable",
		"delay-constraint":      "ab reduced-reaction 20 ms of 12 ms",
		"endpoints-only":        "e2e age 210 ms of 30 ms",
		"exclusive-branches":    "c age 12 ms of 2 ms",
		"let-property":          "a 1 ms on c0 by LET; b 2 ms on c0 by LET; ab age 20 ms of 10 ms",
		"namespace":             "t 3 ms on c0; valid",
		"reaction-from-event":   "c reduced-reaction from release 10 ms of 10 ms; valid",
		"stimulus-event":        "second age from release 10 ms of 5 ms",
		"terminate-counter":     "c age 30 ms of 10 ms",
		"uncalled-runnable":     `activated but in no task "n", "q"`,
		"wcet-below-ticks":      "the ticks that it has take 8 ms",
	} {
		text, err := os.ReadFile("testdata/" + name + ".amxmi")
		if err != nil {
			t.Fatal(err)
		}
		d, err := Read([]reading.File{{Text: text}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		d.Finish()
		if got := summary(d); !strings.Contains(got, want) {
			t.Errorf("%s: %q is not in %s", name, want, got)
		}
	}
}

func summary(d *reading.Draft) (text string) {
	for _, t := range d.Tasks {
		text += fmt.Sprintf("%s %v on %s%s; ", t.Name, t.WCET, t.Core, map[bool]string{true: " by LET"}[t.LET])
	}
	result, err := verify.Check(d.System)
	if err != nil || d.Problems.Err() != nil {
		return text + fmt.Sprint(d.Problems.Err(), err)
	}
	for i, c := range d.Chains {
		text += fmt.Sprintf("%s %v%s %v of %v; ", c.Name, c.Kind, map[bool]string{true: " from release"}[c.FromRelease], result.Chains[i].Unconstrained, c.Budget)
	}
	if result.Valid {
		text += "valid"
	} else if !result.Schedulable {
		text += "not schedulable"
	}
	return text + fmt.Sprint(reading.Unchecked(d.System))
}

func TestTwoModelsAreOneProblem(t *testing.T) {
	one, two := file("3.0.0", task("a", ticks(1)), platform), file("3.0.0", task("a", ticks(2)), platform)
	two.Path = "n.amxmi"
	if _, err := Read([]reading.File{one, two}, nil); fmt.Sprint(err) != `m.amxmi and n.amxmi are two models, since both have a task "a": pass one of them` {
		t.Errorf("got %v", err)
	}
}
