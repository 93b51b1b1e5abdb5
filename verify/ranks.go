package verify

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// ranks returns each task's place in the order in which a simulation breaks ties. It
// goes by timing, and then by what a task's precedences and core look like, so that it
// depends neither on names nor, for tasks that differ at all, on their order.
func (w *windows) ranks() []int {
	tasks := w.System.Tasks
	marks := make([]uint64, len(tasks))
	for i, t := range tasks {
		marks[i] = mix(t.Period, t.WCET, t.RelativeDeadline(), t.Offset, t.Jitter)
		if t.LET {
			marks[i]++
		}
	}
	for slot, task := range w.TaskOf {
		marks[task] += mix(w.r[slot], w.d[slot])
	}
	// Each round tells apart the tasks whose neighbours the last round told apart.
	for range 4 {
		cores, next := make([]uint64, len(w.Cores)), make([]uint64, len(tasks))
		for i, mark := range marks {
			cores[w.CoreOf[i]] += mix(mark)
		}
		for i, mark := range marks {
			next[i] = mix(mark, cores[w.CoreOf[i]])
		}
		for _, j := range w.System.JLDs {
			jld := mix(marks[j.Pred], marks[j.Succ], uint64(j.PredJob), uint64(j.SuccJob), uint64(j.Hyperperiod))
			next[j.Pred] += jld
			next[j.Succ] += mix(jld)
		}
		marks = next
	}
	order := make([]int, len(tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(w.byTiming(a, b), cmp.Compare(marks[a], marks[b])) })
	ranks := make([]int, len(tasks))
	for rank, task := range order {
		ranks[task] = rank
	}
	return ranks
}

func (w *windows) byTiming(i, j int) int {
	a, b := &w.System.Tasks[i], &w.System.Tasks[j]
	return cmp.Or(cmp.Compare(a.Period, b.Period), cmp.Compare(a.WCET, b.WCET),
		cmp.Compare(a.Deadline, b.Deadline), cmp.Compare(a.Offset, b.Offset))
}

// turned returns ranks with each run of tasks of equal timing reversed.
func (w *windows) turned(ranks []int) []int {
	order, turned := make([]int, len(ranks)), make([]int, len(ranks))
	for task, rank := range ranks {
		order[rank] = task
	}
	for start, end := 0, 0; start < len(order); start = end {
		for end < len(order) && w.byTiming(order[start], order[end]) == 0 {
			end++
		}
		for rank := start; rank < end; rank++ {
			turned[order[rank]] = start + end - 1 - rank
		}
	}
	return turned
}

// mix hashes some numbers.
func mix[T system.Time | uint64](values ...T) (h uint64) {
	for _, v := range values {
		h = (h + uint64(v) + 1) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}
