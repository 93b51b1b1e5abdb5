package amalthea

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// compute returns the most ticks that a Ticks or ExecutionNeed item can take on
// the walker's core.
func (w *walker) compute(item *element, s scope) (ticks int64) {
	w.measured++
	if w.core == nil {
		w.work++
		return 0
	}
	w.step(item, len(item.children), 0)
	owner := "it"
	if s.runnable != nil {
		owner = fmt.Sprintf("runnable %.100q", s.runnable.name())
	}
	if item.is("Ticks") {
		ticks = w.ticks(item, owner)
	} else {
		ticks = w.needs(item, owner)
	}
	if ticks > 0 {
		w.work++
		if s.every > 1 {
			w.note("the WCETs of these tasks include calls that a counter skips in some jobs", w.task.Name)
		}
	}
	return ticks
}

// ticks takes the entry for the core's definition, and otherwise the default.
func (w *walker) ticks(item *element, owner string) int64 {
	deviation, definition := item.first("default"), w.lookup(w.core, "definition")
	for entry := range item.all("extended") {
		key := w.lookup(entry, "key")
		if id := entry.id("key"); id != "" && id == w.core.id("definition") || key != nil && key == definition {
			deviation = entry.first("value")
		} else if key == nil || definition == nil {
			w.note("the WCETs of these tasks pass over ticks that may be for their core, since a core's definition is missing", w.task.Name)
		}
	}
	if deviation == nil {
		w.fail("%s has no ticks for core %.100q", owner, w.core.name())
		return 0
	}
	return w.upperBound(deviation, owner)
}

// needs converts execution needs to ticks, as if met one after the other.
func (w *walker) needs(item *element, owner string) (ticks int64) {
	if item.first("needs") == nil {
		w.fail("%s has an empty execution need", owner)
	}
	for need := range item.all("needs") {
		rate := w.ticksPer(need.attr("key"), w.core)
		if rate == nil {
			w.fail("%s needs %.100q, for which core %.100q has no feature", owner, need.attr("key"), w.core.name())
			continue
		}
		w.note("an execution need becomes ticks when divided by the core's lowest feature value of its category", need.attr("key"))
		ticks = arith.SaturatingAdd(ticks, divideUp(w.upperBound(need.first("value"), owner), rate))
	}
	return ticks
}

// upperBound returns the greatest value of a discrete deviation.
func (w *walker) upperBound(deviation *element, owner string) (most int64) {
	text := deviation.attr("upperBound")
	if deviation.is("DiscreteValueConstant") {
		text = cmp.Or(deviation.attr("value"), "0")
	} else if deviation.first("entries") != nil { // A histogram.
		w.step(deviation, len(deviation.children), 0)
		for entry := range deviation.all("entries") {
			most = max(most, w.upperBound(entry, owner))
		}
		return most
	}
	most, err := strconv.ParseInt(text, 10, 64)
	if text == "" {
		w.fail("the ticks of %s have no upper bound", owner)
	} else if err != nil || most < 0 {
		w.fail("%s has %.40q ticks, which is no whole number of 0 to 19 digits", owner, text)
		return 0
	}
	return most
}
