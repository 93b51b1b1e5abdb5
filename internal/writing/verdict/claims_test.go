package verdict

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

const ms = system.Millisecond

// opposed has two chains that can each be met, but not together.
func opposed() *system.System {
	return &system.System{
		Unit:   "ms",
		Tasks:  []system.Task{{Name: "a", Period: 10 * ms, WCET: 2 * ms}, {Name: "b", Period: 10 * ms, WCET: 2 * ms}},
		Chains: []system.Chain{{Name: "ab", Tasks: []int{0, 1}, Budget: 10 * ms}, {Name: "ba", Tasks: []int{1, 0}, Budget: 10 * ms}},
	}
}

// hopeless has a first budget that is shorter than its chain's WCETs.
func hopeless() *system.System {
	s := opposed()
	s.Chains[0].Budget = 3 * ms
	return s
}

func synthesize(t *testing.T, s *system.System, opts infer.Options) *Outcome {
	t.Helper()
	opts.Method = "search"
	r, err := infer.Synthesize(t.Context(), s, opts)
	if err != nil {
		t.Fatal(err)
	}
	o, err := Synthesis(t.Context(), s, opts, r, nil)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// holds checks that text has each of want, but none that starts with "!".
func holds(t *testing.T, text string, want ...string) {
	t.Helper()
	for _, w := range want {
		if part, absent := strings.CutPrefix(w, "!"); strings.Contains(text, part) == absent {
			t.Errorf("want %q in:\n%s", w, text)
		}
	}
}

func TestWhatSynthesisSays(t *testing.T) {
	overloaded, fixed := opposed(), hopeless()
	overloaded.Tasks[0].WCET = 9 * ms
	fixed.Scheduler, fixed.Tasks[0].Priority, fixed.Tasks[1].Priority = system.FixedPriority, 2, 1
	for name, c := range map[string]struct {
		s    *system.System
		opts infer.Options
		want []string
	}{
		"conflict": {opposed(), infer.Options{}, []string{"in conflict with ab", "in conflict with ba", "--windows might help", "--keep-most", "!headroom"}},
		"floor":    {hopeless(), infer.Options{}, []string{"impossible for any scheduler, with a floor of 4 ms", `"reason":"impossible","floor":4`, "!--windows"}},
		"load":     {overloaded, infer.Options{}, []string{"infeasible: ", "!--windows"}},
		"fixed":    {fixed, infer.Options{}, []string{"fixed priorities\n", "worst response", "latest finish", "!--windows", "!EDF"}},
		"relaxed":  {opposed(), infer.Options{Relax: true}, []string{"raised to", "valid: WITH RELAXED BUDGETS ONLY", `"caveat":"WITH RELAXED`}},
		"kept": {hopeless(), infer.Options{KeepMost: true}, []string{
			"3 ms  dropped, over by", "a weight of 1 out of 2, and no more", "valid: BUDGETS WERE DROPPED (1 of 2); every other chain",
			`"kept":{"weight":1,"total":2,"bound":1,"proven_most":true,"dropped":[{"chain":"ab","budget":3,"latency":`, `"headroom":`,
		}},
	} {
		t.Run(name, func(t *testing.T) {
			o := synthesize(t, c.s, c.opts)
			holds(t, printed(t, o, Text)+printed(t, o, JSON), c.want...)
		})
	}
}

func TestWindowsAreSuggestedForABudgetNotFound(t *testing.T) {
	r, err := infer.Synthesize(t.Context(), hopeless(), infer.Options{KeepMost: true})
	if err != nil {
		t.Fatal(err)
	}
	for cause, want := range map[infer.Cause]bool{infer.NotFound: true, infer.ImpossibleForAny: false} {
		if r.Kept.Dropped[0].Cause = cause; windowsMightHelp(r) != want {
			t.Errorf("for a budget that is dropped as %s, suggesting --windows should be %t", cause, want)
		}
	}
}

// recalled stores o, edits the system and the result, and returns what a report gets.
func recalled(t *testing.T, o *Outcome, edit func(*system.System), replace ...string) string {
	t.Helper()
	line := strings.NewReplacer(replace...).Replace(printed(t, o, JSON))
	var file struct{ Result json.RawMessage }
	if err := json.Unmarshal([]byte(line), &file); err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for s, err := range system.Read(strings.NewReader(line)) {
		if err != nil {
			t.Fatal(err)
		}
		if edit != nil {
			edit(s)
		}
		again, err := Check(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		again.Recall(file.Result)
		fmt.Fprintln(&text, printed(t, again, Text), again.Stored)
		for _, c := range again.Standings() {
			fmt.Fprintf(&text, "%s stored=%t\n", c.Name, c.Stored)
		}
	}
	return text.String()
}

func TestRecall(t *testing.T) {
	conflict, floor := synthesize(t, opposed(), infer.Options{}), synthesize(t, hopeless(), infer.Options{})
	relaxed, kept := synthesize(t, opposed(), infer.Options{Relax: true}), synthesize(t, hopeless(), infer.Options{KeepMost: true})
	easy := opposed()
	easy.Chains = nil
	valid, cramped := synthesize(t, easy, infer.Options{}), synthesize(t, easy, infer.Options{Headroom: 2})
	shorter := func(s *system.System) { s.Tasks[0].WCET-- }
	generous := func(s *system.System) { s.Chains[0].Budget, s.Chains[1].Budget = 30*ms, 30*ms }
	longer := func(s *system.System) { s.Tasks[0].WCET = 9 * ms }

	holds(t, recalled(t, conflict, nil), "\ninfeasible: ", "conflict with ab", "conflict with ba", "not rechecked: the proof", "ab stored=true")
	holds(t, recalled(t, conflict, func(s *system.System) { s.Name = "renamed" }), "\ninfeasible: ")
	holds(t, recalled(t, floor, nil), "\ninfeasible: ", "and rechecked", "ab stored=false")
	holds(t, recalled(t, floor, nil, `"floor":4`, `"floor":5`), "not rechecked: the proof", "ab stored=true")
	holds(t, recalled(t, relaxed, nil), "WITH RELAXED", "raised to", "over by")
	holds(t, recalled(t, kept, nil), "DROPPED (1 of 2)", "floor of 4 ms", "not rechecked: the budgets met have a weight of 1")
	holds(t, recalled(t, valid, nil), "\nvalid: ", "[]")
	// A check finds this one valid, but synthesis was asked for more.
	holds(t, recalled(t, cramped, nil), "\n"+cramped.Status+": ", "!\nvalid: ")

	holds(t, recalled(t, conflict, generous), "\nvalid: ", "not believed", "!conflict with")
	holds(t, recalled(t, conflict, shorter), "\nviolated: ", "has changed since", "!conflict with")
	holds(t, recalled(t, conflict, func(s *system.System) { s.JLDs = nil }, "fingerprint", "unknown"), "\nviolated: ", "has changed since")
	holds(t, recalled(t, conflict, nil, "fingerprint", "unknown"), "\ninfeasible: ")
	holds(t, recalled(t, conflict, nil, `"conflict":["ab"`, `"conflict":["gone"`), "\nviolated: ", "not believed")
	holds(t, recalled(t, conflict, nil, `"conflict":["ab"`, `"conflict":[1`), "\nviolated: ", "is ignored")
	holds(t, recalled(t, conflict, nil, `"infeasible"`, `"valid"`), "\nviolated: ", "it says valid")
	holds(t, recalled(t, valid, longer), "\nviolated: ", "it says valid")
	holds(t, recalled(t, kept, shorter), "DROPPED (1 of 2)", "not believed", "!floor of", "!weight")
}

func TestAVerdictStandsWithoutItsHeadroom(t *testing.T) {
	s := opposed()
	s.Chains = nil
	r, err := infer.Synthesize(t.Context(), s, infer.Options{Method: "search"})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	o, err := Synthesis(ctx, s, infer.Options{}, r, nil)
	if err != nil {
		t.Fatal(err)
	}
	holds(t, printed(t, o, Text), "headroom: not computed in time", "\nvalid: ")
	holds(t, printed(t, o, JSON), `"status":"valid"`, "not computed in time", `!"headroom":`)

	if r, err = infer.Synthesize(ctx, opposed(), infer.Options{Method: "search", KeepMost: true}); err != nil {
		t.Fatal(err)
	}
	if o, err = Synthesis(ctx, opposed(), infer.Options{}, r, nil); err != nil {
		t.Fatal(err)
	}
	holds(t, printed(t, o, Text)+printed(t, o, JSON), "interrupted")

	// A search that was cut short need not have any latencies.
	r = &infer.Result{Status: infer.Unsolved, Reason: "timed out", System: opposed(), Check: &verify.Result{}}
	if o, err = Synthesis(ctx, opposed(), infer.Options{}, r, nil); err != nil {
		t.Fatal(err)
	}
	holds(t, printed(t, o, Text)+printed(t, o, JSON), "unsolved: timed out", "!latency", "!without JLDs")
}
