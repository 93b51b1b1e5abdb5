// Package dataset owns the training records: it labels random systems, stores
// them in Parquet, and reads, splits and summarizes them.
//
// Start with [Record]. [Write] makes a file, and [Read] loads one or several.
package dataset

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A Labelled is a system with JLDs that make it valid.
type Labelled struct {
	// ID is a hash of the tasks and chains, so a system has the same ID in
	// every dataset. It is not negative.
	ID int64
	// Labeller names the method that made the JLDs.
	Labeller string
	// System has no JLDs and no windows.
	System *system.System
	// JLDs holds, for each chain, the JLDs that were made for it. A chain may
	// need those of other chains too.
	JLDs [][]system.JLD
	// Windows holds the releases and deadlines that the label moves beyond its JLDs.
	// Under fixed priorities these are the moves that the search kept.
	Windows []system.Window
	// Dropped lists, in rising order, the chains whose budgets the label gives up.
	Dropped []int
}

// Solved returns the system with its windows and the JLDs of all its chains, and
// without the dropped budgets.
func (l *Labelled) Solved() *system.System {
	if l == nil {
		return nil
	}
	s := l.System.WithJLDs(slices.Concat(l.JLDs...)).WithWindows(l.Windows)
	if s != nil && len(l.Dropped) > 0 {
		s.Chains = slices.Clone(s.Chains)
		for i := range s.Chains {
			if slices.Contains(l.Dropped, i) {
				s.Chains[i].Budget = 0
			}
		}
	}
	return s
}

// A Record is one chain of a labelled system.
type Record struct {
	*Labelled
	// Number is the record's place in the unsharded run, counted from 0.
	Number int64
	// Chain is an index into System.Chains and JLDs.
	Chain int
	// Unconstrained and Latency are the chain's latency with no JLDs and with
	// those of all chains.
	Unconstrained, Latency system.Time
}

// A Dataset is the content of one or more files.
type Dataset struct {
	// Records keeps the records of a system together, and they share one
	// Labelled.
	Records []Record
	// Families lists the period families that the systems were drawn from.
	Families [][]system.Time
	// Hash identifies the records, however they were sharded.
	Hash string
}

// Split holds out about the given share of the systems, each with all its
// records. The side of a system depends on its ID, so it stays the same when
// datasets are mixed. Only if that would leave a side empty, although there are
// two systems and the share is between 0 and 1, does one system change sides.
// A record that has no system is on neither side.
func (d *Dataset) Split(share float64) (train, heldOut []Record) {
	if d == nil {
		return nil, nil
	}
	records := slices.DeleteFunc(slices.Clone(d.Records), func(r Record) bool { return r.Labelled == nil })
	const idBitsIgnored = 63 - 53 // what a float64 cannot hold
	rank := func(r Record) float64 { return float64(r.ID>>idBitsIgnored) / (1 << 53) }
	held := func(r Record) bool { return rank(r) < share }
	if share > 0 && share < 1 && len(records) > 0 {
		byID := func(a, b Record) int { return cmp.Compare(a.ID, b.ID) }
		lowest, highest := slices.MinFunc(records, byID).ID, slices.MaxFunc(records, byID).ID
		held = func(r Record) bool { return r.ID != highest && (r.ID == lowest || rank(r) < share) }
	}
	for _, r := range records {
		if held(r) {
			heldOut = append(heldOut, r)
		} else {
			train = append(train, r)
		}
	}
	return train, heldOut
}

// Systems returns the systems of records, each once, in order.
func Systems(records []Record) []*Labelled {
	var systems []*Labelled
	seen := map[*Labelled]bool{}
	for _, r := range records {
		if r.Labelled != nil && !seen[r.Labelled] {
			seen[r.Labelled] = true
			systems = append(systems, r.Labelled)
		}
	}
	return systems
}
