package arith

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// jobs counts the jobs of a hyperperiod without any fear of overflow.
func jobs(periods []int64) *big.Int {
	h, sum := big.NewInt(1), new(big.Int)
	for _, p := range periods {
		h.Mul(h, big.NewInt(p/new(big.Int).GCD(nil, nil, h, big.NewInt(p)).Int64()))
	}
	for _, p := range periods {
		sum.Add(sum, new(big.Int).Div(h, big.NewInt(p)))
	}
	return sum
}

func TestBlamesTheOddPeriodsAndItsAdviceWorks(t *testing.T) {
	const ms, maxJobs = 1_000_000, 1_000_000
	round := []int64{ms, 2 * ms, 5 * ms, 10 * ms, 15 * ms, 20 * ms, 100 * ms, 1000 * ms}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		periods := slices.Clone(round)
		for range 1 + rng.IntN(3) {
			periods = append(periods, (1000+rng.Int64N(99_000))*1000)
		}
		rng.Shuffle(len(periods), func(i, j int) { periods[i], periods[j] = periods[j], periods[i] })
		advised := slices.Clone(periods)
		for _, c := range Blame(periods, maxJobs) {
			if slices.Contains(round, c.Period) || len(c.Nearby) == 0 {
				t.Fatalf("%v: blamed %+v", periods, c)
			}
			for i := range advised {
				if periods[i] == c.Period {
					advised[i] = c.Nearby[0]
				}
			}
		}
		if n := jobs(advised); n.Cmp(big.NewInt(maxJobs)) > 0 {
			t.Fatalf("%v became %v, which still has %v jobs", periods, advised, n)
		}
	}
}
