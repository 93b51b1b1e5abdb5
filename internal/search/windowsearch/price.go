package windowsearch

import (
	"math"

	"github.com/jldsynth/jldsynth/system"
)

// Prices are in units of a walker's penalties, which start near 1.
const (
	// movePrice is paid for any new window, and narrowFactor times as much again for
	// taking away all of its length.
	movePrice, narrowFactor = 0.2, 3
	// forcePrice is paid for taking the room of other windows on a core.
	forcePrice = 3
	// freshFactor keeps one insertion from breaking the same trains over and over.
	freshFactor = 10
)

// price returns the cost of giving a slot a window: a little for the room that its
// core loses, and more for each train that it is likely to break.
func (w *walker) price(slot int32, r, d system.Time) float64 {
	if r == w.r[slot] && d == w.d[slot] {
		return 0
	}
	price := movePrice * (1 + narrowFactor*max(1-float64(d-r)/float64(w.d[slot]-w.r[slot]), 0))
	if r < w.r[slot] {
		price += w.harmBefore(slot, r)
	}
	if d > w.d[slot] {
		price += w.harmAfter(slot, d)
	}
	return price
}

// harmBefore returns the cost of a release to the trains that reach a slot.
func (w *walker) harmBefore(slot int32, r system.Time) (sum float64) {
	for i := range w.in[slot] {
		l := &w.in[slot][i]
		sum += w.harm(l, l.before, w.d[l.before]+l.gap-r)
	}
	w.steps += int64(len(w.in[slot]))
	return sum
}

// harmAfter returns the cost of a deadline to the trains that leave a slot.
func (w *walker) harmAfter(slot int32, d system.Time) (sum float64) {
	for i := range w.out[slot] {
		l := &w.out[slot][i]
		sum += w.harm(l, l.after, d+l.gap-w.r[l.after])
	}
	w.steps += int64(len(w.out[slot]))
	return sum
}

// harm returns the cost of overlapping the window at the other end of a link.
func (w *walker) harm(l *link, other int32, overlap system.Time) float64 {
	switch {
	case overlap <= 0:
		return 0
	case l.train == w.planner.train:
		return math.Inf(1)
	}
	harm := w.penalty[l.train.chain]
	if l.train.born > w.began {
		harm *= freshFactor
	}
	if other == w.zero() {
		return harm
	}
	// The other job may well give way within its window.
	return harm * min(float64(overlap)/float64(max(w.d[other]-w.r[other]-w.WCET(other), 1)), 1)
}
