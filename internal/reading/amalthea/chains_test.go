package amalthea

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
)

// events defines "Class.entity.type" for each name, such as "Runnable.r1.start".
func events(names ...string) string {
	var parts []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		f := strings.Split(name, ".")
		entity := map[string]string{"Process": "Task", "Runnable": "Runnable", "Label": "Label", "Stimulus": "PeriodicStimulus"}[f[0]]
		parts = append(parts, fmt.Sprintf(`<events xsi:type="am:%sEvent" xmi:id=%q name=%[2]q entity="%s?type=%s" eventType=%q/>`, f[0], name, f[1], entity, f[2]))
	}
	return in("eventModel", parts...)
}

func ends(stimulus, response string) string {
	return fmt.Sprintf(` stimulus=%q response=%q`, stimulus, response)
}

func segment(stimulus, response string, items ...string) string {
	return item("EventChainContainer", in("eventChain"+ends(stimulus, response), items...))
}

func latency(chain, kind string, ms int) string {
	return in("constraintsModel", in(fmt.Sprintf(`timingConstraints xsi:type="am:EventChainLatencyConstraint" name="l" scope="%s?type=EventChain" type=%q`, chain, kind),
		fmt.Sprintf(`<maximum value="%d" unit="ms"/>`, ms)))
}

func describe(d *reading.Draft) string {
	var all []string
	for _, c := range d.Chains {
		text := c.Name + " "
		for _, t := range c.Tasks {
			text += d.Tasks[t].Name
		}
		all = append(all, fmt.Sprintf("%s %v", text, c.Budget))
	}
	return strings.Join(all, "; ")
}

func TestWhenDataWaitsForTheNextJob(t *testing.T) {
	access := func(kind, label, more string) string {
		return item(`LabelAccess data="` + label + `?type=Label" access="` + kind + `" ` + more)
	}
	software := task("a", call("r1"), call("r2"), item(`Group ordered="false"`, call("u1"), call("u2")), call("slow", `<counter prescaler="3"/>`), call("shared")) +
		task("b", call("r3"), call("shared")) + task("l", call("l1"), call("l2")) +
		runnable("r1", ticks(1), access("write", "x", "")) + runnable("r2", access("read", "x", ""), ticks(1), access("write", "y", "")) +
		runnable("r3", access("read", "y", ""), ticks(1)) + runnable("l1", ticks(1), access("write", "z", `implementation="timed"`))
	for _, name := range []string{"u1", "u2", "slow", "shared", "l2", "unused"} {
		software += runnable(name, ticks(1))
	}
	for path, want := range map[string]string{
		"Process.a.activate Process.a.terminate Process.b.start":                        "ab",
		"Process.a.terminate Process.a.start":                                           "aa",
		"Process.a._all_ Process.a._all_":                                               "aa",
		"Stimulus.every._all_ Runnable.r3.start":                                        "b",
		"Runnable.r1.start Runnable.r1.terminate Runnable.r2.start Runnable.r3._all_":   "ab",
		"Runnable.r2.start Runnable.r1.start Runnable.r3.start":                         "aab",
		"Runnable.r2.terminate Runnable.r2.start":                                       "aa",
		"Runnable.r2._all_ Runnable.u2.start Runnable.u2.terminate Process.a.terminate": "a",
		"Runnable.u1.start Runnable.u2.start":                                           "aa",
		"Runnable.r1.start Runnable.slow.start Runnable.slow.terminate Process.b.start": "aaab",
		"Runnable.l1.start Runnable.l2.start":                                           "ll",
		"Label.x.write Label.x.read Label.y.write Label.y.read":                         "ab",
		"Runnable.r1.start Runnable.shared.start":                                       "can happen in several tasks",
		"Runnable.r1.start Runnable.unused.start":                                       "--exclude 'c'",
	} {
		names := strings.Fields(path)
		var segments []string
		for i := range len(names) - 1 {
			segments = append(segments, segment(names[i], names[i+1]))
		}
		d := mustRead(t, software, events(names...), latency("c", "Age", 50),
			in("constraintsModel", in(`eventChains name="c"`+ends(names[0], names[len(names)-1]), segments...)))
		expect(t, path, d, strings.TrimSuffix(strings.TrimPrefix(describe(d), "c "), " 50 ms"), want)
	}
}

func TestShapesOfEventChains(t *testing.T) {
	const a, b, c, e = "Process.a.start", "Process.b.start", "Process.c.start", "Process.e.start"
	base := task("a", ticks(1)) + task("b", ticks(1)) + task("c", ticks(1)) + task("e", ticks(1)) + events(a, b, c, e)
	chain := func(name, attrs string, items ...string) string {
		return in("constraintsModel", in(`eventChains name="`+name+`"`+attrs, items...))
	}
	refer := func(name string) string { return item(`EventChainReference eventChain="` + name + `?type=EventChain"`) }
	viaB, viaC := segment(a, e, segment(a, b), segment(b, e)), segment(a, e, segment(a, c), segment(c, e))
	for want, model := range map[string]string{
		"x abc 0":                              chain("part", ends(a, b)) + chain("x", ends(a, c), refer("part"), segment(b, c)),
		"x/1 abe 9 ms; x/2 ace 9 ms":           chain("x", ends(a, e)+` itemType="parallel"`, viaB, viaC) + latency("x", "Age", 9),
		"old/1 ab 0; old/2 acb 0":              chain("old", ends(a, b), in("strands", in("eventChain"+ends(a, b))), in("strands", in("eventChain"+ends(a, c)))),
		"x/age ab 5 ms; x/reaction ab 8 ms":    chain("x", ends(a, b)) + latency("x", "Age", 7) + latency("x", "Age", 5) + latency("x", "Reaction", 8),
		"budget of zero":                       chain("x", ends(a, b)) + latency("x", "Age", 0),
		`scope "y?type=EventChain" is not def`: latency("y", "Age", 1),
		"limit of 100 levels":                  chain("x", ends(a, b), refer("x")),
		"more parallel paths":                  chain("two", ends(a, e)+` itemType="parallel"`, viaB, viaC) + chain("x", ends(a, e), strings.Repeat(refer("two"), 12)) + latency("x", "Age", 1),
	} {
		d := mustRead(t, base, model)
		expect(t, want, d, describe(d), want)
	}
}

func TestLooseEventChainsAreListed(t *testing.T) {
	const a, b = "Process.a.start", "Process.b.start"
	d := mustRead(t, task("a", ticks(1)), task("b", ticks(1)), events(a, b), in("constraintsModel",
		in(`eventChains name="bare"`+ends(a, b)), in(`eventChains name="swapped"`+ends(b, a), segment(a, b))))
	expect(t, "loose", d, describe(d), "bare ab 0; swapped baba 0")
	for _, want := range []string{`no other task: "bare"`, `in order: "swapped"`} {
		if !strings.Contains(fmt.Sprint(d.Assumptions), want) {
			t.Errorf("%q is not among %q", want, d.Assumptions)
		}
	}
}

func TestOnlyExactSequencingBecomesAJLD(t *testing.T) {
	base := task("a", call("a1"), call("a2")) + task("b", call("b1"), call("b2", `<counter prescaler="2"/>`)) + task("c", call("c1", `<counter prescaler="2" offset="3"/>`))
	for _, name := range []string{"a1", "a2", "b1", "b2", "c1"} {
		base += runnable(name, ticks(1))
	}
	for pair, want := range map[string]string{"a2 b1": "[{0 1 1 1 10 ms}]", "b2 c1": "[{1 2 2 3 20 ms}]", "a1 b1": "[]", "b2 a1": "[]", "a1 a2": "[]"} {
		pred, succ, _ := strings.Cut(pair, " ")
		d := mustRead(t, base, in("constraintsModel", in(`runnableSequencingConstraints name="order" orderType="successor"`,
			`<runnableGroups runnables="`+pred+`?type=Runnable"/><runnableGroups runnables="`+succ+`?type=Runnable"/>`)))
		expect(t, pair, d, d.JLDs, want)
		if listed := strings.Contains(fmt.Sprint(d.Assumptions), `not checked: "order"`); listed != (want == "[]") {
			t.Errorf("%s: assumptions %q", pair, d.Assumptions)
		}
	}
}
