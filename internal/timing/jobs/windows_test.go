package jobs

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/system"
)

func TestFoldedWindowsGiveTheSameTable(t *testing.T) {
	s := &system.System{Tasks: []system.Task{
		{Name: "a", Period: 10, WCET: 1, Offset: 25}, {Name: "b", Period: 120, WCET: 1}, {Name: "c", Period: 7, WCET: 1, Sporadic: true},
	}}
	rng, l := rand.New(rand.NewPCG(1, 2)), NewLayout(s)
	for range 300 {
		r, d := l.Nominal()
		repeat, moved := []int{1, 2, 3, 4, 6, 12}[rng.IntN(6)], int64(0)
		for first := range repeat {
			later, earlier := system.Time(rng.IntN(2)), system.Time(rng.IntN(2))
			for slot := first; slot < 12; slot += repeat {
				r[slot], d[slot], moved = r[slot]+later, d[slot]-earlier, moved+int64(later)
			}
		}
		folded := s.WithWindows(l.FoldWindows(r, d))
		if err := folded.Validate(); err != nil {
			t.Fatal(err)
		}
		again := NewLayout(folded)
		if gotR, gotD := again.Windows(); !slices.Equal(gotR, r) || !slices.Equal(gotD, d) || len(folded.Windows) > repeat || again.Moved() != moved {
			t.Fatalf("%v to %v, which repeat every %d jobs, became %v", r, d, repeat, folded.Windows)
		}
	}
}
