package edfsearch

import (
	"context"
	"slices"
	"sort"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// roomSteps is the effort of one try at a table with more room.
const roomSteps = 500_000

// makeRoom replaces the windows of Best by ones that keep limits with longer WCETs too,
// if the exact search finds such at once. By itself, it leaves windows with no slack.
func (s *Search) makeRoom(ctx context.Context, limits []system.Time) {
	thousandths := []system.Time{5, 20, 50, 100, 200, 400, 800}
	step := arith.GCD(jldmodel.Grain(s.bare), system.Microsecond)
	sort.Search(len(thousandths), func(i int) bool {
		longer := *s.bare.System
		longer.Tasks = slices.Clone(longer.Tasks)
		for task := range longer.Tasks {
			t := &longer.Tasks[task]
			if t.WCET += arith.CeilDiv(t.WCET*thousandths[i], 1000*step) * step; t.WCET > t.RelativeDeadline() {
				return true
			}
		}
		bare, err := state.NewContext(ctx, &longer, s.bare.Tick)
		if err != nil || !bare.Schedulable() {
			return true
		}
		try := Search{Best: s.Best, bare: bare, freeWindows: true, steps: roomSteps}
		if try.ask(ctx, try.question(limits), roomSteps) != jldmodel.Feasible {
			return true
		}
		var r, d []system.Time
		for task := range longer.Tasks {
			releases, deadlines := try.Best.TaskWindows(task)
			r, d = append(r, releases...), append(d, deadlines...)
		}
		s.Best = s.bare.Narrowed(s.bare.FoldWindows(r, d)).Fresh(try.Best.Added())
		return false
	})
}
