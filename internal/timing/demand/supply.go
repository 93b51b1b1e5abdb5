package demand

import (
	"math/bits"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A Supply is the time that the free-running tasks of one core leave to its table.
type Supply struct {
	// Horizon bounds the length of the intervals that need a look. Any longer one that
	// is overloaded differs from a shorter one by whole hyperperiods.
	Horizon system.Time

	free []system.Task
	// The table has so much work in each hyperperiod.
	hyperperiod, work system.Time
	// cycle is the time after which the table and the free-running tasks repeat together.
	cycle system.Time
	// Free-running tasks stretch work by at most a factor, after adding burst to it.
	// One job of each is worth backlog.
	factor         float64
	burst, backlog system.Time
	// most bounds what they add to each amount of work, by its bits above rowBits.
	most    [rows]system.Time
	rowBits uint
}

const rows = 128

// never is longer than any interval, and still safe to add to a time.
const never = 10 * arith.MaxHyperperiod

// maxRounds bounds the iterations for one answer, which then errs towards overload.
// Only a load very near 1 needs more.
const maxRounds = 4096

// NewSupply returns the supply of a core on which the tasks free run beside the table.
func NewSupply(l *jobs.Layout, core int, free []int) Supply {
	const rounding = 1e-9
	s := Supply{hyperperiod: l.Hyperperiod, cycle: l.Hyperperiod, Horizon: l.Hyperperiod}
	var load, burst float64
	for _, task := range free {
		t := l.System.Tasks[task]
		share := float64(t.WCET) / float64(t.Period)
		load, burst = load+share, burst+share*float64(t.Period+t.Jitter-t.RelativeDeadline())
		s.cycle = arith.LCM(s.cycle, t.Period)
		s.free, s.backlog, s.Horizon = append(s.free, t), arith.SaturatingAdd(s.backlog, t.WCET), 2*l.Hyperperiod
	}
	s.factor, s.burst = 1/max(1-load-rounding, 1/float64(never)), system.Time(min(burst*(1+rounding)+1, never))
	for _, task := range l.Cores[core] {
		// Whatever its windows, a task has at most two jobs more in an interval than its share.
		t := &l.System.Tasks[task]
		load, burst = load+float64(t.WCET)/float64(t.Period), burst+2*float64(t.WCET)
		s.work = arith.SaturatingAdd(s.work, t.WCET*system.Time(l.Count(task)))
	}
	if longest := burst*(1+rounding)/(1-load-rounding) + 1; longest > 0 && longest < float64(s.Horizon) && load+rounding < 1 {
		s.Horizon = system.Time(longest)
	}
	return s
}

// Taken returns the most work that free-running tasks have inside an interval.
func (s *Supply) Taken(length system.Time) (work system.Time) {
	for i := range s.free {
		if t := &s.free[i]; length >= t.RelativeDeadline()-t.Jitter {
			work += ((length-t.RelativeDeadline()+t.Jitter)/t.Period + 1) * t.WCET
		}
	}
	return work
}

// stretch returns a length in which some work fits beside the free-running tasks' share.
func (s *Supply) stretch(work system.Time) system.Time {
	return system.Time(min(float64(work)*s.factor+1, never))
}

// Need returns the least length from which on every interval has room for so much of
// the table's work. If that is at most enough, it may return anything up to enough.
func (s *Supply) Need(work, enough system.Time) system.Time {
	if s.free == nil {
		return work
	}
	length := s.stretch(work + s.burst)
	if work == 0 {
		length = min(length, s.cycle) // Alone, they may fill the core.
	}
	for round := 0; length > enough && round < maxRounds; round++ {
		shorter := work + s.Taken(length-1)
		if shorter >= length {
			break
		}
		length = shorter
	}
	return length
}

// needRepeated is Need for an interval that may grow by whole hyperperiods, each with
// all its work.
func (s *Supply) needRepeated(work, enough system.Time) system.Time {
	need := enough
	for laps := system.Time(0); laps*s.hyperperiod < s.cycle; laps++ {
		more, longer := work+laps*s.work, laps*s.hyperperiod
		if most := s.stretch(more+s.burst) - longer; most <= need || laps == maxRounds || longer > arith.MaxHyperperiod {
			return max(need, most)
		}
		need = max(need, s.Need(more, need+longer)-longer)
	}
	return need
}

// exceed returns the length that some work needs, or enough if that is more.
func (s *Supply) exceed(work, enough system.Time, repeated bool) system.Time {
	if repeated && s.free != nil {
		return s.needRepeated(work, enough)
	}
	return max(s.Need(work, enough), enough)
}

// surely is a quick test that spares most calls of exceed. It errs towards false.
func (s *Supply) surely(work, enough system.Time) bool {
	row := uint64(work) >> (s.rowBits & 63)
	return row < rows && work+s.most[row] <= enough
}

// tabulate fills in most.
func (s *Supply) tabulate() {
	s.rowBits = uint(bits.Len64(uint64(min(2*s.work, s.Horizon) / rows)))
	for row := 0; row < rows && s.free != nil; row++ {
		// What is added to the work never falls as that grows.
		work := system.Time(row+1)<<s.rowBits - 1
		s.most[row] = s.needRepeated(work, 0) - work
	}
}
