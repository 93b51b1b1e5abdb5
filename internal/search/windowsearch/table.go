package windowsearch

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/demand"
	"github.com/jldsynth/jldsynth/system"
)

// A table holds windows that EDF can meet, and the trains that rest on them.
type table struct {
	*frame
	r, d  []system.Time
	cores []*demand.Core
	// in and out hold, by slot, the links that end at its release and at its deadline.
	in, out [][]link
	// trains holds the trains of each chain. A chain that is not met has none.
	trains [][]*train
	met    []bool
	log    []change
	// loose holds the slots whose windows may be narrower than their links need.
	loose []int32
	steps int64
	path  []int64 // scratch
	// known remembers recent deadlines, which hold until their core has a new version.
	known    [1 << knownBits]answer
	versions []int64
}

const knownBits = 12

// An answer is the earliest deadline of a slot with a release.
type answer struct {
	version int64
	slot    int32
	r, d    system.Time
}

// A link of a train requires d(before) + gap <= r(after).
type link struct {
	before, after int32
	gap           system.Time
	train         *train
}

// A change is what is needed to take one step back.
type change struct {
	kind changeKind
	link
	// For moved, the slot is before, and this was its window.
	r, d system.Time
}

type changeKind uint8

const (
	moved changeKind = iota
	linked
	unlinked
	listed
	unlisted
	toggled // whether the chain before is met
)

func newTable(f *frame, r, d []system.Time) *table {
	t := &table{
		frame: f, r: slices.Clone(r), d: slices.Clone(d), in: make([][]link, len(r)), out: make([][]link, len(r)),
		trains: make([][]*train, len(f.chains)), met: make([]bool, len(f.chains)), versions: make([]int64, len(f.Cores)),
	}
	for core := range f.Cores {
		t.cores = append(t.cores, demand.NewCore(f.Layout, core, t.r, t.d))
	}
	return t
}

// clone returns a copy of t, without its log.
func (t *table) clone() *table {
	c := newTable(t.frame, t.r, t.d)
	c.steps = t.steps
	for slot := range t.in {
		c.in[slot], c.out[slot] = slices.Clone(t.in[slot]), slices.Clone(t.out[slot])
	}
	for chain := range t.trains {
		c.trains[chain], c.met[chain] = slices.Clone(t.trains[chain]), t.met[chain]
	}
	return c
}

func (t *table) core(slot int32) *demand.Core { return t.cores[t.CoreOf[t.TaskOf[slot]]] }

// deadline returns the earliest deadline that a slot can have with the release r.
func (t *table) deadline(slot int32, r system.Time) system.Time {
	const scatter = 0x9e3779b97f4a7c15
	known := &t.known[(uint64(r)<<20+uint64(slot))*scatter>>(64-knownBits)]
	if version := t.versions[t.CoreOf[t.TaskOf[slot]]] + 1; known.version != version || known.slot != slot || known.r != r {
		core := t.core(slot)
		*known = answer{version, slot, r, max(t.up(core.Deadline(slot, r)), t.firstD[slot])}
		t.steps, core.Steps = t.steps+core.Steps, 0
	}
	return known.d
}

// release returns the latest release that a slot can have with the deadline d.
func (t *table) release(slot int32, d system.Time) system.Time {
	core := t.core(slot)
	r := core.Release(slot, d)
	t.steps, core.Steps = t.steps+core.Steps, 0
	return min(t.down(r), t.lastR[slot])
}

// set gives a slot a window, which the caller knows to fit.
func (t *table) set(slot int32, r, d system.Time) {
	if r != t.r[slot] || d != t.d[slot] {
		t.log = append(t.log, change{moved, link{before: slot}, t.r[slot], t.d[slot]})
		t.move(slot, r, d)
	}
}

func (t *table) move(slot int32, r, d system.Time) {
	t.core(slot).Move(slot, r, d)
	t.versions[t.CoreOf[t.TaskOf[slot]]]++
	t.r[slot], t.d[slot] = r, d
}

// do makes a change of any kind but moved, and logs it.
func (t *table) do(kind changeKind, l link) {
	t.log = append(t.log, change{kind: kind, link: l})
	t.apply(kind, l)
}

func (t *table) apply(kind changeKind, l link) {
	t.steps += 8
	switch kind {
	case linked:
		if t.out[l.before] = append(t.out[l.before], l); l.after != t.zero() {
			t.in[l.after] = append(t.in[l.after], l)
		}
	case unlinked:
		t.out[l.before], t.in[l.after] = without(t.out[l.before], l), without(t.in[l.after], l)
	case listed:
		t.trains[l.train.chain] = append(t.trains[l.train.chain], l.train)
	case unlisted:
		t.trains[l.train.chain] = without(t.trains[l.train.chain], l.train)
	case toggled:
		t.met[l.before] = !t.met[l.before]
	case moved:
	}
}

// without removes an item, if it is there, and does not keep the order.
func without[T comparable](items []T, item T) []T {
	for i := len(items) - 1; i >= 0; i-- {
		if items[i] == item {
			items[i] = items[len(items)-1]
			return items[:len(items)-1]
		}
	}
	return items
}

// undo takes back every change since the log was mark long.
func (t *table) undo(mark int) {
	inverse := [...]changeKind{linked: unlinked, unlinked: linked, listed: unlisted, unlisted: listed, toggled: toggled}
	for _, c := range slices.Backward(t.log[mark:]) {
		if c.kind == moved {
			t.move(c.before, c.r, c.d)
		} else {
			t.apply(inverse[c.kind], c.link)
		}
	}
	t.log = t.log[:mark]
}

// overlap returns by how much a link is broken, or minus its slack.
func (t *table) overlap(l *link) system.Time { return t.d[l.before] + l.gap - t.r[l.after] }

// room returns the widest window that a slot's links allow, but at least its own.
func (t *table) room(slot int32) (r, d system.Time) {
	r, d = t.bareR[slot], t.bareD[slot]
	for _, l := range t.in[slot] {
		r = max(r, t.d[l.before]+l.gap)
	}
	for _, l := range t.out[slot] {
		d = min(d, t.r[l.after]-l.gap)
	}
	t.steps += int64(len(t.in[slot]) + len(t.out[slot]))
	return min(r, t.r[slot]), max(d, t.d[slot])
}

// widen gives the loose slots all the room that they have, which frees their cores.
func (t *table) widen() {
	for _, slot := range t.loose {
		if slot != t.zero() {
			// One end at a time, as a link may join the two.
			r, _ := t.room(slot)
			t.set(slot, r, t.d[slot])
			_, d := t.room(slot)
			t.set(slot, r, d)
		}
	}
	t.loose = t.loose[:0]
}
