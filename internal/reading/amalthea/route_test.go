package amalthea

import "testing"

func TestTheWayBetweenTwoAccesses(t *testing.T) {
	work := ticks(1)
	reads := func(label string) string { return access("read", label, "") }
	writes := func(label string) string { return access("write", label, "") }
	split := func(name, first, second string) string {
		return task(name, call(name+"1"), call(name+"2")) + runnable(name+"1", first, work) + runnable(name+"2", work, second)
	}
	a, z := task("a", reads("in"), work, writes("x")), task("z", reads("x"), work, writes("out"))
	far := task("z", reads("y"), work, writes("out"))
	for name, c := range map[string]struct{ model, want string }{
		"in order":                  {a + z, "az"},
		"the first writes early":    {task("a", writes("x"), work, reads("in")) + z, "aaz"},
		"the last reads late":       {a + task("z", writes("out"), work, reads("x")), "azz"},
		"runnables in order":        {split("a", reads("in"), writes("x")) + split("z", reads("x"), writes("out")), "az"},
		"runnables out of order":    {split("a", writes("x"), reads("in")) + split("z", writes("out"), reads("x")), "aazz"},
		"runnables of a third task": {a + split("b", reads("x"), writes("y")) + far, "abz"},
		"those out of order":        {a + split("b", writes("y"), reads("x")) + far, "abbz"},
		"no way":                    {a + far, "az"},
	} {
		for _, kind := range []string{"Age", "Reaction"} {
			d := mustRead(t, c.model, through("Label.in.read Label.out.write", kind, 90))
			expect(t, name, d, tasksIn(d), c.want)
		}
	}
}

func TestDataWaitsForAnActivation(t *testing.T) {
	model := task("a", ticks(1)) + stimulated(task("b", ticks(1)), "Periodic", `<recurrence value="10" unit="ms"/>`)
	for path, want := range map[string]string{
		"Process.a.start Process.b.activate":                     "abb",
		"Process.a.start Stimulus.s._all_":                       "abb",
		"Process.a.start Stimulus.s._all_ Process.b.terminate":   "abb",
		"Process.a.start Process.b.activate Process.b.terminate": "ab",
		"Stimulus.s._all_ Process.b.activate":                    "b",
	} {
		d := mustRead(t, model, through(path, "Reaction", 90))
		expect(t, path, d, tasksIn(d), want)
	}
}
