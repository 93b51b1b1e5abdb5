package generate

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/jldsynth/jldsynth/system"
)

func (d drawer) chains(tasks []system.Task) []system.Chain {
	count := d.Chains
	if d.TasksPerChain > 0 {
		count.Max = max(count.Min, min(count.Max, len(tasks)/d.TasksPerChain))
	}
	var chains []system.Chain
	used := make([]bool, len(tasks))
	for range d.count(count) {
		var pool []int
		disjoint := d.sometimes(d.Disjoint)
		for task := range tasks {
			if !disjoint || !used[task] {
				pool = append(pool, task)
			}
		}
		if len(pool) < d.ChainLength.Min {
			continue
		}
		c := system.Chain{Name: "c" + strconv.Itoa(len(chains)+1), Tasks: d.members(tasks, pool)}
		for _, task := range c.Tasks {
			used[task] = true
		}
		if d.chance(d.Reactions) {
			if c.Kind = system.Reaction; d.sometimes(d.ReducedReactions) {
				c.Kind = system.ReducedReaction
			}
		}
		c.FromRelease = d.sometimes(d.FromRelease)
		if d.sometimes(d.Weights) {
			weight := float64(d.rng.IntN(10)) / 10
			c.Weight = &weight
		}
		chains = append(chains, c)
	}
	return chains
}

// members draws the tasks of one chain from a pool, in order.
func (d drawer) members(tasks []system.Task, pool []int) []int {
	n := d.count(Range[int]{d.ChainLength.Min, min(d.ChainLength.Max, len(pool))})
	members := make([]int, n)
	for i, place := range d.rng.Perm(len(pool))[:n] {
		members[i] = pool[place]
	}
	if d.isController() {
		d.pipeline(members, tasks)
	}
	if d.chance(d.Repeats) && n > 2 {
		places := d.rng.Perm(n)
		members[places[0]] = members[places[1]]
	}
	if order := d.rng.Float64(); order < d.FastToSlow+d.SlowToFast {
		slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(tasks[a].Period, tasks[b].Period) })
		if order >= d.FastToSlow {
			slices.Reverse(members)
		}
	}
	return members
}
