package generate

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// The figures in this file follow summary statistics of the TrustMotion benchmark,
// version 2.0, by Craciunas, Becker and Pop (doi:10.5281/zenodo.20637979).

// A camera is a heavy task at 30 Hz, which is in no chain.
const (
	cameraPeriod = 33_333 * system.Microsecond
	cameraShare  = 0.04
	// samePeriod is the chance that a chain keeps its period for the next task, and does
	// not draw one from chainPeriods.
	samePeriod = 0.4
	// urgentShare is the share of short deadlines that lie in urgentDeadlines.
	urgentShare = 0.3
)

var (
	// cameraLoad is the part of its core's load that a camera takes.
	cameraLoad      = Range[float64]{0.35, 0.75}
	urgentDeadlines = Range[float64]{0.03, 0.5}
	chainPeriods    = ms(5, 5, 5, 5, 5, 10, 10, 20, 40)
)

// adas is the suite at scale 1 to 5, five systems of each.
func adas(r *Recipe) {
	r.Count, r.Scheduler, r.Scale = 25, system.FixedPriority, Range[int]{1, 5}
	r.Families = [][]system.Time{slices.Concat(
		[]system.Time{2500 * system.Microsecond}, slices.Repeat(ms(5), 10), slices.Repeat(ms(10), 32),
		slices.Repeat(ms(20), 15), slices.Repeat(ms(40), 23), slices.Repeat(ms(80), 15),
	)}
	r.Loads = []Range[float64]{{0.8, 0.98}}
	r.Tasks, r.Cores, r.Chains, r.ChainLength = Range[int]{100, 100}, Range[int]{9, 9}, Range[int]{38, 38}, Range[int]{3, 15}
	r.TasksPerChain, r.FastToSlow, r.SlowToFast = 0, 0, 0
	r.Offsets, r.ShortDeadlines, r.Jitter = 0.53, 0.75, 0.11
	r.Repeats, r.Reactions, r.Weights = 0.75, 1, 0.55
	r.Budget, r.BudgetRule = Range[float64]{0.48, 1.9}, Periods
}

func (d drawer) isController() bool { return d.Scale.Max > 0 }

func (d *drawer) multiply(scale int) {
	for _, r := range []*Range[int]{&d.Tasks, &d.Cores, &d.Chains, &d.ChainLength} {
		r.Min, r.Max = r.Min*scale, r.Max*scale
	}
}

// freeCameras makes the cameras sporadic where they would not run free by themselves:
// in a small controller, which they would give millions of jobs.
func freeCameras(s *system.System) {
	for i, free := range s.FreeRunning() {
		if t := &s.Tasks[i]; t.Period == cameraPeriod && !free {
			t.Sporadic, t.MaxPeriod, t.Offset = true, t.Period, 0
		}
	}
}

// pipeline fills members with runs of tasks of one period, most of them fast. It takes
// another period where no task of that one is left, and repeats a task where none is.
func (d drawer) pipeline(members []int, tasks []system.Task) {
	usable := slices.DeleteFunc(d.rng.Perm(len(tasks)), func(task int) bool { return tasks[task].Period == cameraPeriod })
	var left []int
	var period system.Time
	for i := 0; i < len(members) && len(usable) > 0; i++ {
		if i == 0 || !d.chance(samePeriod) {
			period = pick(d.rng, chainPeriods)
		}
		if len(left) == 0 {
			left = slices.Clone(usable)
		}
		at := max(slices.IndexFunc(left, func(task int) bool { return tasks[task].Period == period }), 0)
		members[i] = left[at]
		left = slices.Delete(left, at, at+1)
	}
}
