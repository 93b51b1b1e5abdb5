package edfsearch

import (
	"cmp"
	"math"
	"slices"
)

// hitNodes bounds the effort of cheapestHit.
const hitNodes = 100_000

// cheapestHit returns items of least total cost among which each set has one, by branch
// and bound, and whether they are sure to be the cheapest. No cost may be negative.
func cheapestHit(sets [][]int, cost []float64) (best []int, complete bool) {
	sets = slices.Clone(sets)
	slices.SortStableFunc(sets, func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	least, nodes := math.Inf(1), 0
	var taken []int
	in, barred := make([]bool, len(cost)), make([]bool, len(cost))
	var extend func(sets [][]int, total float64)
	extend = func(sets [][]int, total float64) {
		for len(sets) > 0 && slices.ContainsFunc(sets[0], func(item int) bool { return in[item] }) {
			sets = sets[1:]
		}
		if nodes++; total >= least || nodes > hitNodes && best != nil {
			return
		}
		if len(sets) == 0 {
			best, least = slices.Clone(taken), total
			return
		}
		// Once an item has had its turn, the later branches do without it.
		items := slices.DeleteFunc(slices.Clone(sets[0]), func(item int) bool { return barred[item] })
		slices.SortStableFunc(items, func(a, b int) int { return cmp.Compare(cost[a], cost[b]) })
		for _, item := range items {
			taken, in[item] = append(taken, item), true
			extend(sets[1:], total+cost[item])
			taken, in[item], barred[item] = taken[:len(taken)-1], false, true
		}
		for _, item := range items {
			barred[item] = false
		}
	}
	extend(sets, 0)
	return best, nodes <= hitNodes
}
