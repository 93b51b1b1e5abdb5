package windowsearch

import (
	"math/rand/v2"
	"slices"
)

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
}

const (
	// mostRivals bounds the rivals that are remembered for a chain.
	mostRivals = 3
	// mostMended bounds the trains that one insertion plans anew.
	mostMended = 100
	// temperature is the worth that an insertion may lose, on average.
	temperature = 0.5
)

// insert tries to meet one more chain. It mends the trains that this breaks, which may
// break others, and gives up the chains that it cannot mend. If they are worth too
// much, it takes everything back.
func (w *walker) insert(chain int) bool {
	w.log, w.broken, w.began = w.log[:0], w.broken[:0], w.steps
	if w.attach(chain) {
		return true
	}
	spare := w.worth[chain] + temperature*w.rng.ExpFloat64()
	ok := len(w.chains[chain].Hops) > 0 && w.schedule(chain)
	for mended := 0; ok && len(w.broken) > 0; mended++ {
		w.widen()
		tr := w.broken[0]
		if w.broken = w.broken[1:]; !slices.Contains(w.trains[tr.chain], tr) || w.retrace(tr) || mended < mostMended && w.mend(tr) {
			ok = !w.stop()
			continue
		}
		w.penalty[tr.chain]++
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
	w.widen()
	for _, c := range w.log {
		if c.kind == linked {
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
	if w.lay(&train{chain: old.chain, root: old.root, origin: old.origin}, depart, start+c.allowed) {
		return true
	}
	w.undo(mark)
	return false
}
