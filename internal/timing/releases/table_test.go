package releases_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// TestTableFollowsTheVerifier makes random changes, keeps some and undoes others.
func TestTableFollowsTheVerifier(t *testing.T) {
	sound, faulty := 0, 0
	for seed := range uint64(300) {
		l := jobs.NewLayout(oracle.RandomECU(seed, oracle.Small, system.FixedPriority))
		if overloaded(l) {
			continue
		}
		table, rng := releases.New(t.Context(), l, 1), rand.New(rand.NewPCG(seed, 0))
		for range 16 {
			before := snapshot(table)
			change(table, rng)
			if compare(t, table); table.Fault == 0 {
				sound++
			} else {
				faulty++
			}
			if table.Fault == 0 && rng.IntN(3) > 0 || rng.IntN(6) == 0 {
				table.Commit()
			} else if table.Undo(); !reflect.DeepEqual(snapshot(table), before) {
				t.Fatalf("%s: Undo gave\n%v, want\n%v", l.System.Name, snapshot(table), before)
			}
		}
	}
	if sound < 1000 || faulty < 250 {
		t.Errorf("compared %d sound tables and %d faulty ones, which is too few", sound, faulty)
	}
}

func overloaded(l *jobs.Layout) bool {
	return slices.ContainsFunc(l.CoreOf, l.Overloaded)
}

func change(table *releases.Table, rng *rand.Rand) {
	for range 1 + rng.IntN(3) {
		slot := rng.Int32N(int32(table.Slots()))
		// Releases that tie with other times are the hard ones.
		other := rng.IntN(table.Slots())
		at := []system.Time{
			table.Earliest[slot], table.Release[other], table.Finish[other],
			table.Earliest[slot] + system.Time(rng.Int64N(int64(table.Latest[slot]-table.Earliest[slot])/2+1)),
		}[rng.IntN(4)]
		if at >= table.Earliest[slot] && at <= table.Latest[slot] {
			table.Set(slot, at)
		}
		if rng.IntN(3) == 0 {
			table.Settle()
		} else if rng.IntN(3) == 0 {
			table.Update()
		}
	}
	table.Update()
}

func snapshot(table *releases.Table) []any {
	all := []any{slices.Clone(table.Release), slices.Clone(table.Finish), slices.Clone(table.Response), table.Fault, table.Moved}
	for _, c := range table.Chains {
		all = append(all, c.Measure)
	}
	return all
}

func compare(t *testing.T, table *releases.Table) {
	t.Helper()
	s := table.System.WithWindows(table.FoldWindows(table.Release, nil))
	check, err := verify.Check(s)
	if err != nil {
		t.Fatal(err)
	}
	if table.Fault != 0 {
		// With JLDs, the verifier may find later releases of its own.
		if check.Schedulable && len(s.JLDs) == 0 {
			t.Fatalf("%s: the fault is %v, but the verifier finds none", s.Name, table.Fault)
		}
		return
	}
	if !check.Schedulable {
		t.Fatalf("%s: no fault, but %s", s.Name, check.Reason)
	}
	for i, c := range table.Chains {
		if want := check.Chains[i]; c.Latency != want.Latency || (c.Late == 0) != want.WithinBudget {
			t.Fatalf("%s: chain %d has %+v, want a latency of %v", s.Name, i, c.Measure, want.Latency)
		}
		s.Chains = nil
	}
	rows, err := verify.Schedule(s)
	if err != nil {
		t.Fatal(err)
	}
	for slot, row := range rows {
		if row.Release != table.Release[slot] || row.Deadline != table.Finish[slot] {
			t.Fatalf("%s: slot %d has %v to %v, want %+v", s.Name, slot, table.Release[slot], table.Finish[slot], row)
		}
	}
}
