package windowsearch

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// Widen returns a state like st, which narrows bare, with the windows as wide as some
// limits on the latencies allow. A limit of 0 allows any. st must keep the limits.
//
// It first gives up every end that it can. If ctx ends, more ends stay.
func Widen(ctx context.Context, bare, st *state.State, limits []system.Time) *state.State {
	f, r, d := newFrame(bare, st, limits, st.Own())
	t := newTable(f, r, d)
	t.attachAll()
	for slot := int32(0); slot < t.zero() && ctx.Err() == nil; slot++ {
		t.tryWider(slot, t.bareR[slot], t.d[slot])
		t.tryWider(slot, t.r[slot], t.bareD[slot])
	}
	t.widenAll()
	return bare.Narrowed(bare.FoldWindows(t.r, t.d)).Fresh(st.Added())
}

// tryWider gives a slot a wider window, if the trains that this breaks have other paths.
func (t *table) tryWider(slot int32, r, d system.Time) {
	if r == t.r[slot] && d == t.d[slot] {
		return
	}
	t.log, t.loose = t.log[:0], t.loose[:0]
	t.set(slot, r, d)
	for _, l := range slices.Concat(t.in[slot], t.out[slot]) {
		if t.overlap(&l) > 0 && slices.Contains(t.trains[l.train.chain], l.train) && !t.retrace(l.train) {
			t.undo(0)
			return
		}
	}
}

// sweeps is how often Share goes over the links. Room moves by one link each time.
const sweeps = 16

// Share returns the windows to add to bare, beside the precedences added to st, so that
// each chain keeps its limit. Where one job must be due before another is released, it
// splits the room between them evenly.
func Share(ctx context.Context, bare, st *state.State, limits []system.Time) []system.Window {
	ps := slices.Concat(st.Own(), st.Added())
	f, r, d := newFrame(bare, st, limits, ps)
	t := newTable(f, r, d)
	t.attachAll()
	t.widenAll()
	for range sweeps {
		for slot := int32(0); slot < t.zero() && ctx.Err() == nil; slot++ {
			for _, l := range t.out[slot] {
				t.balance(l)
			}
			t.log = t.log[:0]
		}
	}
	// An end that a precedence on one core implies need not be stored.
	r, d = slices.Clone(t.r), slices.Clone(t.d)
	for _, p := range ps {
		pred, shift := t.Locate(p.Pred, p.PredIndex)
		succ, _ := t.Locate(p.Succ, p.SuccIndex)
		// On a cycle that wraps round, ends would imply each other.
		if t.NeedsSplit(p.Pred, p.Succ) || shift != 0 {
			continue
		}
		if t.r[succ] == t.r[pred]+shift+bare.Delay(pred) {
			r[succ], _ = t.Window(t.Job(succ, 0))
		}
		if t.d[pred]+shift == t.d[succ]-bare.Lead(succ) {
			_, d[pred] = t.Window(t.Job(pred, 0))
		}
	}
	return bare.FoldWindows(r, d)
}

// attachAll gives each chain that the windows meet its trains.
func (t *table) attachAll() {
	for chain := range t.chains {
		if t.chains[chain].budgeted {
			t.attach(chain)
		}
		t.log = t.log[:0]
	}
}

// widenAll gives every slot all the room that it has.
func (t *table) widenAll() {
	for slot := range t.zero() {
		t.loose = append(t.loose, slot)
	}
	t.widen()
	t.log = t.log[:0]
}
