package amalthea

import "strings"

// HintModels holds a model for each way on, for the tests that need package load.
func HintModels() map[string][]byte {
	a, b := task("a", ticks(1000)), task("b", ticks(2000))
	section := lock("request") + ticks(3000) + lock("release")
	child := in("osModel", in("operatingSystems", `<taskSchedulers name="child"><parentAssociation parent="k?type=TaskScheduler"/></taskSchedulers>`))
	network := in("hwModel", in("structures", in("connections", `<dataRate value="1" unit="MBPerSecond"/>`),
		in(`structures structureType="ECU"`, `<modules xsi:type="am:ProcessingUnit" name="far" frequencyDomain="slow?type=FrequencyDomain"/>`)))
	ab, w := through("Process.a.start Process.b.start", "Age", 90), runnable("w", ticks(1))
	unbounded := stimulated(a, "ArrivalCurve", `<entries numberOfOccurrences="2"><lowerTimeBorder value="5" unit="ms"/></entries>`)
	models := map[string][]byte{}
	for name, model := range map[string]string{
		"waiting":        task("a", ticks(8000), item("WaitEvent")),
		"suspended":      ranked("a", 2, ticks(1), item("WaitEvent")) + ranked("b", 1, ticks(1)) + kernel("OSEK") + through("Process.a.start Process.b.start", "Age", 90),
		"triggered":      stimulated(a, "InterProcess") + task("b", ticks(1), item(`InterProcessTrigger stimulus="s?type=InterProcessStimulus"`, `<counter prescaler="2"/>`)),
		"jitter":         stimulated(a, "Periodic", `<recurrence value="5" unit="ms"/><jitter xsi:type="am:TimeGaussDistribution"><upperBound value="2" unit="ms"/></jitter>`),
		"feeder":         unbounded + b + ab,
		"no budget":      unbounded + b + events("Process.a.start", "Process.b.start") + in("constraintsModel", in(`eventChains name="c"`+ends("Process.a.start", "Process.b.start"))),
		"calls":          task("a", call("r", in("statistic", `<statistic xsi:type="am:MinAvgMaxStatistic" min="4"/>`))) + runnable("r", ticks(2000)),
		"same period":    with(a, "", property("period", "10 ms"), property("isPeriodic", "yes")),
		"other period":   with(a, "", property("period", "5 ms")),
		"burst":          stimulated(a, "PeriodicBurst", `<recurrence value="100" unit="ms"/><occurrenceMinDistance value="2" unit="ms"/>`) + b + ab,
		"no least":       stimulated(a, "RelativePeriodic", `<nextOccurrence xsi:type="am:TimeBoundaries"><upperBound value="50" unit="ms"/></nextOccurrence>`) + b + ab,
		"parameter":      under("k", a, parameter("relativeDeadline", "Time", `value="4" unit="ms"`)) + kernel("OSEK"),
		"chain property": a + b + strings.Replace(ab, "<items ", property("maxLatency", "5ms")+"<items ", 1),
		"network":        a + b + ab + network,
		"rare":           task("a", call("w", `<counter prescaler="3"/>`)) + w + b + through("Runnable.w.start Process.b.start", "Reaction", 90),
		"skipped":        task("a", item("Switch", in("entries", call("w")), in("entries", call("r")))) + w + runnable("r", ticks(1)) + through("Runnable.w.start Runnable.r.start", "Age", 2),
		"runnables":      task("a", call("w"), call("r")) + w + runnable("r", ticks(1)) + through("Runnable.w.start Runnable.r.start", "Age", 90),
		"spread":         ranked("a", 2, section) + ranked("b", 1, ticks(1)) + ranked("c", 3, section) + kernel("OSEK") + semaphore + ab,
		"slices":         ranked("a", 1, ticks(1)) + kernel("PriorityBasedRoundRobin", parameter("timeSliceLength", "Time", `value="1" unit="ms"`)),
		"branch":         task("a", item("Switch", in("entries", call("w")))) + runnable("w", ticks(1)) + b + through("Stimulus.every._all_ Runnable.w.start Process.b.start", "Reaction", 90),
		"semaphore":      ranked("a", 1, section) + ranked("b", 2, section) + kernel("OSEK") + semaphore,
		"unranked":       with(a, `preemption="non_preemptive"`) + b,
		"nested":         under("child", a, parameter("priority", "IntegerObject", `value="4"`)) + kernel("OSEK") + child,
		"server":         under("k", a) + kernel("SporadicServer"),
		"delay": a + in("constraintsModel", in(`requirements xsi:type="am:ProcessRequirement" name="r" process="a?type=Task"`,
			`<limit metric="StartDelay"><limitValue value="3" unit="ms"/></limit>`)),
		"property": with(a, "", property("semantic", "logical")),
		"long LET": under("k", with(a, "", property("semantic", "let")), parameter("deadline", "Time", `value="15" unit="ms"`)) + kernel("OSEK"),
	} {
		models[name] = file("3.0.0", model, platform).Text
	}
	return models
}
