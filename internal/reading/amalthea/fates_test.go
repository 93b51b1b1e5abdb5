package amalthea

import (
	"fmt"
	"strings"
	"testing"
)

func TestEveryRuleIsWellFormed(t *testing.T) {
	seen := map[string]bool{}
	for _, r := range rules {
		if (r.fate == modelled) != (r.why == "") {
			t.Errorf("%s: %s: a reason goes with every fate but modelled", r.classes, r.features)
		}
		for class := range strings.FieldsSeq(r.classes) {
			for text := range strings.FieldsSeq(r.features) {
				name := text[:1+strings.IndexAny(text[1:]+":", "*=:")]
				if seen[class+"."+name] {
					t.Errorf("%s.%s has two fates", class, name)
				}
				seen[class+"."+name] = true
				if implied := featureOf(class, name).implied; implied != "" && features()[implied] == nil {
					t.Errorf("%s.%s implies %s, which has no fate", class, name, implied)
				}
			}
		}
	}
}

func TestWhatHasNoFateIsRefused(t *testing.T) {
	a := task("a", ticks(1))
	for want, model := range map[string]string{
		`line 2: task "a": Task has the attribute "budget"`:       with(a, `budget="3"`),
		`line 2: task "a": Task has the element <deadline>`:       with(a, "", "<deadline/>"),
		`line 2: task "a": <items> has the type "Sleep"`:          task("a", ticks(1), item("Sleep")),
		`line 2: task "a": <items> has no xsi:type`:               task("a", ticks(1), "<items/>"),
		`preemption of Task is "never": use one of`:               with(a, `preemption="never"`),
		`Task has the element <preemption>`:                       with(a, "", "<preemption>cooperative</preemption>"),
		`Task has more than one <activityGraph>`:                  with(a, "", "<activityGraph/>"),
		`RunnableCall has the attribute "counter"`:                task("a", item(`RunnableCall counter="3"`)),
		`line 2: <offset> holds text`:                             stimulated(a, "Periodic", "<offset>3 ms</offset>"),
		`line 2: ConstraintsModel has the element <latencyLimit>`: a + in("constraintsModel", "<latencyLimit/>"),
		`property "semantic" of this Amalthea says LET`:           a + property("semantic", "let"),
		`may change its deadline: say which holds`:                with(a, "", property("Relative Deadline", "3ms")),
	} {
		if err := mustRead(t, "", model).Problems.Err(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMarksOfLET(t *testing.T) {
	for name, model := range map[string]string{
		"runnable": task("a", call("r")) + with(runnable("r", ticks(1)), "", property("mode", "Let")),
		"access":   task("a", ticks(1), access("write", "x", "", property("semantic", "let"))),
		"label":    task("a", ticks(1), access("read", "x", "")) + in("swModel", `<labels name="x" stabilityLevel="period"/>`),
		"system":   task("a", ticks(1)) + in("osModel", in("operatingSystems", in("osDataConsistency", `<dataStability enabled="true" level="period"/>`))),
	} {
		d := mustRead(t, model)
		expect(t, name, d, d.Tasks[0].LET, "true")
	}
}
