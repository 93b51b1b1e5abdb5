package amalthea

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// access walks a read or write of a label or a channel.
func (w *walker) access(item *element, s scope) {
	w.work++
	data := cmp.Or(w.target(item, "data"), w.target(item, "label"))
	at := read
	if item.attr("access") == "write" || item.is("ChannelSend") || item.is("SenderReceiverWrite") {
		at = write
	}
	w.timed = w.timed || item.attr("implementation") == "timed" || data.attr("stabilityLevel") == "period" || isLET(item) || isLET(data)
	count := w.count(item.first("statistic", "value"), &s)
	for _, id := range item.ids("notifiedRunnables") {
		w.expected[w.index[id]] = true
	}
	operation := item.attr("receiveOperation")
	if takes := strings.HasSuffix(operation, "_Take") || item.attr("dataMustBeNew") == "true"; takes && item.attr("lowerBound") != "0" {
		w.fail("it may wait for new elements in channel %.100q", data.name())
		w.suspends = true
	}
	p := w.record(trigger{data, at}, s)
	if p != nil {
		p.copied, p.direct = p.copied || item.attr("implementation") == "implicit", p.direct || item.attr("implementation") == "explicit"
	}
	if p != nil && at == read {
		newest := strings.HasPrefix(operation, "LIFO") && number(item.attr("elementIndex")) == 0 || data.attr("maxElements") == "1"
		p.queued = p.queued || item.attr("buffered") == "true" || item.is("ChannelReceive") && !newest
	}
	if w.core != nil {
		elements := int64(min(max(number(item.attr("elements")), 1), 1<<40))
		ticks := arith.SaturatingAdd(w.processing(item.first("transmissionPolicy"), data), w.transfer(data, at))
		w.spend(times(ticks, times(count, max(elements, 1))))
	}
}

// processing returns the ticks that a transmission policy spends on one element.
func (w *walker) processing(policy, data *element) int64 {
	each := number(policy.attr("chunkProcessingTicks"))
	if each == 0 {
		return 0
	}
	size, chunk, ratio := w.sizeOf(data), quantity(policy.first("chunkSize")), positive(cmp.Or(policy.attr("transmitRatio"), "1"))
	if size == nil || chunk == nil || ratio == nil || !(each > 0 && each < 1<<53) {
		w.fail("it processes %.100q in chunks, whose number is not known", data.name())
		return 0
	}
	return times(divideUp(1, chunk.Quo(chunk, size.Mul(size, ratio))), int64(each))
}

// transfer returns the ticks that the core spends on one access to data: on the way
// to its memory, or to the slowest when it has none.
func (w *walker) transfer(data *element, at phase) (most int64) {
	latency, memories := map[phase]string{read: "readLatency", write: "writeLatency"}[at], w.memories[data]
	for _, memory := range memories {
		most = max(most, w.delay(memory, "accessLatency", data))
	}
	for way := range w.core.all("accessElements") {
		memory := w.lookup(way, "destination")
		if !w.step(way, 1, 0) || memories != nil && memory != nil && !slices.Contains(memories, memory) {
			continue
		}
		for _, id := range way.first("accessPath").ids("pathElements") {
			if hop := w.index[id]; hop == nil || w.takesTime(hop) {
				w.fail("it reaches memory through %.100q, where it may wait for other cores", plainName(id))
			}
		}
		most = max(most, arith.SaturatingAdd(w.delay(way, latency, data), w.delay(memory, "accessLatency", data)))
	}
	if most > 0 {
		w.note("the WCETs of these tasks include the model's latencies and data rates for memory, with every access a cache miss", w.task.Name)
	}
	return most
}

// delay returns the core's ticks for passing data through a part of the hardware.
// A latency counts cycles of the part's own clock, if it has one.
func (w *walker) delay(part *element, latency string, data *element) (ticks int64) {
	spec, clock := cmp.Or(w.lookup(part, "definition"), part), w.frequency(w.core)
	if cycles := spec.first(latency); cycles != nil {
		ticks = w.upperBound(cycles, "a memory access")
		if own := w.frequency(part); own != nil && clock != nil {
			ticks = divideUp(ticks, own.Quo(own, clock))
		}
	}
	if rate := quantity(spec.first("dataRate")); rate != nil && clock != nil {
		size := w.sizeOf(data)
		if size == nil {
			w.fail("%.100q has no size, so the time to transfer it is not known", data.name())
			return ticks
		}
		ticks = arith.SaturatingAdd(ticks, divideUp(1, rate.Quo(rate, size.Mul(size, clock))))
	}
	return ticks
}

// takesTime reports whether a part of the hardware has a latency or a data rate.
func (r *reader) takesTime(part *element) bool {
	for _, e := range slices.AppendSeq([]*element{part, r.lookup(part, "definition")}, part.all("internalConnections")) {
		for _, tag := range []string{"readLatency", "writeLatency", "accessLatency"} {
			if cycles := e.first(tag); cycles != nil && !(cycles.is("DiscreteValueConstant") && number(cycles.attr("value")) == 0) {
				return true
			}
		}
		if quantity(e.first("dataRate")) != nil {
			return true
		}
	}
	return false
}

// sizeOf returns the bits of a label, or of one element of a channel, or nil.
func (r *reader) sizeOf(data *element) *big.Rat {
	return cmp.Or(quantity(r.lookup(data, "elementType").first("size")), quantity(data.first("size")), quantity(r.lookup(data, "dataType").first("size")))
}
