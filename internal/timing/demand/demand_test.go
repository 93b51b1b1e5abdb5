package demand_test

import (
	"math/rand/v2"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/timing/demand"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

func TestAWindowShrinksJustAsFarAsTheVerifierAllows(t *testing.T) {
	crowded := 0
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s := oracle.RandomECU(seed, oracle.Shape{Tasks: 7, Jobs: 30, Chains: 1, Length: 1, Plain: true, Solvable: true}, system.EDF)
		l := jobs.NewLayout(s)
		first, last := l.Windows()
		r, d := l.Windows()
		core := demand.NewCore(l, 0, r, d)
		fits := func(slot int32, from, to system.Time) bool {
			oldR, oldD := r[slot], d[slot]
			r[slot], d[slot] = from, to
			check, err := verify.Check(s.WithWindows(l.FoldWindows(r, d)))
			r[slot], d[slot] = oldR, oldD
			return to > from && err == nil && check.Schedulable
		}
		for range 12 {
			slot := rng.Int32N(int32(l.Slots()))
			at := first[slot] + system.Time(rng.Int64N(int64(last[slot]-first[slot])))
			from, to := at, min(core.Deadline(slot, at), last[slot]+1)
			tighter := [2]system.Time{from, to - 1}
			if rng.IntN(2) == 0 {
				from, to = max(core.Release(slot, at+1), first[slot]-1), at+1
				tighter = [2]system.Time{from + 1, to}
			}
			inside := from >= first[slot] && to <= last[slot]
			if inside && !fits(slot, from, to) || fits(slot, tighter[0], tighter[1]) {
				t.Fatalf("seed %d: slot %d is given %v to %v", seed, slot, from, to)
			}
			if !inside {
				continue
			}
			if to-from > l.WCET(slot)+s.Tasks[l.TaskOf[slot]].Jitter {
				crowded++
			}
			core.Move(slot, from, to)
			r[slot], d[slot] = from, to
		}
	}
	if crowded < 500 {
		t.Errorf("only %d windows had to leave room for other jobs", crowded)
	}
}
