package windowsearch

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

var P = []float64{64, 0.05, 2, 10, 30, 1, 0.1, 8, 1, 0.5, 0, 3, 1, 0, 0, 0}

// A walker improves one table, a chain at a time.
type walker struct {
	*table
	// empty has the widest windows, and never changes.
	empty *table
	near  []tenant
	rng   *rand.Rand
	stop  func() bool
	// worth is what meeting each chain is worth, and penalty what breaking a train of it
	// costs. failures counts the insertions of each that have failed in a row.
	worth, penalty []float64
	failures       []int
	// rivals holds, for each chain, the others that its insertions could not mend, latest first.
	rivals [][]int

	// began is the step at which the current insertion did.
	began   int64
	broken  []*train
	planner planner
	route   []stop
	N       [8]int
}

// mostRivals bounds the rivals that are remembered for a chain.
const mostRivals = 3

// insert tries to meet one more chain. It mends the trains that this breaks, which may
// break others, and gives up the chains that it cannot mend. If they are worth too
// much, it takes everything back.
func (w *walker) insert(chain int) bool {
	w.log, w.broken, w.began = w.log[:0], w.broken[:0], w.steps
	if w.attach(chain) {
		return true
	}
	w.N[0]++
	spare := w.worth[chain] + P[6]*w.rng.ExpFloat64()
	ok := len(w.chains[chain].Hops) > 0 && w.schedule(chain)
	if !ok {
		w.N[1]++
	}
	for mended := 0; ok && len(w.broken) > 0; mended++ {
		w.widen()
		tr := w.broken[0]
		if w.broken = w.broken[1:]; !slices.Contains(w.trains[tr.chain], tr) || w.retrace(tr) || mended < int(P[4]) && w.mend(tr) {
			ok = !w.stop()
			continue
		}
		w.penalty[tr.chain] += P[5]
		if rivals := w.rivals[chain]; tr.chain != chain && !slices.Contains(rivals, tr.chain) {
			w.rivals[chain] = slices.Insert(rivals[:min(len(rivals), mostRivals-1)], 0, tr.chain)
		}
		if w.drop(tr.chain); !w.attach(tr.chain) {
			spare -= w.worth[tr.chain]
		}
		ok = spare >= 0 && tr.chain != chain
	}
	if !ok {
		w.undo(0)
		w.loose = w.loose[:0]
		return false
	}
	w.N[2]++
	w.widen()
	for _, c := range w.log {
		if c.kind == linked && P[8] > 0 {
			w.balance(c.link)
		}
	}
	return true
}

// mend plans a broken train anew. If it fails, it changes nothing.
func (w *walker) mend(old *train) bool {
	c, mark := &w.chains[old.chain], len(w.log)
	w.lift(old)
	start, _ := w.Window(c.Hops[0].Task, old.origin)
	if slot, shift := w.Locate(c.Hops[0].Task, old.origin); !c.Nominal {
		start = max(w.r[slot], w.release(slot, w.d[slot])) + shift
	}
	depart, _ := w.Window(c.Hops[0].Task, old.root)
	if old.origin == old.root && !c.Nominal {
		depart = start
	}
	w.N[3]++
	if w.lay(&train{chain: old.chain, root: old.root, origin: old.origin}, depart, start+c.allowed) {
		return true
	}
	w.N[4]++
	w.undo(mark)
	return false
}

// A timetable spaces the trains of a chain evenly.
type timetable struct {
	// The roots are first and every so many after it. Each leaves delay after its nominal
	// release, or later.
	first, every int64
	delay        system.Time
}

// times returns the train of a timetable that has a root, when it may leave, and when
// it must end.
func (w *walker) times(chain int, tt timetable, root int64) (tr train, depart, limit system.Time) {
	c := &w.chains[chain]
	tr = train{chain: chain, root: root, origin: root - tt.every + c.RootAhead}
	depart, _ = w.Window(c.Hops[0].Task, root)
	limit, _ = w.Window(c.Hops[0].Task, tr.origin)
	return tr, depart + tt.delay, limit + tt.delay + c.allowed
}

// schedule lays the trains of a chain that has none.
func (w *walker) schedule(chain int) bool {
	tt, ok := w.choose(chain)
	if !ok {
		w.N[5]++
	}
	for root := tt.first; ok && root < w.Count(w.chains[chain].Hops[0].Task); root += tt.every {
		tr, depart, limit := w.times(chain, tt, root)
		ok = !w.stop() && w.lay(&tr, depart, limit)
	}
	if ok {
		w.do(toggled, link{before: int32(chain)})
	}
	return ok
}

// choose draws some timetables, and returns the one that the windows come nearest to.
func (w *walker) choose(chain int) (best timetable, ok bool) {
	c, least := &w.chains[chain], math.Inf(1)
	task := c.Hops[0].Task
	for tries, found := 0, 0; tries < 8*int(P[7]) && found < int(P[7]) && !w.stop(); tries++ {
		tt := timetable{every: c.headways[w.rng.IntN(len(c.headways))]}
		tt.first = w.rng.Int64N(tt.every)
		if t := &w.System.Tasks[task]; !c.Nominal {
			tt.delay = w.down(system.Time(w.rng.Int64N(int64(max(t.RelativeDeadline()-w.least(task), 0)) + 1)))
		}
		if cost := w.estimate(chain, tt); !math.IsInf(cost, 1) {
			if found++; cost < least {
				best, least, ok = tt, cost, true
			}
		}
	}
	return best, ok
}

// estimate returns a measure of how hard a timetable is to keep, which is infinite if
// no windows do.
func (w *walker) estimate(chain int, tt timetable) (cost float64) {
	c, p := &w.chains[chain], &w.planner
	for root := tt.first; root < w.Count(c.Hops[0].Task); root += tt.every {
		tr, depart, limit := w.times(chain, tt, root)
		slot, shift := w.Locate(c.Hops[0].Task, root)
		p.last = w.latest(c, limit, p.last)
		spare := p.last[0] - max(depart, w.bareR[slot]+shift)
		if w.steps += 4 * int64(len(c.Hops)); spare < 0 {
			return math.Inf(1)
		}
		w.path = w.follow(c, root, w.path)
		end := w.endLink(c, tr.origin, w.path[len(w.path)-1])
		late := float64(max(w.overlap(&end), 0) + max(depart-w.r[slot]-shift, 0))
		cost += late * late / (late/16 + float64(spare) + 1)
	}
	return cost
}
