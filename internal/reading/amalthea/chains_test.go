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
		d := mustRead(t, software, through(path, "Age", 50))
		expect(t, path, d, tasksIn(d), want)
	}
}

// through is the event chain "c" over the events of a path, with a budget.
func through(path, kind string, ms int) string {
	names := strings.Fields(path)
	var segments []string
	for i := range len(names) - 1 {
		segments = append(segments, segment(names[i], names[i+1]))
	}
	return events(names...) + latency("c", kind, ms) + in("constraintsModel", in(`eventChains name="c"`+ends(names[0], names[len(names)-1]), segments...))
}

func tasksIn(d *reading.Draft) (tasks string) {
	for _, c := range d.Chains {
		for _, t := range c.Tasks {
			tasks += d.Tasks[t].Name
		}
	}
	return tasks
}

func TestJobsThatSkipAPartOfAChain(t *testing.T) {
	const (
		out, in2   = "Runnable.w.start Process.b.terminate", "Process.b.start Runnable.w.terminate"
		middle     = "Process.b.start Runnable.w.start Process.b.terminate"
		every2     = `<counter prescaler="2"/>`
		condition  = `<executionCondition><entries xsi:type="am:ModeValueCondition"/></executionCondition>`
		unbounded  = "in any number of jobs"
		age, react = "Age", "Reaction"
	)
	w := call("w")
	maybe := item("Switch", in("entries", w))
	for name, c := range map[string]struct{ a, path, kind, want string }{
		"branch":              {task("a", maybe), out, age, "branch of a switch"},
		"every branch":        {task("a", item("Switch", in("entries", w), in("defaultEntry", item("ProbabilitySwitch", in("entries", w), in("entries", w))))), out, age, "ab"},
		"no default":          {task("a", item("Switch", in("entries", w), in("entries", w))), out, age, unbounded},
		"counted branches":    {task("a", item("ProbabilitySwitch", in("entries", call("w", every2)), in("entries", w))), out, age, unbounded},
		"also outside":        {task("a", maybe, w), out, age, "ab"},
		"stimulus skipped":    {task("a", maybe), out, react, "ab"},
		"response skipped":    {task("a", maybe), in2, age, "ba"},
		"response awaited":    {task("a", maybe), in2, react, unbounded},
		"stimulus counted":    {task("a", call("w", every2)), out, react, "ab"},
		"response counted":    {task("a", call("w", every2)), in2, age, "ba"},
		"counter":             {task("a", call("w", every2)), middle, react, "baab"},
		"counted in a branch": {task("a", item("Switch", in("entries", call("w", every2), call("v")))) + runnable("v", ticks(1)), "Runnable.w.start Runnable.v.terminate", age, unbounded},
		"in one branch":       {task("a", item("Switch", in("entries", w, call("v")))) + runnable("v", ticks(1)), "Runnable.w.start Runnable.v.terminate", age, "a"},
		"past the copy": {task("a", call("u"), call("v")) + runnable("u", ticks(1), access("write", "x", `implementation="implicit"`)) +
			runnable("v", access("read", "x", `implementation="explicit"`), ticks(1)), "Runnable.u.start Runnable.v.terminate", age, "aa"},
		"late counter":        {task("a", call("w", `<counter offset="3"/>`)), middle, react, "baaab"},
		"two ends":            {task("a", item("TerminateProcess", every2), item("TerminateProcess", `<counter prescaler="5"/>`), w), out, age, "aaaab"},
		"end after":           {task("a", w, item("TerminateProcess")), out, age, "ab"},
		"end in a branch":     {task("a", item("Switch", in("entries", item("TerminateProcess"))), w), out, age, "TerminateProcess"},
		"end in any order":    {task("a", item(`Group ordered="false"`, w, item("TerminateProcess", every2))), out, age, "TerminateProcess"},
		"statistic":           {task("a", call("w", statistic(`SingleValueStatistic" value="0.5"`))), out, age, "its statistic"},
		"loop":                {task("a", item("WhileLoop", w)), out, age, "it is in a loop"},
		"runnable condition":  {task("a", call("outer")) + with(runnable("outer", w), "", condition), out, age, `"outer" has a condition`},
		"stimulus condition":  {stimulated(task("a", w), "Periodic", `<recurrence value="5" unit="ms"/>`, condition), "Process.a.start Process.b.start", age, `"s" has a condition`},
		"preemption, if ever": {task("a", w), "Process.a.preempt Process.b.start", age, "type preempt"},
	} {
		d := mustRead(t, c.a, task("b", ticks(1)), runnable("w", ticks(1)), through(c.path, c.kind, 90))
		expect(t, name, d, tasksIn(d), c.want)
	}
}

func TestDataGoesTheWayOfTheLabels(t *testing.T) {
	reads, writes := func(x string) string { return access("read", x, "") }, func(x string) string { return access("write", x, "") }
	relay := func(name, from, to string) string { return task(name, reads(from), ticks(1), writes(to)) }
	a, z := task("a", ticks(1), writes("x")), task("z", reads("y"), ticks(1))
	channel := func(attrs string) string {
		return task("a", ticks(1), item(`ChannelSend data="q?type=Channel"`)) + task("z", ticks(1), item(`ChannelReceive data="q?type=Channel" `+attrs))
	}
	for name, c := range map[string]struct{ model, want string }{
		"no way":       {a + z, "az"},
		"two between":  {a + z + relay("b", "x", "m") + relay("c", "m", "y"), "abcz"},
		"also direct":  {task("a", ticks(1), writes("x"), writes("y")) + z + relay("b", "x", "y"), "az"},
		"two ways":     {a + z + relay("b", "x", "y") + relay("c", "x", "y"), `such as through "b", "c"`},
		"backwards":    {a + z + task("b", call("out"), call("in")) + runnable("out", reads("m"), ticks(1), writes("y")) + runnable("in", reads("x"), ticks(1), writes("m")), "abbz"},
		"rare write":   {task("a", call("w", `<counter prescaler="3"/>`)) + runnable("w", ticks(1), writes("y")) + z, "aaaz"},
		"rare read":    {a + task("z", call("r", `<counter prescaler="2"/>`)) + runnable("r", ticks(1), reads("x")), "azz"},
		"write, maybe": {task("a", ticks(1), item("Switch", in("entries", writes("y")))) + z, "in any number of jobs"},
		"queue":        {channel(`receiveOperation="FIFO_Read"`), "from a queue"},
		"older":        {channel(`receiveOperation="LIFO_Read" elementIndex="2"`), "from a queue"},
		"newest":       {channel(`receiveOperation="LIFO_Read"`), "az"},
		"buffered":     {a + task("z", ticks(1), item(`SenderReceiverRead label="x?type=Label" buffered="true"`)), "from a queue"},
		"network": {a + strings.Replace(z, "cpu?", "far?", 1) + in("hwModel", in("structures", in("connections", `<dataRate value="1" unit="MBPerSecond"/>`),
			in(`structures structureType="ECU"`, `<modules xsi:type="am:ProcessingUnit" name="far" frequencyDomain="slow?type=FrequencyDomain"/>`))), "between ECUs"},
	} {
		d := mustRead(t, c.model, through("Process.a.start Process.z.terminate", "Age", 90))
		expect(t, name, d, tasksIn(d), c.want)
	}
}

func TestWhatAConstraintBounds(t *testing.T) {
	const a, b = "Process.a.start", "Process.b.terminate"
	delay := func(attrs, source, target string, parts ...string) string {
		return events(source, target) + in("constraintsModel", in(fmt.Sprintf(`timingConstraints xsi:type="am:DelayConstraint" name="d" source=%q target=%q %s`, source, target, attrs), parts...))
	}
	const upper = `<upper value="12" unit="ms"/>`
	for want, model := range map[string]string{
		"c age 9 ms false []":                                                    through(a+" "+b, "Age", 9),
		"c age 9 ms true []":                                                     through("Process.a._all_ "+b, "Age", 9),
		"c reduced-reaction 9 ms true []":                                        through("Process.a.activate "+b, "Reaction", 9),
		"c reaction 9 ms true []":                                                through("Stimulus.every._all_ "+b, "_undefined_", 9),
		"c reaction 9 ms false []":                                               through(a+" "+b, "Reaction", 9) + property("jld.time_unit", "ms"), // As the first release wrote it.
		"d reduced-reaction 12 ms false []":                                      delay("", a, b, upper),
		`d reduced-reaction 12 ms false [the minimum of "d"]`:                    delay("", a, b, upper, `<lower value="1" unit="ms"/>`),
		`d reduced-reaction 12 ms false [the one target for each source of "d"]`: delay(`mappingType="OneToOne"`, a, b, upper),
		`[DelayConstraint "d"]`:                                                  delay("", a, "Process.b.activate", upper),
		`[DataAgeConstraint "old"]`:                                              in("constraintsModel", `<dataAgeConstraints name="old"/>`),
	} {
		d, got := mustRead(t, task("a", ticks(1)), task("b", ticks(1)), model), ""
		for _, c := range d.Chains {
			got += fmt.Sprintf("%s %v %v %v ", c.Name, c.Kind, c.Budget, c.FromRelease)
		}
		expect(t, want, d, got+fmt.Sprint(reading.Unchecked(d.System)), want)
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
		if listed := strings.Contains(fmt.Sprint(d.Assumptions), `RunnableSequencingConstraint "order"`); listed != (want == "[]" && pair != "a1 a2") {
			t.Errorf("%s: assumptions %q", pair, d.Assumptions)
		}
	}
}
