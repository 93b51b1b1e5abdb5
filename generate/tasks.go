package generate

import (
	"math"
	"strconv"

	"github.com/jldsynth/jldsynth/system"
)

const (
	// jitter is that of a task that has any, in periods.
	jitter = 0.1
	// longestSection bounds blocking and non-preemptive tasks, in shortest periods.
	// Longer ones would leave the fastest tasks no time.
	longestSection = 0.2
)

// shortDeadlines is in periods.
var shortDeadlines = Range[float64]{0.5, 1}

// tasks draws the tasks, and deals them out to the cores in turn.
func (d drawer) tasks(periods []system.Time) []system.Task {
	tasks := make([]system.Task, d.count(d.Tasks))
	cores := min(d.count(d.Cores), len(tasks))
	for core := range cores {
		for i, t := range d.core((len(tasks)-core+cores-1)/cores, periods) {
			at := core + i*cores
			tasks[at] = t
			tasks[at].Name = "t" + strconv.Itoa(at+1)
			if cores > 1 {
				tasks[at].Core = "core" + strconv.Itoa(core+1)
			}
		}
	}
	return tasks
}

// core draws the n tasks of one core.
func (d drawer) core(n int, periods []system.Time) (tasks []system.Task) {
	load := d.number(pick(d.rng, d.Loads))
	if d.isController() && n > 1 && d.chance(cameraShare*float64(n)) {
		camera := float64(load * d.number(cameraLoad))
		tasks, load = append(tasks, system.Task{Period: cameraPeriod, WCET: max(d.part(cameraPeriod, camera), d.grain)}), load-camera
	}
	for _, share := range d.uuniFast(n-len(tasks), load) {
		tasks = append(tasks, d.task(periods, share))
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

func (d drawer) task(periods []system.Time, load float64) system.Task {
	sporadic := d.sometimes(d.Sporadic)
	if sporadic && len(d.SporadicPeriods) > 0 {
		periods = d.SporadicPeriods
	}
	period := pick(d.rng, periods)
	t := system.Task{Period: period, WCET: max(d.part(period, load), d.grain), Sporadic: sporadic, LET: d.sometimes(d.LET)}
	if sporadic {
		t.MaxPeriod = period + d.part(period, d.rng.Float64())
	} else if d.chance(d.Offsets) {
		t.Offset = d.part(period, d.rng.Float64())
	}
	if d.chance(d.ShortDeadlines) {
		deadlines := shortDeadlines
		if d.isController() && d.chance(urgentShare) {
			deadlines = urgentDeadlines
		}
		t.Deadline = max(d.part(period, d.number(deadlines)), t.WCET)
	}
	if t.NonPreemptive = d.sometimes(d.NonPreemptive); t.NonPreemptive {
		t.WCET = min(t.WCET, max(d.part(d.shortest, longestSection), d.grain))
	}
	if d.sometimes(d.Jitter) {
		t.Jitter = min(d.part(period, jitter), d.part(t.RelativeDeadline()-t.WCET, 0.5))
	}
	if d.sometimes(d.Blocking) {
		t.Blocking = d.part(min(d.shortest, period), d.number(Range[float64]{0, longestSection}))
	}
	return t
}
