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
	chains := make([]system.Chain, d.count(count))
	for i := range chains {
		c := system.Chain{Name: "c" + strconv.Itoa(i+1), Tasks: d.members(tasks)}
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
		chains[i] = c
	}
	return chains
}

// members draws the tasks of one chain, in order.
func (d drawer) members(tasks []system.Task) []int {
	n := d.count(Range[int]{d.ChainLength.Min, min(d.ChainLength.Max, len(tasks))})
	members := slices.Clone(d.rng.Perm(len(tasks))[:n])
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
