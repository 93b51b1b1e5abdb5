package generate

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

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
	// maxSubsetRatio bounds the hyperperiod of a subset, in shortest periods.
	maxSubsetRatio = 40
	maxSubsetDraws = 100_000
)

// System draws the system with the given index, counted from 0.
func (r Recipe) System(stream Stream, seed uint64, index int) (*system.System, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	key := sha256.Sum256(fmt.Appendf(nil, "%d %d %d %s", stream, seed, index, r.Name))
	d := drawer{Recipe: r, rng: rand.New(rand.NewChaCha8(key))}
	periods, err := d.periods()
	if err != nil {
		return nil, err
	}
	d.grain = grainOf(periods)
	s := &system.System{Name: fmt.Sprintf("%s-%03d", r.Name, index+1), Unit: "us", Tasks: d.tasks(periods)}
	s.Chains = d.chains(s.Tasks)
	if err = s.Validate(); err == nil {
		err = d.setBudgets(s)
	}
	if err != nil {
		return nil, fmt.Errorf("system %s: %w", s.Name, err)
	}
	return s, nil
}

// A drawer makes one system.
type drawer struct {
	Recipe
	rng *rand.Rand
	// grain divides every time that is drawn.
	grain system.Time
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

// part returns a fraction of t, rounded down to the grain.
func (d drawer) part(t system.Time, fraction float64) system.Time {
	return system.Time(float64(t/d.grain)*fraction) * d.grain
}

func (d drawer) periods() ([]system.Time, error) {
	family := d.Families[d.rng.IntN(len(d.Families))]
	if d.Subset == 0 {
		return family, nil
	}
	pool := slices.Clone(family)
	for range maxSubsetDraws {
		for i := range d.Subset {
			j := i + d.rng.IntN(len(pool)-i)
			pool[i], pool[j] = pool[j], pool[i]
		}
		if subset := pool[:d.Subset]; hyperperiod(subset) <= maxSubsetRatio*slices.Min(subset) {
			return subset, nil
		}
	}
	return nil, fmt.Errorf("periods %s: found no subset of %d whose hyperperiod is at most %d times its shortest period",
		reading.FormatPeriods(family), d.Subset, maxSubsetRatio)
}

// tasks draws the tasks, and deals them out to the cores in turn.
func (d drawer) tasks(periods []system.Time) []system.Task {
	tasks := make([]system.Task, d.count(d.Tasks))
	cores := min(d.count(d.Cores), len(tasks))
	for core := range cores {
		load := d.number(d.Loads[d.rng.IntN(len(d.Loads))])
		for i, share := range d.uuniFast((len(tasks)-core+cores-1)/cores, load) {
			at := core + i*cores
			tasks[at] = d.task(periods[d.rng.IntN(len(periods))], share)
			tasks[at].Name = "t" + strconv.Itoa(at+1)
			if cores > 1 {
				tasks[at].Core = "core" + strconv.Itoa(core+1)
			}
		}
	}
	return tasks
}

// uuniFast divides load into n uniform shares (Bini and Buttazzo, 2005).
func (d drawer) uuniFast(n int, load float64) []float64 {
	shares := make([]float64, n)
	for i := range n - 1 {
		rest := float64(load * math.Pow(d.rng.Float64(), 1/float64(n-1-i)))
		shares[i], load = load-rest, rest
	}
	shares[n-1] = load
	return shares
}

func (d drawer) task(period system.Time, load float64) system.Task {
	t := system.Task{Period: period, WCET: max(d.part(period, load), d.grain)}
	if d.chance(d.Offsets) {
		t.Offset = d.part(period, d.rng.Float64())
	}
	if d.chance(d.ShortDeadlines) {
		t.Deadline = max(d.part(period, d.number(Range[float64]{0.5, 1})), t.WCET)
	}
	return t
}

func (d drawer) chains(tasks []system.Task) []system.Chain {
	count := d.Chains
	if d.TasksPerChain > 0 {
		count.Max = max(count.Min, min(count.Max, len(tasks)/d.TasksPerChain))
	}
	chains := make([]system.Chain, d.count(count))
	for i := range chains {
		chains[i] = system.Chain{Name: "c" + strconv.Itoa(i+1), Tasks: d.members(tasks)}
		if d.chance(d.Reactions) {
			chains[i].Kind = system.Reaction
		}
	}
	return chains
}

// members draws the tasks of one chain, in order.
func (d drawer) members(tasks []system.Task) []int {
	n := d.count(Range[int]{d.ChainLength.Min, min(d.ChainLength.Max, len(tasks))})
	members := slices.Clone(d.rng.Perm(len(tasks))[:n])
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
