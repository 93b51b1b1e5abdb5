package amalthea

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
)

func TestCountersThatNeverMeet(t *testing.T) {
	every := func(prescaler, offset int) string {
		return call("r", fmt.Sprintf(`<counter prescaler="%d" offset="%d"/>`, prescaler, offset))
	}
	for name, c := range map[string]struct{ items, want string }{
		"in turn":             {ticks(1000) + every(2, 0) + every(2, 1), "4 ms"},
		"together":            {every(2, 0) + every(2, 2), "6 ms"},
		"sooner or later":     {every(2, 0) + every(3, 1), "6 ms"},
		"three rates":         {every(2, 0) + every(4, 1) + every(8, 5), "6 ms"},
		"in a branch":         {every(2, 0) + item("Switch", in("entries", every(2, 1))), "6 ms"},
		"after an end":        {every(2, 0) + item("TerminateProcess", `<counter prescaler="3"/>`) + every(2, 1), "6 ms"},
		"in a runnable":       {call("caller"), "6 ms"},
		"in a very long turn": {every(20_000, 0) + every(20_000, 1), "6 ms"},
	} {
		d := mustRead(t, task("a", c.items), runnable("r", ticks(3000)), runnable("caller", every(2, 0), every(2, 1)))
		expect(t, name, d, d.Tasks[0].WCET, c.want)
	}
}

func TestActivationsOfCalledRunnables(t *testing.T) {
	for name, c := range map[string]struct{ calls, activation, want string }{
		"as called":    {call("r"), `<recurrence value="10" unit="ms"/>`, "0"},
		"more often":   {call("r"), `<recurrence value="5" unit="ms"/>`, "1"},
		"called twice": {call("r") + call("r"), `<recurrence value="5" unit="ms"/>`, "0"},
		"a counter":    {call("r", `<counter prescaler="2"/>`), `<min value="5" unit="ms"/><max value="10" unit="ms"/>`, "1"},
		"a deadline":   {call("r"), `<deadline value="4" unit="ms"/>`, "--deadline 'a=4ms'"},
	} {
		d := mustRead(t, task("a", c.calls), strings.Replace(runnable("r", ticks(1)), `name="r"`, `name="r" activations="p?type=PeriodicActivation"`, 1),
			in("swModel", in(`activations xsi:type="am:PeriodicActivation" name="p"`, c.activation)))
		expect(t, name, d, len(reading.Unchecked(d.System)), c.want)
	}
}

func TestChainsThroughCounters(t *testing.T) {
	for name, c := range map[string]struct{ second, kind, want string }{
		"in step":           {`<counter prescaler="3" offset="1"/>`, "Age", "a"},
		"in step, reacting": {`<counter prescaler="3" offset="1"/>`, "Reaction", "a"},
		"in step, waiting":  {`<counter prescaler="3" offset="1"/>`, "_undefined_", "aaa"},
		"out of step":       {`<counter prescaler="3" offset="3"/>`, "Age", "aaa"},
		"another rate":      {`<counter prescaler="2" offset="1"/>`, "Reaction", "aa"},
	} {
		d := mustRead(t, task("a", call("w", `<counter prescaler="3" offset="1"/>`), call("r", c.second)), runnable("w", ticks(1)), runnable("r", ticks(1)),
			through("Runnable.w.start Runnable.r.terminate", c.kind, 90))
		expect(t, name, d, tasksIn(d), c.want)
	}
}
