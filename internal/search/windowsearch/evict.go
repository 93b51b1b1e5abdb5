package windowsearch

import (
	"cmp"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A tenant is a job whose narrow window may be in the way of another on its core.
type tenant struct {
	slot           int32
	r, d, distance system.Time
}

// mostEvicted bounds the jobs that make room for one.
const mostEvicted = 12

// force gives a slot a window for which its core has no room. It widens the windows
// nearby until it has, and then narrows those again where they harm their trains least.
// If it fails, the caller must undo it.
func (w *walker) force(tr *train, slot int32, r, d system.Time) bool {
	tenants, n := w.tenants(slot, r, d), 0
	for ; w.deadline(slot, r) > d; n++ {
		if n == min(len(tenants), mostEvicted) {
			return false
		}
		w.set(tenants[n].slot, w.bareR[tenants[n].slot], w.bareD[tenants[n].slot])
	}
	w.set(slot, r, d)
	// Most were not in the way, and get their own windows back first.
	evicted := slices.DeleteFunc(tenants[:n], func(t tenant) bool {
		fits := w.deadline(t.slot, t.r) <= t.d
		if fits {
			w.set(t.slot, t.r, t.d)
		}
		return fits
	})
	for _, t := range evicted {
		w.rehouse(t, r, d)
	}
	return w.settle(tr, slot) && !slices.ContainsFunc(evicted, func(t tenant) bool { return !w.settle(tr, t.slot) })
}

// tenants returns the jobs with narrowed windows around a window of slot, nearest first.
func (w *walker) tenants(slot int32, r, d system.Time) []tenant {
	all := w.near[:0]
	for _, task := range w.Cores[w.CoreOf[w.TaskOf[slot]]] {
		first := w.IndexAt(task, r) - 1
		for job := first; job <= min(w.IndexAt(task, d)+1, first+w.Count(task)-1); job++ {
			if other, shift := w.Locate(task, job); other != slot && (w.r[other] > w.bareR[other] || w.d[other] < w.bareD[other]) {
				// The distance is how far the interval must grow to hold the other window too.
				_, nearest := w.Locate(task, job+w.Count(task))
				distance := min(max(r-w.r[other]-shift, 0)+max(w.d[other]+shift-d, 0), max(r-w.r[other]-nearest, 0)+max(w.d[other]+nearest-d, 0))
				all = append(all, tenant{other, w.r[other], w.d[other], distance})
			}
		}
	}
	slices.SortFunc(all, func(a, b tenant) int { return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.slot, b.slot)) })
	w.near, w.steps = all, w.steps+16*int64(len(all))
	return all
}

// rehouse gives an evicted job the best window that keeps one end of its own, or that
// lies next to the one from r to d.
func (w *walker) rehouse(t tenant, r, d system.Time) {
	slot, least := t.slot, math.Inf(1)
	bestR, bestD := w.r[slot], w.d[slot]
	consider := func(r, d system.Time) {
		if r < w.bareR[slot] || r > w.lastR[slot] || d > w.bareD[slot] || d < w.firstD[slot] {
			return
		}
		if harm := w.harmBefore(slot, r) + w.harmAfter(slot, d); harm < least {
			least, bestR, bestD = harm, r, d
		}
	}
	for _, from := range [...]system.Time{t.r, max(t.r, d), w.bareR[slot]} {
		consider(from, max(w.deadline(slot, from), t.d))
	}
	for _, to := range [...]system.Time{t.d, min(t.d, r)} {
		consider(min(w.release(slot, to), t.r), to)
	}
	w.set(slot, bestR, bestD)
}
