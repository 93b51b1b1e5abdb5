package verify

import (
	"fmt"
	"math"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// edf is a kernel that runs the table's windows by their deadlines.
type edf struct{}

func (edf) alone(w *windows) *windows { return w }

func (edf) run(table *windows) (*windows, *miss) { return table, table.overload() }

// plan reads latencies from the windows before they are split, so that they do not
// depend on which split times are found.
func (edf) plan(w *windows) (table, bounds *windows, m *miss) {
	if m = w.overload(); m != nil {
		return nil, w, m
	}
	if table = w.split(splitAttempts); table == nil {
		m = &miss{reason: "found no split times that enforce the JLDs across cores or under LET and meet every deadline; some may exist"}
	}
	return table, w, m
}

// share splits the windows as if every WCET were longer, by as much as it can. That
// leaves the same room on both sides of each split.
func (k edf) share(w, table *windows) *windows {
	if table == w {
		return table
	}
	// Each try simulates the whole system, so a large one gets few.
	const attempts, effort = 4, 1_000_000
	tries := effort / w.Slots()
	if tries == 0 {
		return table
	}
	// Whole microseconds stay whole.
	grid := system.Microsecond
	for slot := range int32(w.Slots()) {
		grid = arith.GCD(arith.GCD(grid, w.WCET(slot)), arith.GCD(w.r[slot], w.d[slot]))
	}
	if w.tick > 1 {
		grid = w.tick
	}
	low, _ := table.headroom(k)
	high, _ := w.headroom(k)
	for high++; tries > 0 && high-low > 1+(low-unity)/32 && !w.stopped(); tries-- {
		factor := max(int64(math.Sqrt(float64(low)*float64(high))), low+1)
		var split *windows
		longer := w.scaled(factor).clone()
		if longer.tick = grid; longer.tighten() == "" && longer.overload() == nil {
			split = longer.split(attempts)
		}
		if split == nil {
			high = factor
		} else {
			table, low = split, factor
			table.Layout = w.Layout
		}
	}
	return table
}

// overload returns nil when EDF meets every window on every core. Otherwise it
// returns an overloaded interval, unless free-running tasks left it undecided.
func (w *windows) overload() *miss {
	moved := make([]bool, len(w.System.Tasks))
	for _, j := range w.System.JLDs {
		moved[j.Pred], moved[j.Succ] = true, true
	}
	for _, window := range w.System.Windows {
		moved[window.Task] = true
	}
	for core := range w.Cores {
		m := w.tooLate(core)
		if m == nil {
			m = w.missOn(core, w.streams(core, moved))
		}
		if m == nil {
			m = w.overloaded(core)
		}
		if m != nil {
			return m
		}
	}
	return nil
}

// tooLate finds a job whose own window is too short once it is activated.
func (w *windows) tooLate(core int) *miss {
	for _, task := range w.Cores[core] {
		t := &w.System.Tasks[task]
		for j := int64(0); t.Jitter > 0 && j < w.Count(task); j++ {
			if r, d := w.window(task, j); r+t.Jitter+t.WCET > d {
				return w.missed(task, min(r+t.Jitter, d), d, t.WCET)
			}
		}
	}
	for _, task := range w.FreeOn[core] {
		if t := &w.System.Tasks[task]; t.Jitter+t.WCET > t.RelativeDeadline() {
			return w.missed(task, min(t.Jitter, t.RelativeDeadline()), t.RelativeDeadline(), t.WCET)
		}
	}
	return nil
}

// maxPlayed bounds the jobs that are played for the free-running tasks of one core.
// Only a load very near 1 needs more.
const maxPlayed = 200_000_000

// missOn plays the streams of one core.
//
// The windows repeat without end in both directions, so offsets only shift them.
// With a load of at most 1, if any interval is overloaded then so is one that
// starts in [0, H) and is at most H long. So it is enough to play the jobs from time 0
// up to 2H, or up to the first idle instant from H on.
//
// Free-running tasks are worst when all are activated as an interval starts, and it
// may as well start with a job of the table. So each such start gets a play of its own.
func (w *windows) missOn(core int, streams []stream) *miss {
	p := player{windows: w, streams: streams}
	if len(w.FreeOn[core]) == 0 {
		return p.play(0, w.Hyperperiod, 2*w.Hyperperiod)
	}
	if m := w.overloaded(core); m != nil {
		return m
	}
	longest, starts := w.longestOverload(core), w.instants(core, false)
	if len(starts) == 0 {
		starts = append(starts, 0)
	}
	p.limit = maxPlayed
	for i := 0; i < len(starts) && longest > 0 && !w.stopped(); i++ {
		if m := p.play(starts[i], starts[i]+1, starts[i]+longest); m != nil {
			return m
		}
		if p.played >= p.limit || p.cut && longest == arith.MaxHyperperiod {
			task := w.FreeOn[core][0]
			return &miss{task: task, jld: -1, reason: fmt.Sprintf(
				"the load beside the free-running task %q is too near 1 to show that EDF meets every deadline", w.System.Tasks[task].Name)}
		}
	}
	return nil
}

// longestOverload returns a length that no overloaded interval of a core reaches, or
// MaxHyperperiod if it knows none. The core's load must be at most 1.
//
// If a task's jobs are activated at most x after their nominal release, and are due at
// least y after it, an interval of length L holds at most (L + T + x - y) * C/T of its work.
// And once all periods have repeated, a longer interval is no worse.
func (w *windows) longestOverload(core int) system.Time {
	var load, burst float64
	repeat := w.Hyperperiod
	for _, tasks := range [][]int{w.Cores[core], w.FreeOn[core]} {
		for _, task := range tasks {
			t := &w.System.Tasks[task]
			x, y := system.Time(0), t.RelativeDeadline()
			for j := range w.Count(task) {
				r, d := w.window(task, j)
				nominal, _ := w.Window(task, j)
				x, y = max(x, r-nominal), min(y, d-nominal)
			}
			repeat = arith.LCM(repeat, t.Period)
			share := float64(t.WCET) / float64(t.Period)
			load, burst = load+share, burst+share*float64(t.Period+x+t.Jitter-y)
		}
	}
	if burst == 0 {
		return 0
	}
	return min(outlasts(load, burst), min(repeat, arith.MaxHyperperiod-1)+1)
}

// outlasts returns a length x > load * x + burst, or MaxHyperperiod if it knows none below.
func outlasts(load, burst float64) system.Time {
	const rounding = 1e-9
	if 1-load <= 2*rounding {
		return arith.MaxHyperperiod
	}
	return system.Time(min(burst*(1+rounding)/(1-load-rounding)+1, arith.MaxHyperperiod))
}

// overloaded returns a miss if the load of a core is over 1, under any scheduler.
func (w *windows) overloaded(core int) *miss {
	if !w.Overloaded(core) {
		return nil
	}
	length, heaviest := w.Hyperperiod, -1
	for _, task := range w.FreeOn[core] {
		length = max(length, arith.CeilDiv(w.System.Tasks[task].Period, w.Hyperperiod)*w.Hyperperiod)
	}
	var demand, most system.Time
	for _, tasks := range [][]int{w.Cores[core], w.FreeOn[core]} {
		for _, task := range tasks {
			work := arith.CeilDiv(length, w.System.Tasks[task].Period) * w.System.Tasks[task].WCET
			if demand = arith.SaturatingAdd(demand, work); work > most {
				most, heaviest = work, task
			}
		}
	}
	return w.missed(heaviest, 0, length, demand)
}

// missed returns the miss for an overloaded interval on the core of task, moved by
// whole hyperperiods to where all its jobs exist.
func (w *windows) missed(task int, start, end, demand system.Time) *miss {
	laps := int64(0)
	for _, t := range w.Cores[w.CoreOf[task]] {
		laps = max(laps, arith.CeilDiv(-w.firstFrom(t, start), w.Count(t)))
	}
	shift := system.Time(laps) * w.Hyperperiod
	o := &Overload{Core: w.System.Tasks[task].Core, Start: start + shift, End: end + shift, Demand: demand}
	return &miss{reason: o.String(), overload: o, task: task, jld: -1}
}
