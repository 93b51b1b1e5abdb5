package releases

import (
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A Change names a slot and a release.
type Change struct {
	Slot    int32
	Release system.Time
}

// A journal holds what was overwritten since the last commit.
type journal struct {
	off      bool
	releases []Change
	times    []saved[system.Time]
	reads    []saved[Job]
	measured []Measured
	visited  []uint64 // of each chain in measured, in turn
}

type saved[T any] struct {
	at  *T
	old T
}

// Measured holds what a chain's measure was before an update.
type Measured struct {
	Chain int
	Old   Measure
}

// write changes a time so that Undo restores it.
func (t *Table) write(at *system.Time, value system.Time) {
	if *at != value && !t.journal.off {
		t.journal.times = append(t.journal.times, saved[system.Time]{at, *at})
	}
	*at = value
}

// Changes returns the releases that were overwritten since the last commit, oldest first.
func (t *Table) Changes() []Change { return t.journal.releases }

// Remeasured returns the measures that were overwritten since the last commit, oldest first.
func (t *Table) Remeasured() []Measured { return t.journal.measured }

// Commit keeps the changes, which must have been updated.
func (t *Table) Commit() {
	j := &t.journal
	j.releases, j.times, j.reads, j.measured, j.visited = j.releases[:0], j.times[:0], j.reads[:0], j.measured[:0], j.visited[:0]
}

// Undo goes back to the last commit.
func (t *Table) Undo() {
	j := &t.journal
	for _, c := range slices.Backward(j.releases) {
		t.put(c.Slot, c.Release)
	}
	for _, s := range slices.Backward(j.times) {
		*s.at = s.old
	}
	for _, s := range slices.Backward(j.reads) {
		*s.at = s.old
	}
	for _, m := range slices.Backward(j.measured) {
		c := &t.Chains[m.Chain]
		from := len(j.visited) - len(c.visited)
		copy(c.visited, j.visited[from:])
		c.Measure, j.visited = m.Old, j.visited[:from]
	}
	t.stale.clear()
	t.changed.clear()
	t.staleCores.clear()
	t.unsure.clear()
	t.was, t.lagged = t.was[:0], false
	t.Commit()
}

// A set holds small numbers, in the order in which they were added.
type set struct {
	items []int32
	has   []bool
}

func newSet(size int) set { return set{has: make([]bool, size)} }

// add reports whether i is new.
func (s *set) add(i int32) bool {
	if s.has[i] {
		return false
	}
	s.has[i], s.items = true, append(s.items, i)
	return true
}

func (s *set) clear() {
	for _, i := range s.items {
		s.has[i] = false
	}
	s.items = s.items[:0]
}
