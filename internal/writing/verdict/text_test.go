package verdict

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

func checked(t *testing.T, s *system.System) *Outcome {
	t.Helper()
	o, err := Check(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// many has 190 chains of age 10 ms, of which the last 40 miss their budgets, each by
// more than the one before.
func many() *system.System {
	s := &system.System{}
	for i := range 190 {
		for range 2 {
			s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", len(s.Tasks)), Period: 10 * ms, WCET: system.Microsecond})
		}
		budget := 10*ms + system.Time(149-i)*system.Microsecond
		s.Chains = append(s.Chains, system.Chain{Name: fmt.Sprintf(`c%d; "x"`, i), Tasks: []int{2 * i, 2*i + 1}, Budget: budget})
		s.JLDs = append(s.JLDs, system.JLD{Pred: 2 * i, Succ: 2*i + 1, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * ms})
	}
	return s
}

func TestALargeSystemShowsWhatMatters(t *testing.T) {
	s := many()
	o := checked(t, s)
	text := printed(t, o, Text)
	holds(t, text, "c189;", "c180;", "!c179;", "c149;", "c145;", "!c144;", "and 30 more over budget, 145 more within budget",
		"190 JLDs, 190 precedences a hyperperiod; --all", "\nviolated: 40 of 190 chains are over their budgets\n")
	if lines := strings.Count(text, "\n"); lines > 70 || strings.Index(text, "c189;") > strings.Index(text, "c180;") {
		t.Errorf("the worst miss must come first, on a screen or two:\n%s", text)
	}
	all := printed(t, o, FullText)
	holds(t, all, "c0;", "t379 ", "worst response", "!--all")
	if paths, jlds := strings.Count(all, "Worst path"), strings.Count(all, " before "); paths != 40 || jlds != 190 {
		t.Errorf("the full text has %d worst paths and %d JLDs", paths, jlds)
	}

	s.Tasks = append(s.Tasks, system.Task{Name: "hog", Period: 10 * ms, WCET: 10 * ms})
	holds(t, printed(t, checked(t, s), Text), "\nviolated: 40 of 190 chains are over their budgets; the core is overloaded")
}

func TestABudgetThatWasLeftOutIsInTheVerdict(t *testing.T) {
	d := &reading.Draft{System: opposed()}
	d.Chains[0].Budget, d.Chains[1].Budget = 20*ms, 0
	d.LeaveUnchecked("the constraint %q", "x")
	o := checked(t, d.System)
	holds(t, printed(t, o, Text), `valid: NOT EVERY BUDGET WAS CHECKED (left out: the constraint "x"); every other chain is within`)
	holds(t, printed(t, o, JSON), `"caveat":"NOT EVERY BUDGET`, `"unchecked":["the constraint \"x\""]`)

	var b strings.Builder
	p := NewPrinter(&b, Text)
	if err := errors.Join(p.Print(o), p.Print(checked(t, opposed())), p.Finish()); err != nil {
		t.Fatal(err)
	}
	holds(t, b.String(), "2 systems: 1 valid (1 with budgets relaxed, dropped or not checked), 1 violated")
}

func TestFixedPrioritiesAndFreeRunningTasks(t *testing.T) {
	s := &system.System{
		Unit: "ms", Scheduler: system.FixedPriority,
		Tasks: []system.Task{
			{Name: "isr", Period: 10 * ms, MaxPeriod: 20 * ms, WCET: ms, Sporadic: true, Priority: 3},
			{Name: "a", Period: 10 * ms, WCET: 2 * ms, Priority: 1},
			{Name: "b", Period: 20 * ms, WCET: ms, Priority: 2, Core: "other"},
		},
		Chains:  []system.Chain{{Name: "c", Tasks: []int{1, 2}, FromRelease: true}},
		Windows: []system.Window{{Task: 1, Job: 2, Release: 14 * ms, Hyperperiod: 10 * ms}},
	}
	o := checked(t, s)
	holds(t, printed(t, o, Text), "2 cores", "free-running, with no rows in the table: isr\n", "age from release",
		"1 window, 2 moved releases a hyperperiod:\n  a  job 2  release at 14 ms  (4 ms later)  every 10 ms\n",
		`headroom: 2, so every WCET may grow by 100%; the limit is task "a"`, "valid: fixed priorities meet every deadline")
	holds(t, printed(t, o, JSON), `"headroom":2,"headroom_limit":{"task":"a"}`, `{"task":"a","response":7}`, `"free_running":["isr"],"moved":2`)

	s.Chains = []system.Chain{{Name: "c", Tasks: []int{0, 1}, Kind: system.ReducedReaction, Budget: ms}}
	holds(t, printed(t, checked(t, s), Text), "from the release of the next job of isr to the latest finish of a job", "isr   any")
}
