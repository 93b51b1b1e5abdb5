package jldmodel

import (
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A Question asks whether a system can meet some budgets.
type Question struct {
	// Bare gives the system, its own precedences and the grid. Precedences that were
	// added to it do not count. It must be schedulable without them.
	Bare *state.State
	// Budgets has an entry for each chain: 0 for none.
	Budgets []system.Time
	// FreeWindows allows any smaller windows, and not only those that JLDs imply.
	FreeWindows bool
	// Optimistic leaves out the [Awkward] tasks, and the budgets of their chains. Such a
	// question is only good for a refutation.
	Optimistic bool
}

// unit returns a time of which every release and deadline can be taken to be a multiple.
func (q Question) unit() system.Time {
	if q.Bare.Tick > 1 {
		return q.Bare.Tick
	}
	unit := Grain(q.Bare)
	for i := 0; q.FreeWindows && i < len(q.Budgets); i++ {
		unit = arith.GCD(unit, q.Budgets[i])
	}
	return unit
}

// MaxSize bounds the Size of a question that may be searched. A search takes about
// 1 KiB for each unit.
const MaxSize = 1_000_000

// Size returns about how many variables the model of q has.
func (q Question) Size() int64 {
	l := q.Bare.Layout
	size := int64(l.Slots()) / 8
	for chain, c := range l.System.Chains {
		for i := 0; i < len(c.Tasks) && (q.Budgets[chain] > 0 || !q.FreeWindows); i++ {
			size += 2 * l.Count(c.Tasks[i])
			if i > 0 {
				size += max(l.Count(c.Tasks[i-1]), l.Count(c.Tasks[i]))
			}
		}
	}
	for _, j := range l.System.JLDs {
		size += 2 * int64(l.Hyperperiod/j.Hyperperiod)
	}
	return size
}
