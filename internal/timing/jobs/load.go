package jobs

import (
	"math"
	"math/big"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// Load returns about what share of a core its tasks need, free-running ones included.
func (l *Layout) Load(core int) (load float64) {
	for _, tasks := range [][]int{l.Cores[core], l.FreeOn[core]} {
		for _, task := range tasks {
			load += float64(l.System.Tasks[task].WCET) / float64(l.System.Tasks[task].Period)
		}
	}
	return load
}

// Overloaded reports exactly whether the load of a core is over 1.
func (l *Layout) Overloaded(core int) bool {
	if load := l.Load(core); math.Abs(load-1) > 1e-9 {
		return load > 1
	}
	var sum big.Rat
	for _, task := range slices.Concat(l.Cores[core], l.FreeOn[core]) {
		sum.Add(&sum, big.NewRat(int64(l.System.Tasks[task].WCET), int64(l.System.Tasks[task].Period)))
	}
	return sum.Cmp(big.NewRat(1, 1)) > 0
}

// ScaleWCETs returns a copy of s whose WCETs are so many thousandths of what they are,
// rounded up. A WCET that would pass the limit on times is set just over it.
func ScaleWCETs(s *system.System, thousandths int64) *system.System {
	c := *s
	c.Tasks = slices.Clone(s.Tasks)
	for i := range c.Tasks {
		if wcet := &c.Tasks[i].WCET; system.Time(thousandths) > 1000*arith.MaxTime / *wcet {
			*wcet = arith.MaxTime + 1
		} else {
			*wcet = arith.CeilDiv(*wcet*system.Time(thousandths), 1000)
		}
	}
	return &c
}
