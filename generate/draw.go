package generate

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// A Stream keeps systems that serve different ends apart: whatever their seeds,
// two streams draw from different random numbers.
type Stream int

// The streams.
const (
	// Benchmark systems are those of "jld generate" and "jld bench".
	Benchmark Stream = iota
	// Training systems are those of datasets.
	Training
	// Validation systems are for choosing between models.
	Validation
)

const (
	// defaultRatio bounds the hyperperiod of a subset, in shortest periods.
	defaultRatio   = 40
	maxSubsetDraws = 100_000
	maxDraws       = 200
)

// System draws the system with the given index, counted from 0.
func (r Recipe) System(stream Stream, seed uint64, index int) (*system.System, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	key := sha256.Sum256(fmt.Appendf(nil, "%d %d %d %s", stream, seed, index, r.Name))
	d := drawer{Recipe: r, rng: rand.New(rand.NewChaCha8(key))}
	if r.Scale.Max > 0 {
		d.multiply(r.Scale.Min + (index&math.MaxInt)%(r.Scale.Max-r.Scale.Min+1))
	}
	name := fmt.Sprintf("%s-%03d", r.Name, index+1)
	s, err := d.system(name)
	for draws := 1; errors.Is(err, errNothingToDo) && draws < maxDraws; draws++ {
		s, err = d.system(name)
	}
	if err != nil {
		return nil, fmt.Errorf("system %s: %w", name, err)
	}
	return s, nil
}

func (d drawer) system(name string) (*system.System, error) {
	periods, err := d.periods()
	if err != nil {
		return nil, err
	}
	d.grain, d.shortest = grainOf(slices.Concat(periods, d.SporadicPeriods)), slices.Min(periods)
	s := &system.System{Name: name, Unit: "us", Scheduler: d.Scheduler, Tasks: d.tasks(periods)}
	if d.isController() {
		freeCameras(s)
	}
	s.Chains = d.chains(s.Tasks)
	// A controller is the same under either scheduler.
	if d.Scheduler == system.FixedPriority || d.isController() {
		if err := d.prioritize(s); err != nil {
			return nil, err
		}
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return s, d.setBudgets(s)
}

// A drawer makes one system.
type drawer struct {
	Recipe
	rng *rand.Rand
	// grain divides every time that is drawn.
	grain system.Time
	// shortest is the shortest period of the system's family.
	shortest system.Time
}

// grainOf returns a microsecond, unless that is too coarse for some period.
func grainOf(periods []system.Time) system.Time {
	for _, p := range periods {
		if p < system.Millisecond || p%system.Microsecond != 0 {
			return system.Nanosecond
		}
	}
	return system.Microsecond
}

func (d drawer) count(r Range[int]) int { return r.Min + d.rng.IntN(r.Max-r.Min+1) }

// number draws from r. The conversion forbids a fused multiply-add, which would
// round differently on some processors.
func (d drawer) number(r Range[float64]) float64 {
	return r.Min + float64(d.rng.Float64()*(r.Max-r.Min))
}

func (d drawer) chance(share float64) bool { return d.rng.Float64() < share }

// sometimes is chance, but uses no random number for a share of 0. So a setting that
// a recipe does not use has no effect on its systems.
func (d drawer) sometimes(share float64) bool { return share > 0 && d.chance(share) }

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

// part returns a fraction of t, rounded down to the grain.
func (d drawer) part(t system.Time, fraction float64) system.Time {
	return system.Time(float64(t/d.grain)*fraction) * d.grain
}

func (d drawer) periods() ([]system.Time, error) {
	family := d.Families[d.rng.IntN(len(d.Families))]
	if d.Subset == 0 {
		return family, nil
	}
	pool, ratio := slices.Clone(family), system.Time(cmp.Or(d.HyperperiodRatio, defaultRatio))
	for range maxSubsetDraws {
		for i := range d.Subset {
			j := i + d.rng.IntN(len(pool)-i)
			pool[i], pool[j] = pool[j], pool[i]
		}
		if subset := pool[:d.Subset]; hyperperiod(subset) <= ratio*slices.Min(subset) {
			return subset, nil
		}
	}
	return nil, fmt.Errorf("periods %s: found no subset of %d whose hyperperiod is at most %d times its shortest period",
		reading.FormatPeriods(family), d.Subset, int(ratio))
}
