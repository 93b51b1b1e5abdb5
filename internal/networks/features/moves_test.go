package features

import (
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// steps yields a mover that has begun a step, for the late chains of many random systems.
func steps(t *testing.T) iter.Seq2[*Mover, *fixedsearch.Step] {
	return func(yield func(*Mover, *fixedsearch.Step) bool) {
		for seed := range uint64(250) {
			l := jobs.NewLayout(oracle.RandomECU(seed, oracle.Small, system.FixedPriority))
			for chain := range l.System.Chains {
				if slices.ContainsFunc(l.CoreOf, l.Overloaded) {
					break
				}
				if step, x := fixedsearch.List(t.Context(), l, chain, seed), new(Mover); step != nil && len(step.Oldest) > 1 {
					if x.Begin(step); !yield(x, step) {
						return
					}
				}
			}
		}
	}
}

func TestMoveRowsHaveTheDescribedWidthsAndSmallValues(t *testing.T) {
	shape, _ := network.ShapeOf(Moves)
	if set := Describe(Moves); len(set.Node) != shape.Node || len(set.Edge) != shape.Edge || len(set.Position) != shape.Position || fixedsearch.Kinds != moveKinds {
		t.Fatalf("version 3 is described with other widths than %+v", shape)
	}
	rows := 0
	for x, step := range steps(t) {
		c, m := x.Chain(step.Chain), len(step.Oldest)
		values := slices.Concat(c.Nodes, c.Edges, c.Reverse)
		for _, move := range step.Moves {
			if values, rows = x.Row(values, step, &move), rows+1; uint(EdgeOf(step, &move)) >= uint(m-1) {
				t.Fatalf("%+v is on no edge", move)
			}
		}
		if len(values) != m*shape.Node+2*(m-1)*shape.Edge+len(step.Moves)*shape.Position ||
			slices.ContainsFunc(values, func(v float32) bool { return !(math.Abs(float64(v)) < 10) }) {
			t.Fatalf("wrong values for %+v: %v", x.t.System, values)
		}
	}
	if rows < 100 {
		t.Errorf("only %d moves", rows)
	}
}

// A read is tied just when the budget is lost without it, which the table can tell.
func TestTiesMatchTheTable(t *testing.T) {
	tied := 0
	for x, step := range steps(t) {
		table, chain := x.t, step.Chain
		if len(slices.Compact(slices.Sorted(slices.Values(table.Chains[chain].Tasks)))) < len(step.Oldest) {
			continue
		}
		latency := table.Chains[chain].Latency
		for other := range table.Chains {
			table.SetBudget(other, 0)
		}
		table.SetBudget(chain, latency)
		x.survey(step.Weights)
		want := make([]float32, table.Slots())
		for _, l := range table.Chains[chain].Links {
			for slot := x.tasks[l.Consumer].first; slot < x.tasks[l.Consumer].end; slot++ {
				read := l.Oldest(releases.Job{Slot: slot})
				table.Suppose(l, slot, table.Previous(read))
				if table.Update(); table.Chains[chain].Late > 0 {
					want[slot]++
					want[read.Slot]++
					tied++
				}
				table.Undo()
			}
		}
		// Only a reduced or nominal start can differ from the root's release.
		if c := table.System.Chains[chain]; c.Kind != system.ReducedReaction && !c.FromRelease &&
			!slices.EqualFunc(x.rooms, want, func(r room, ties float32) bool { return r.ties == ties }) {
			t.Fatalf("rooms %+v, want the ties %v", x.rooms, want)
		}
	}
	if tied < 50 {
		t.Errorf("only %d tied reads", tied)
	}
}

func TestEstimateOfAMove(t *testing.T) {
	s := &system.System{Scheduler: system.FixedPriority, Tasks: []system.Task{
		{Name: "high", Period: 100, WCET: 10, Offset: 40, Priority: 3},
		{Name: "moved", Period: 100, WCET: 20, Priority: 2},
		{Name: "low", Period: 100, WCET: 10, Offset: 60, Deadline: 15, Priority: 1},
	}}
	var x Mover
	x.attach(releases.New(t.Context(), jobs.NewLayout(s), 1))
	x.survey(nil)
	for at, want := range map[system.Time]effect{10: {finish: 30}, 25: {finish: 55}, 45: {finish: 70, delayed: 1, late: 1}} {
		if got := x.estimate(1, at); got != want {
			t.Errorf("at %d: %+v, want %+v", at, got, want)
		}
	}
}
