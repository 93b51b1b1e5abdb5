package fixedsearch

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// thin looks for a valid table with fewer moved releases.
// Of two that move as many, the one that does so in fewer tasks is likelier to fold.
func (w *walker) thin() {
	// It stops after so many trades in vain for each moved release.
	const patience = 30
	w.style = thinning
	best, fewest, tasks := slices.Clone(w.Release), w.Moved, w.movedTasks()
	for stall := 0; fewest > 1 && stall < patience*fewest && !w.spent(); stall++ {
		if w.trade() && (w.Moved < fewest || w.Moved == fewest && w.movedTasks() < tasks) {
			fewest, tasks, stall = w.Moved, w.movedTasks(), 0
			copy(best, w.Release)
		}
	}
	w.Load(best)
}

// movedTasks counts the tasks that have a moved release.
func (w *walker) movedTasks() (n int) {
	last := int32(-1)
	for slot, task := range w.TaskOf {
		if task != last && w.Release[slot] != w.Earliest[slot] {
			n, last = n+1, task
		}
	}
	w.Work += int64(w.Slots() / 4)
	return n
}

// trade takes back a moved release, or a few close together, and makes some moves for
// the chains that this hurts. It keeps a valid table, unless that moves more releases.
// Now and then it allows one more.
func (w *walker) trade() (kept bool) {
	moved, nth := w.Moved, w.rng.IntN(w.Moved)
	var slot int32
	for ; w.Release[slot] == w.Earliest[slot] || nth > 0; slot++ {
		if w.Release[slot] != w.Earliest[slot] {
			nth--
		}
	}
	if at := w.Release[slot]; w.rng.IntN(5) == 0 {
		reach := system.Time(w.rng.Float64() * w.rng.Float64() * float64(w.Hyperperiod) * min(1, 10/float64(moved)))
		for slot, release := range w.Release {
			if release >= at-reach && release <= at+reach {
				w.Set(int32(slot), w.Earliest[slot])
			}
		}
	}
	w.Set(slot, w.Earliest[slot])
	w.Work += int64(w.Slots() / 2)
	change, hurt := w.change(moved)
	most := moved
	if w.rng.IntN(10) == 0 {
		most++
	}
	w.follow(change, hurt, moved, math.Inf(-1), w.follows+2*(moved-w.Moved))
	return w.keepIf(w.valid() && w.Moved <= most)
}

// takeBack gives moved jobs their earliest releases while the table stays valid: all of
// a task, and then each.
func (w *walker) takeBack(passes int) {
	for before := -1; before != w.Moved && passes > 0; passes-- {
		before = w.Moved
		for task := 0; task < len(w.System.Tasks) && !w.spent(); task++ {
			for i := range w.Count(task) {
				slot, _ := w.Locate(task, i)
				w.Set(slot, w.Earliest[slot])
			}
			w.keepIfValid()
		}
		for slot := int32(0); int(slot) < w.Slots() && !w.spent(); slot++ {
			if w.Release[slot] != w.Earliest[slot] {
				w.Set(slot, w.Earliest[slot])
				w.keepIfValid()
			}
		}
	}
}

// keepIfValid commits the changes if the table is valid with them, and else undoes them.
func (w *walker) keepIfValid() bool {
	if w.Settle(); w.Fault == 0 {
		w.Update()
	}
	return w.keepIf(w.valid())
}

// fold gives evenly spaced jobs of a task one delay where the table stays valid, so that
// one window serves for them all. It moves no more releases than that saves windows. It
// returns, by slot, the time after which its delay repeats.
func (w *walker) fold() (folds []system.Time) {
	folds = slices.Repeat([]system.Time{w.Hyperperiod}, w.Slots())
	for task, t := range w.System.Tasks {
		count := int32(w.Count(task))
		for step := int32(1); step < count && !w.spent(); step++ {
			first, _ := w.Locate(task, 0)
			for slot := first; count%step == 0 && slot < first+step && !w.spent(); slot++ {
				var class []int32
				for s := slot; s < first+count && folds[s] == w.Hyperperiod; s += step {
					class = append(class, s)
				}
				if len(class) == int(count/step) && w.even(class) {
					for _, s := range class {
						folds[s] = system.Time(step) * t.Period
					}
				}
			}
		}
	}
	return folds
}

// even gives some slots the longest or the shortest of their delays, and reports whether
// they then have one.
func (w *walker) even(class []int32) bool {
	var delays []system.Time
	for _, slot := range class {
		if w.Release[slot] != w.Earliest[slot] {
			delays = append(delays, w.Release[slot]-w.Nominal[slot])
		}
	}
	if 2*len(delays) <= len(class) {
		return false
	}
	for _, delay := range []system.Time{slices.Max(delays), slices.Min(delays)} {
		if slices.ContainsFunc(class, func(slot int32) bool {
			return w.Nominal[slot]+delay <= w.Earliest[slot] || w.Nominal[slot]+delay > w.Latest[slot]
		}) {
			continue
		}
		for _, slot := range class {
			w.Set(slot, w.Nominal[slot]+delay)
		}
		if w.keepIfValid() {
			return true
		}
	}
	return false
}
