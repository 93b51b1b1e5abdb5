package demand

import (
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// An entry is one end of a job's window, moved into the first hyperperiod.
type entry struct {
	at, length, wcet system.Time
	slot             int32
}

// A ring holds entries by time, then by slot, and repeats with the hyperperiod.
type ring []entry

// place returns how many entries come before one with this time and slot.
func (r ring) place(at system.Time, slot int32) int {
	low, high := 0, len(r)
	for low < high {
		if middle := (low + high) / 2; r[middle].at < at || r[middle].at == at && r[middle].slot < slot {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// find returns the first entry at time t or later, and by how much that copy is shifted.
func (r ring) find(t, hyperperiod system.Time) (i int, shift system.Time) {
	laps, at := arith.DivMod(t, hyperperiod)
	if i = r.place(at, -1); i == len(r) {
		i, laps = 0, laps+1
	}
	return i, laps * hyperperiod
}

// replace puts e in the place of old, and returns about how many steps that took.
func (r ring) replace(old, e entry) int64 {
	from := r.place(old.at, old.slot)
	to := from
	if e.at != old.at {
		to = r.place(e.at, e.slot)
	}
	if to > from {
		to--
		copy(r[from:to], r[from+1:])
	} else {
		copy(r[to+1:], r[to:from])
	}
	r[to] = e
	return 8 + int64(max(to-from, from-to)/4)
}

// each yields the different times of the entries from first to last, until yield
// returns false. It returns the number of entries that it passed.
func (r ring) each(first, last, hyperperiod system.Time, yield func(system.Time) bool) (steps int64) {
	i, shift := r.find(first, hyperperiod)
	for previous := first - 1; r[i].at+shift <= last; steps++ {
		at := r[i].at + shift
		if at != previous && !yield(at) {
			break
		}
		if previous, i = at, i+1; i == len(r) {
			i, shift = 0, shift+hyperperiod
		}
	}
	return steps
}
