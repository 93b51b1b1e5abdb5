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

// A Mark is a state between two commits. The zero Mark is the last commit.
type Mark struct{ releases, times, reads, measured int }

// Mark returns the present state, which must have been updated.
func (t *Table) Mark() Mark {
	j := &t.journal
	return Mark{len(j.releases), len(j.times), len(j.reads), len(j.measured)}
}

// Commit keeps the changes, which must have been updated.
func (t *Table) Commit() {
	t.journal.cut(Mark{})
	t.journal.visited = t.journal.visited[:0]
}

func (j *journal) cut(m Mark) {
	j.releases, j.times, j.reads, j.measured = j.releases[:m.releases], j.times[:m.times], j.reads[:m.reads], j.measured[:m.measured]
}

// Undo goes back to the last commit.
func (t *Table) Undo() { t.BackTo(Mark{}) }

// BackTo goes back to a mark.
func (t *Table) BackTo(m Mark) {
	j := &t.journal
	for _, c := range slices.Backward(j.releases[m.releases:]) {
		t.put(c.Slot, c.Release)
	}
	for _, s := range slices.Backward(j.times[m.times:]) {
		*s.at = s.old
	}
	for _, s := range slices.Backward(j.reads[m.reads:]) {
		*s.at = s.old
	}
	for _, s := range slices.Backward(j.measured[m.measured:]) {
		c := &t.Chains[s.Chain]
		from := len(j.visited) - len(c.visited)
		copy(c.visited, j.visited[from:])
		c.Measure, j.visited = s.Old, j.visited[:from]
	}
	t.stale.clear()
	t.changed.clear()
	t.staleCores.clear()
	t.unsure.clear()
	t.was, t.lagged = t.was[:0], false
	j.cut(m)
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
