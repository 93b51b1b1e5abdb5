package amalthea

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// compute spends the most ticks that a Ticks or ExecutionNeed item can take on the
// walker's core.
func (w *walker) compute(item *element, s scope) {
	w.measured++
	if w.core == nil {
		w.work++
		return
	}
	owner := "it"
	if s.runnable != nil {
		owner = fmt.Sprintf("runnable %.100q", s.runnable.name())
	}
	ticksOf := w.needs
	if item.is("Ticks") {
		ticksOf = w.ticksOf
	}
	if ticks := ticksOf(item, owner); ticks > 0 {
		w.work++
		if w.spend(ticks); s.every > 1 {
			w.note("the WCETs of these tasks include calls that a counter skips in some jobs", w.task.Name)
		}
	}
}

// ticksOf takes the entry for the core's definition, and otherwise the default. An
// entry that may or may not be for the core counts if it is greater.
func (w *walker) ticksOf(item *element, owner string) (most int64) {
	w.step(item, len(item.children), 0)
	found, definition := false, w.lookup(w.core, "definition")
	var doubtful []*element
	for entry := range item.all("extended") {
		key := w.lookup(entry, "key")
		if id := entry.id("key"); id != "" && id == w.core.id("definition") || key != nil && key == definition {
			found, most = true, max(most, w.upperBound(entry.first("value"), owner))
		} else if key == nil || definition == nil {
			doubtful = append(doubtful, entry.first("value"))
		}
	}
	if found {
		return most
	} else if item.first("default") == nil {
		w.fail("%s has no ticks for core %.100q", owner, w.core.name())
		return 0
	}
	for _, deviation := range doubtful {
		w.note("the WCETs of these tasks take the greatest ticks that may be for their core, since a core's definition is missing", w.task.Name)
		most = max(most, w.upperBound(deviation, owner))
	}
	return max(most, w.upperBound(item.first("default"), owner))
}

// needs converts execution needs to ticks, as if met one after the other.
func (w *walker) needs(item *element, owner string) (ticks int64) {
	if w.step(item, len(item.children), 0); item.first("needs") == nil {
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
		if least := max(number(deviation.attr("lowerBound")), number(deviation.attr("average")), number(deviation.attr("mean"))); least > 0 && least < 1<<62 {
			most = int64(least) // It is no less than that.
		}
	} else if err != nil || most < 0 {
		w.fail("%s has %.40q ticks, which is no whole number of 0 to 19 digits", owner, text)
		return 0
	} else if number(deviation.attr("lowerBound")) > float64(most) || number(deviation.attr("average")) > float64(most) {
		w.fail("the ticks of %s have an upper bound of %d, which is under their lower bound or their average", owner, most)
	}
	return most
}
