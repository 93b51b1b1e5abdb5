package jobs

import "github.com/jldsynth/jldsynth/system"

// Windows returns each slot's release and absolute deadline under the system's
// stored windows, before any JLD.
func (l *Layout) Windows() (release, deadline []system.Time) {
	release, deadline = l.Nominal()
	for _, w := range l.System.Windows {
		step := int64(w.Hyperperiod / l.System.Tasks[w.Task].Period)
		for n := range int64(l.Hyperperiod / w.Hyperperiod) {
			slot, shift := l.Locate(w.Task, w.Job-1+n*step)
			later := system.Time(n)*w.Hyperperiod - shift
			if w.Release != 0 {
				release[slot] = max(release[slot], w.Release+later)
			}
			if w.Deadline != 0 {
				deadline[slot] = min(deadline[slot], w.Deadline+later)
			}
		}
	}
	return release, deadline
}

// FoldWindows returns the windows to add to the system so that each slot has the
// given release and deadline. Either may be nil, to move no such end. Each window has
// the shortest hyperperiod with which it repeats.
func (l *Layout) FoldWindows(release, deadline []system.Time) (windows []system.Window) {
	ownRelease, ownDeadline := l.Windows()
	for task, t := range l.System.Tasks {
		// A job's move is relative to its nominal release, so that its copies have the same.
		moves := make([][2]system.Time, l.Count(task))
		for i := range moves {
			slot := l.first[task] + int32(i)
			nominal, _ := l.Window(task, int64(i))
			if release != nil && release[slot] > ownRelease[slot] {
				moves[i][0] = release[slot] - nominal
			}
			if deadline != nil && deadline[slot] < ownDeadline[slot] {
				moves[i][1] = deadline[slot] - nominal
			}
		}
		for step := 1; step <= len(moves); step++ {
			for i := 0; len(moves)%step == 0 && i < step; i++ {
				move := takeRepeating(moves, i, step)
				if move == [2]system.Time{} {
					continue
				}
				w := system.Window{Task: task, Job: int64(i) + 1, Hyperperiod: system.Time(step) * t.Period}
				nominal, _ := l.Window(task, int64(i))
				if move[0] != 0 {
					w.Release = nominal + move[0]
				}
				if move[1] != 0 {
					w.Deadline = nominal + move[1]
				}
				windows = append(windows, w)
			}
		}
	}
	return windows
}

// takeRepeating clears and returns items[first], if every step-th item from there
// equals it. Otherwise it returns the zero value.
func takeRepeating[T comparable](items []T, first, step int) (taken T) {
	var none T
	for i := first; i < len(items); i += step {
		if items[i] == none || items[i] != items[first] {
			return none
		}
	}
	taken = items[first]
	for i := first; i < len(items); i += step {
		items[i] = none
	}
	return taken
}

// Moved returns how many releases of one hyperperiod the stored windows move.
func (l *Layout) Moved() (n int64) {
	nominal, _ := l.Nominal()
	release, _ := l.Windows()
	for slot := range release {
		if release[slot] != nominal[slot] {
			n++
		}
	}
	return n
}
