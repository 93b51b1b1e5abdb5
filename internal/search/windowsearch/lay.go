package windowsearch

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// replans bounds how often one train is planned again, as its own stops are in its way.
const replans = 4

// lay plans a train and changes the windows for it. The trains that this breaks are
// added to broken. If it fails, it changes nothing.
func (w *walker) lay(tr *train, depart, limit system.Time) bool {
	c, mark, broken := &w.chains[tr.chain], len(w.log), len(w.broken)
	w.steps++
	tr.born = w.steps
	done := w.route[:0]
	w.planner.forcing = false
	for range replans {
		route := w.plan(tr, done, depart, limit)
		if route == nil && !w.planner.forcing {
			w.planner.forcing = true
			route = w.plan(tr, done, depart, limit)
		}
		if route == nil {
			break
		}
		w.route = route
		for done = w.route[:len(done)]; len(done) < len(c.Hops) && w.visit(tr, len(done)); {
			done = w.route[:len(done)+1]
		}
		if len(done) == len(c.Hops) {
			if !w.finish(tr, done[len(done)-1].job, limit) {
				break
			}
			w.do(listed, link{train: tr})
			return true
		}
	}
	w.undo(mark)
	w.broken = w.broken[:broken]
	return false
}

// visit gives one stop of the route its window, if that is still possible.
func (w *walker) visit(tr *train, level int) bool {
	c, s, mark, links, broken := &w.chains[tr.chain], &w.route[level], len(w.log), len(tr.links), len(w.broken)
	if level > 0 {
		w.join(tr, w.hopLink(c, level, w.route[level-1].job, s.job))
	}
	slot, shift := w.Locate(c.Hops[level].Task, s.job)
	var ok bool
	switch r, d := s.r-shift, s.d-shift; {
	case r <= w.r[slot] && w.d[slot] <= d:
		ok = level == 0 || w.overlap(&tr.links[links]) <= 0
	case w.deadline(slot, r) <= d:
		ok = w.put(tr, slot, r, d)
	default:
		ok = w.planner.forcing && w.force(tr, slot, r, d)
	}
	if ok {
		s.d = w.d[slot] + shift
	} else {
		w.undo(mark)
		tr.links, w.broken = tr.links[:links], w.broken[:broken]
	}
	return ok
}

// finish holds a train that has reached a sink job to its budget.
func (w *walker) finish(tr *train, sink int64, limit system.Time) bool {
	c := &w.chains[tr.chain]
	end, shift := w.Locate(c.Sink(), sink-1+c.SinkAhead)
	if r, d, ok := w.dueBy(end, limit-shift); !ok || !w.put(tr, end, r, d) {
		return false
	}
	l := w.endLink(c, tr.origin, sink)
	if over := w.overlap(&l); over > 0 {
		if l.after == w.zero() {
			return false
		}
		r := w.r[l.after] + over
		d := max(w.deadline(l.after, r), w.d[l.after])
		if r > w.lastR[l.after] || d > w.bareD[l.after] || !w.put(tr, l.after, r, d) || w.overlap(&l) > 0 {
			return false
		}
	}
	w.join(tr, l)
	return true
}

// dueBy returns the window nearest to a slot's own that ends by some time.
func (t *table) dueBy(slot int32, by system.Time) (r, d system.Time, ok bool) {
	if t.d[slot] <= by {
		return t.r[slot], t.d[slot], true
	}
	r = min(t.r[slot], t.release(slot, by))
	return r, by, r >= t.bareR[slot] && by >= t.firstD[slot]
}

// put gives a slot a window that fits its core, and settles it.
func (w *walker) put(tr *train, slot int32, r, d system.Time) bool {
	w.set(slot, r, d)
	return w.settle(tr, slot)
}

// settle makes the jobs at the other ends of a slot's links give way where they can.
// Where they cannot, their trains break. It reports whether tr is whole.
func (w *walker) settle(tr *train, slot int32) bool {
	w.loose = append(w.loose, slot)
	for _, l := range w.in[slot] {
		switch other, d := l.before, w.d[l.before]-w.overlap(&l); {
		case d >= w.d[other]:
			w.loose = append(w.loose, other)
		case d >= w.r[other]+w.WCET(other) && d >= w.deadline(other, w.r[other]):
			w.set(other, w.r[other], d)
		case l.train == tr:
			return false
		default:
			w.breaks(l.train)
		}
	}
	for _, l := range w.out[slot] {
		switch other, r := l.after, w.r[l.after]+w.overlap(&l); {
		case r <= w.r[other]:
			w.loose = append(w.loose, other)
		case other != w.zero() && r+w.WCET(other) <= w.d[other] && r <= w.release(other, w.d[other]):
			w.set(other, r, w.d[other])
		case l.train == tr:
			return false
		default:
			w.breaks(l.train)
		}
	}
	return true
}

func (w *walker) breaks(tr *train) {
	if !slices.Contains(w.broken, tr) {
		w.broken = append(w.broken, tr)
	}
}

// balance moves the time at which a link is split to where both jobs have the same room.
func (t *table) balance(l link) {
	a, b := l.before, l.after
	if b == t.zero() || a == b || t.overlap(&l) != 0 {
		return
	}
	spareA, spareB := t.d[a]-t.deadline(a, t.r[a]), t.release(b, t.d[b])-t.r[b]
	by := t.round((spareB - spareA) / 2)
	switch {
	case by > 0 && t.d[a] < t.bareD[a]:
		t.set(b, t.r[b]+min(by, spareB), t.d[b])
		t.loose = append(t.loose, a, b)
	case by < 0 && t.r[b] > t.bareR[b]:
		t.set(a, t.r[a], t.d[a]-min(-by, max(spareA, 0)))
		t.loose = append(t.loose, b, a)
	}
	t.widen()
}
