package amalthea

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// maxRound bounds the jobs after which the counters of a task repeat, where they are compared.
const maxRound = 10_000

// counted returns the scope of an item, which a counter may thin out.
func (w *walker) counted(item *element, s scope) scope {
	counter := item.first("counter")
	if counter == nil {
		return s
	}
	every, err := strconv.ParseInt(cmp.Or(counter.attr("prescaler"), "1"), 10, 32)
	offset, offsetErr := strconv.ParseInt(cmp.Or(counter.attr("offset"), "0"), 10, 64)
	if err != nil || offsetErr != nil || every < 1 || offset < 0 {
		w.Problems.Add(counter.place, w.task.Field(""), "a counter needs a prescaler of at least 1 and an offset that is not negative")
		return s
	}
	s.irregular = s.irregular || s.gap > 1 || s.repeated
	s.every, s.offset = min(s.every*every, math.MaxInt32), offset
	s.gap = min(times(s.gap, max(every, offset)), math.MaxInt32)
	return s
}

// share notes the ticks of an item whose counter moves exactly once a job.
func (w *walker) share(outer, inner scope, ticks int64) {
	if inner.every == 1 || outer.runnable != nil || outer.gap > 1 || outer.guard != nil || w.cut || w.thinned > 1 || outer.unordered {
		return
	} else if w.shares == nil {
		w.shares = map[[2]int64]int64{}
	}
	w.shares[[2]int64{inner.every, inner.offset % inner.every}] += ticks
}

// neverTogether returns the ticks that even the longest job skips, since the offsets of
// their counters put them in different jobs.
func (w *walker) neverTogether() int64 {
	round, all := int64(1), int64(0)
	for counter, ticks := range w.shares {
		round, all = round/arith.GCD(round, counter[0])*counter[0], all+ticks
		if round > maxRound {
			return 0
		}
	}
	if len(w.shares) < 2 || w.ticks == saturated {
		return 0
	}
	jobs := make([]int64, round)
	for counter, ticks := range w.shares {
		for job := counter[1]; job < round; job += counter[0] {
			jobs[job] += ticks
		}
	}
	return all - slices.Max(jobs)
}
