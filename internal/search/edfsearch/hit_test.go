package edfsearch

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCheapestHitAgreesWithEnumeration(t *testing.T) {
	const items = 8
	for seed := range uint64(300) {
		rng, cost := rand.New(rand.NewPCG(seed, 0)), make([]float64, items)
		for i := range cost {
			cost[i] = float64(rng.IntN(5))
		}
		sets := make([][]int, rng.IntN(10))
		for i := range sets {
			sets[i] = rng.Perm(items)[:1+rng.IntN(4)]
		}
		price := func(has func(item int) bool) (sum float64, hits bool) {
			for item := range items {
				if has(item) {
					sum += cost[item]
				}
			}
			return sum, !slices.ContainsFunc(sets, func(set []int) bool { return !slices.ContainsFunc(set, has) })
		}
		hit, complete := cheapestHit(sets, cost)
		got, hits := price(func(item int) bool { return slices.Contains(hit, item) })
		for mask := range 1 << items {
			if sum, ok := price(func(item int) bool { return mask>>item&1 == 1 }); !complete || !hits || ok && sum < got {
				t.Fatalf("seed %d: %v costs %v, and %b costs %v", seed, hit, got, mask, sum)
			}
		}
	}
}
