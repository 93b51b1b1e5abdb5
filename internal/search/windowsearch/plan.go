package windowsearch

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A stop is a job with the window that a train would give it.
type stop struct {
	job  int64
	r, d system.Time
	cost float64
	// level is the job's hop, and from the stop before, or -1.
	level, from int32
}

// A planner finds the cheapest stops for a train, by Dijkstra's algorithm. A stop is
// worth a look only if it ends earlier than every cheaper one on its level.
type planner struct {
	stops []stop
	// queue names stop i by 2i, and by 2i+1 the changes of windows that may follow it.
	queue         jobs.Queue
	soonest, last []system.Time // by level: the earliest d so far, and the latest useful r
	chain         *chain
	train         *train
	// limit is when the train must end, and gain the least by which a stop must be earlier.
	limit, gain system.Time
	// forcing is set when a stop may take the room that other windows hold on its core.
	forcing bool
}

// gains is how many stops on one level may share the time that a train has to spare.
const gains = 100

// plan returns the stops of a train after those in done, or nil if it finds none. The
// root is released at depart or later.
func (w *walker) plan(tr *train, done []stop, depart, limit system.Time) []stop {
	p, c := &w.planner, &w.chains[tr.chain]
	p.chain, p.train, p.limit, p.queue = c, tr, limit, p.queue[:0]
	p.last, p.soonest = w.latest(c, limit, p.last), p.soonest[:0]
	for range c.Hops {
		p.soonest = append(p.soonest, math.MaxInt64)
	}
	p.gain = max(p.last[0]-depart, 0) / gains
	p.stops = append(p.stops[:0], stop{level: -1, from: -1, d: depart})
	for i, s := range done {
		p.stops = append(p.stops, stop{s.job, s.r, s.d, 0, int32(i), int32(i)})
	}
	w.leave(int32(len(done)))
	for len(p.queue) > 0 {
		id := p.queue[0].ID
		p.queue.Pop()
		w.steps += 16
		switch at, s := int32(id/2), &p.stops[id/2]; {
		case id%2 == 1:
			w.alter(at)
		case int(s.level) == len(c.Hops)-1:
			return p.path(at, done)
		case s.d < p.soonest[s.level]-p.gain:
			p.soonest[s.level] = s.d
			w.leave(at)
		}
	}
	return nil
}

// path returns done, followed by the further stops that lead to one.
func (p *planner) path(at int32, done []stop) []stop {
	n := len(done)
	for ; int(at) > n; at = p.stops[at].from {
		done = append(done, p.stops[at])
	}
	slices.Reverse(done[n:])
	return done
}

func (p *planner) push(cost float64, id int) {
	const resolution = 1 << 16
	p.queue.Push(jobs.Event{At: system.Time(min(cost, 1e12) * resolution), ID: id})
}

// leave queues what follows a stop: the next job as it is, and, for later, the changes.
func (w *walker) leave(at int32) {
	p := &w.planner
	from := &p.stops[at]
	hop := &p.chain.Hops[from.level+1]
	p.push(from.cost+movePrice, 2*int(at)+1)
	job := w.firstAfter(hop.Task, from.d+hop.Lag)
	if from.level < 0 && job > p.train.root {
		return
	} else if from.level < 0 {
		job = p.train.root
	}
	if slot, shift := w.Locate(hop.Task, job); job > p.used(at) {
		w.offer(at, job, w.r[slot]+shift, w.d[slot]+shift, 0)
	}
}

// used returns the last job of the next hop's task on the way to a stop.
func (p *planner) used(at int32) int64 {
	twin := int32(p.chain.twin[p.stops[at].level+1])
	if twin < 0 {
		return math.MinInt64
	}
	for p.stops[at].level > twin {
		at = p.stops[at].from
	}
	return p.stops[at].job
}

// alter queues the stops after one that need another window than their job has.
func (w *walker) alter(at int32) {
	p := &w.planner
	from := p.stops[at]
	hop := &p.chain.Hops[from.level+1]
	arrival := from.d + hop.Lag
	first, last := max(w.firstUsable(hop.Task, arrival), p.used(at)+1), w.firstAfter(hop.Task, arrival)
	if from.level < 0 {
		first, last = p.train.root, p.train.root
	}
	for job := first; job <= max(first, last); job++ {
		slot, shift := w.Locate(hop.Task, job)
		r, own := max(arrival-shift, w.bareR[slot]), w.r[slot]
		w.try(at, job, slot, shift, r)
		if r < own {
			w.try(at, job, slot, shift, r+w.round(system.Time(w.rng.Int64N(int64(own-r)))))
			w.try(at, job, slot, shift, own)
		}
	}
}

// try offers a job with the release r, and the earliest deadline or its own.
func (w *walker) try(at int32, job int64, slot int32, shift, r system.Time) {
	p := &w.planner
	level := p.stops[at].level + 1
	if r+shift > p.last[level] || r > w.lastR[slot] || r+shift+w.WCET(slot) >= p.soonest[level]-p.gain {
		return
	}
	d := w.deadline(slot, r)
	if p.forcing && d > r+w.least(int(w.TaskOf[slot])) {
		if least := w.empty.deadline(slot, r); least < d && least <= w.bareD[slot] {
			w.offer(at, job, r+shift, least+shift, w.price(slot, r, least)+forcePrice)
		}
		w.steps, w.empty.steps = w.steps+w.empty.steps, 0
	}
	if d > w.bareD[slot] {
		return
	}
	w.offer(at, job, r+shift, d+shift, w.price(slot, r, d))
	if own := w.d[slot]; d < own && r > w.r[slot] {
		w.offer(at, job, r+shift, own+shift, w.price(slot, r, own))
	}
}

// offer queues a stop, unless it is too late.
func (w *walker) offer(from int32, job int64, r, d system.Time, price float64) {
	p, c := &w.planner, w.planner.chain
	s := stop{job, r, d, p.stops[from].cost + price, p.stops[from].level + 1, from}
	switch {
	case math.IsInf(price, 1):
		return
	case int(s.level) < len(c.Hops)-1:
		if d+c.Hops[s.level+1].Lag > p.last[s.level+1] || d >= p.soonest[s.level]-p.gain {
			return
		}
	case c.SinkAhead == 1:
		if d > p.limit {
			return
		}
	default:
		// An age ends with the job before.
		slot, shift := w.Locate(c.Sink(), job-1)
		early, due, ok := w.dueBy(slot, p.limit-shift)
		if !ok {
			return
		}
		s.cost += w.price(slot, early, due)
	}
	p.push(s.cost, 2*len(p.stops))
	p.stops = append(p.stops, s)
}
