package amalthea

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

const semaphore = `<osModel><semaphores name="m" priorityCeilingProtocol="true"/></osModel>`

func lock(access string) string {
	return item(`SemaphoreAccess semaphore="m?type=Semaphore" access="` + access + `"`)
}

func isr(name string, priority int, items ...string) string {
	return strings.NewReplacer("tasks", "isrs", "<taskAllocation task", fmt.Sprintf(`<isrAllocation priority="%d" isr`, priority), "=Task", "=ISR",
		`affinity="cpu?type=ProcessingUnit"`, `controller="k?type=TaskScheduler"`).Replace(task(name, items...))
}

// ranks describes each task as priority/blocking, with a mark if it is non-preemptive.
func ranks(d *reading.Draft) string {
	var all []string
	for _, t := range d.Tasks {
		all = append(all, fmt.Sprintf("%d/%v%s", t.Priority, t.Blocking.In("us"), map[bool]string{true: "!"}[t.NonPreemptive]))
	}
	return strings.Join(all, " ")
}

func TestFixedPriorities(t *testing.T) {
	osek, high, section := kernel("OSEK"), ranked("high", 9, ticks(1)), lock("request")+ticks(7)+lock("release")
	preemption := func(kind string, items ...string) string {
		return with(ranked("a", 1, items...), `preemption="`+kind+`"`)
	}
	group := func(name string, priority int) string {
		return strings.Replace(ranked(name, priority, ticks(5)), "</taskAllocation>", parameter("taskGroup", "IntegerObject", `value="1"`)+"</taskAllocation>", 1)
	}
	sharing := ranked("a", 1, ticks(50), section) + ranked("b", 2, ticks(1)) + ranked("c", 3, section) + high + osek
	child := func(algorithm string, parts ...string) string {
		return under("child", task("a", ticks(1)), parameter("priority", "IntegerObject", `value="4"`)) + osek + in("osModel", in("operatingSystems",
			in(`taskSchedulers name="child" definition="`+algorithm+`?type=SchedulerDefinition"`, in(`parentAssociation parent="k?type=TaskScheduler"`, parts...))))
	}
	for name, c := range map[string]struct{ model, want string }{
		"older form":       {under("k", task("a", ticks(1)), `<schedulingParameters priority="3"/>`) + osek, "3/0"},
		"non-preemptive":   {preemption("non_preemptive", ticks(5)) + high + osek, "1/0! 9/0"},
		"schedule point":   {preemption("non_preemptive", ticks(5), item("SchedulePoint"), ticks(3)) + high + osek, "1/0 9/5"},
		"point, maybe":     {preemption("cooperative", ticks(5), item("Switch", in("entries", item("SchedulePoint"))), ticks(3)) + high + osek, "1/0 9/8"},
		"uninterruptible":  {ranked("a", 1, ticks(5), item(`Group interruptible="false"`, ticks(2))) + high + isr("i", 0, ticks(1)) + osek, "1/0 9/2 10/2"},
		"task group":       {group("a", 1) + ranked("b", 2, ticks(1)) + group("c", 3) + high + osek, "1/0 2/5 3/5 9/0"},
		"ceiling":          {sharing + semaphore, "1/0 2/7 3/7 9/0"},
		"no ceiling":       {sharing, `may block on semaphore "m"`},
		"across cores":     {sharing + semaphore + strings.Replace(task("far", section), "cpu?", "turbo?", 1), `may block on semaphore "m"`},
		"kept in a branch": {sharing + semaphore + ranked("e", 0, lock("request"), ticks(1), item("Switch", in("entries", lock("release")))), `may block on semaphore "m"`},
		"interrupts":       {high + isr("i", 2, ticks(1)) + isr("j", 1, ticks(1)) + osek, "9/0 11/0 10/0"},
		"urgent interrupt": {preemption("non_preemptive", ticks(6000)) + high + isr("i", 1, ticks(5000)) + osek, "1/0 9/6000 10/0"},
		"rate-monotonic":   {ranked("a", 7, ticks(1)) + stimulated(under("k", task("b", ticks(1))), "Periodic", `<recurrence value="5" unit="ms"/>`) + kernel("RateMonotonic"), "1/0 2/0"},
		"default": {under("k", task("a", ticks(1))) + osek + in("osModel", `<schedulerDefinitions name="OSEK" processParameters="priority?type=SchedulingParameterDefinition"/>`,
			in(`schedulingParameterDefinitions name="priority"`, `<defaultValue xsi:type="am:IntegerObject" value="6"/>`)), "6/0"},
		"grouping":    {child("Grouping"), "4/0"},
		"hierarchy":   {child("OSEK"), "runs below another"},
		"partition":   {child("Grouping", `<schedulingParameters><maxBudget value="1" unit="ms"/></schedulingParameters>`), `parameters "maxBudget" of scheduler "child"`},
		"server":      {child("DeferrableServer"), "a DeferrableServer"},
		"round robin": {high + kernel("PriorityBasedRoundRobin"), "takes turns"},
	} {
		d := mustReadFor(t, new(system.FixedPriority), c.model)
		expect(t, name, d, ranks(d), c.want)
	}
}

func TestEDFInPlaceOfTheModelsScheduler(t *testing.T) {
	stubborn := with(ranked("a", 1, ticks(1)), `preemption="non_preemptive"`) + ranked("b", 2, ticks(1))
	interrupted := ranked("a", 1, ticks(1)) + isr("i", 1, ticks(1))
	sliced := under("k", task("a", ticks(1)), parameter("timeSlice", "Time", `value="1" unit="ms"`)) + kernel("OSEK")
	for name, c := range map[string]struct {
		model string
		asked *system.Scheduler
		want  string
	}{
		"as released":    {stubborn + kernel("OSEK"), nil, "--scheduler fixed-priority analyses as it is"},
		"and marked":     {stubborn + kernel("OSEK"), nil, `preemptive and never blocked, unlike in the model: "a"`},
		"its own EDF":    {stubborn + kernel("EarliestDeadlineFirst"), nil, "error: it is non-preemptive"},
		"asked for":      {stubborn + kernel("EarliestDeadlineFirst"), new(system.EDF), "preemptive and never blocked"},
		"ISR under OSEK": {interrupted + kernel("OSEK"), nil, "scheduled like tasks"},
		"ISR under EDF":  {interrupted + kernel("EarliestDeadlineFirst"), nil, "error: it is an ISR"},
		"parameter":      {sliced, nil, `error: its time on the core may be limited by the scheduling parameter "timeSlice"`},
		"waived":         {sliced, new(system.EDF), "no priorities, partitions or budgets"},
	} {
		d := mustReadFor(t, c.asked, c.model)
		got := fmt.Sprint(d.Assumptions)
		if d.Problems.Problems != nil {
			got = "error: " + d.Problems.Problems[0].Text
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: %q is not in %s", name, c.want, got)
		}
	}
}
