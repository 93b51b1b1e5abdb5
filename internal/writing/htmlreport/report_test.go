package htmlreport

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

const ms = system.Millisecond

// markup is a name that would change the page if it were not kept as text.
const markup = `</script></title><img src=x>"'&amp; é`

func page(t *testing.T, systems ...*system.System) string {
	t.Helper()
	var outcomes []*verdict.Outcome
	for _, s := range systems {
		o, err := verdict.Check(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		outcomes = append(outcomes, o)
	}
	var b strings.Builder
	if err := Write(t.Context(), &b, outcomes); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// small has an age of 10 ms with its JLD, and 20 ms without.
func small() *system.System {
	return &system.System{
		Name: markup, Description: markup, Assumptions: []string{markup},
		Tasks: []system.Task{
			{Name: markup, Period: 10 * ms, WCET: 1 * ms, Core: markup},
			{Name: "b", Period: 10 * ms, WCET: 2 * ms, Core: markup},
		},
		Chains: []system.Chain{{Name: markup, Tasks: []int{0, 1}, Budget: 12 * ms}},
		JLDs:   []system.JLD{{Pred: 0, Succ: 1, PredJob: 3, SuccJob: 3, Hyperperiod: 10 * ms}},
	}
}

// large has 40 chains, and 1 ms tasks in a hyperperiod of one second.
func large() *system.System {
	periods := []system.Time{1, 1, 5, 10, 20, 50, 100, 200, 1000, 2}
	s := &system.System{}
	for i := range 100 {
		s.Tasks = append(s.Tasks, system.Task{Name: fmt.Sprint("t", i), Period: periods[i%10] * ms, WCET: 10 * system.Microsecond})
		if i%10 == 1 {
			s.JLDs = append(s.JLDs, system.JLD{Pred: i - 1, Succ: i, PredJob: 1, SuccJob: 1, Hyperperiod: ms})
		}
	}
	for i := range 40 {
		c := system.Chain{Name: fmt.Sprint("c", i), Budget: 2 * system.Second, Kind: system.Kind(i % 2)}
		for k := range 12 {
			c.Tasks = append(c.Tasks, 2*i+k)
		}
		s.Chains = append(s.Chains, c)
	}
	return s
}

// ranked has fixed priorities, an interrupt and a moved release.
func ranked() *system.System {
	return &system.System{
		Scheduler: system.FixedPriority,
		Tasks: []system.Task{
			{Name: "t10", Period: 10 * ms, WCET: 2 * ms, Priority: 1, Core: "core10"},
			{Name: "isr", Period: 10 * ms, MaxPeriod: 20 * ms, WCET: ms, Sporadic: true, Priority: 3, Core: "core10"},
			{Name: "T9", Period: 10 * ms, WCET: ms, Priority: 2, Core: "core9"},
		},
		Chains:  []system.Chain{{Name: "c", Tasks: []int{1, 0, 2}, Kind: system.ReducedReaction, Budget: 50 * ms}},
		Windows: []system.Window{{Task: 0, Job: 1, Release: 4 * ms, Hyperperiod: 10 * ms}},
	}
}

func inOrder(t *testing.T, page string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		var found bool
		if _, page, found = strings.Cut(page, part); !found {
			t.Fatalf("%q is missing, or out of the order %q", part, parts)
		}
	}
}

func TestLeastMarginComesFirstAndOnlyAMarginIsGreen(t *testing.T) {
	s := small()
	s.Chains = nil
	for i, budget := range []system.Time{0, 12 * ms, 10 * ms, 9 * ms} {
		s.Chains = append(s.Chains, system.Chain{Name: fmt.Sprint("c", i), Tasks: []int{0, 1}, Budget: budget})
	}
	inOrder(t, page(t, s), `"verdict bad"`, "2 of 3", `"bad" data-index="3"`, `"warning" data-index="2"`, "met, with no margin",
		`"good" data-index="1"`, `"neutral" data-index="0"`, "no budget")
	s.Chains = s.Chains[:1]
	inOrder(t, page(t, s), `"verdict neutral"`)
}

func TestFixedPrioritiesAndNaturalOrder(t *testing.T) {
	inOrder(t, page(t, ranked()), "fixed priorities meet every deadline", "1 free-running task", "Headroom", "× 2.000",
		">core9<", ">core10<", "t10: 7 ms of 10 ms", "response times", "<td>isr<", "<td>T9<", "<td>t10<", "Stored windows (1)", "<dt>reduced-reaction")
}

func TestThePageStatesEachKindOfVerdict(t *testing.T) {
	late, cyclic, overloaded := small(), small(), small()
	late.JLDs = nil
	cyclic.JLDs = append(cyclic.JLDs, system.JLD{Pred: 1, Succ: 0, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * ms})
	overloaded.Tasks[1].WCET, overloaded.JLDs, overloaded.Chains = 10*ms, nil, nil
	for want, s := range map[string]*system.System{
		"ok, 2 ms to spare": small(),
		"30.0%":             small(),
		"over by 8 ms":      late,
		"no latency: the JLDs are not enforceable": cyclic,
		"11 ms of work from 0 to 10 ms":            overloaded,
		"40 of 40 chains are over their budgets":   large(),
	} {
		got := page(t, s)
		if !strings.Contains(got, want) {
			t.Errorf("the page does not say %q", want)
		}
		for _, bad := range []string{"<img", "ZgotmplZ"} { // The latter is html/template's refusal of a value.
			if strings.Contains(got, bad) {
				t.Errorf("the page that says %q holds %s", want, bad)
			}
		}
	}
}

func TestThePageDoesNotGrowWithTheJobs(t *testing.T) {
	s := large()
	s.Tasks = append(s.Tasks, system.Task{Name: "slow", Period: system.Second, WCET: ms})
	before := len(page(t, s))
	s.Tasks[len(s.Tasks)-1].Period *= 10
	if after := len(page(t, s)); after > before+before/100 {
		t.Errorf("ten times the jobs took the page from %d to %d bytes", before, after)
	}
}
