package fixedsearch

import (
	"context"
	"sync"

	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A search that is not over soon goes on in two lanes, each with a walker of its own.
// They run side by side for a round of fixed work, and then compare notes in a fixed
// order, so that the number of threads changes nothing.
const (
	roundWork = 500_000
	// From so many chains on, the lanes work on one table.
	manyChains = 24
	// A system of more than this size is searched in one lane, to save memory.
	maxLaneSize = MaxSize / 4
)

// A lane is a walker, the best table that it has come to, and the changes that it has
// kept in this round.
type lane struct {
	*walker
	best  record
	log   []releases.Change
	parts []int         // where each change ends in log
	start []system.Time // the releases that it starts this round from
}

// run searches from the first lane's table for at most so much of the work left. It
// returns the best table that it came to, and shows it to seen after each round.
func (s *Search) run(ctx context.Context, work int64, budgets []system.Time, seen func(*record)) *record {
	first, both := s.lanes[0], false
	first.best.found = false
	for round := 0; round == 0 || work > 0 && !s.Spent(ctx) && !first.best.valid() && !first.stuck(); round++ {
		if round == 1 && s.opts.Tried == nil && s.size <= maxLaneSize {
			both = s.openLane(budgets)
		}
		var done int64
		share := min(work, s.work, roundWork)
		if both {
			done = s.round(ctx, share)
		} else {
			done = first.advance(ctx, share)
		}
		work, s.work = work-done, s.work-done
		seen(&first.best)
	}
	return &first.best
}

// advance walks for some work, and returns how much that was.
func (l *lane) advance(ctx context.Context, work int64) int64 {
	start := l.Work
	l.walk(ctx, start+work, &l.best)
	return l.Work - start + 1
}

// stuck reports whether no release can change what is wrong with the table.
func (l *lane) stuck() bool {
	for i := range l.Chains {
		if c := &l.Chains[i]; c.Late > 0 && len(c.Tasks) > 0 {
			return false
		}
	}
	return l.Fault == 0 || l.Slots() == 0
}

// openLane sets the second lane where the first is.
func (s *Search) openLane(budgets []system.Time) bool {
	first := s.lanes[0]
	if s.lanes[1] == nil {
		s.lanes[1] = &lane{walker: newWalker(s.ctx, first.Layout, s.opts, 1)}
		if !s.opts.KeepMost && len(first.Chains) < manyChains {
			s.lanes[1].style = exploring
		}
	}
	if s.ctx.Err() != nil {
		return false
	}
	s.lanes[1].best.found = false
	s.lanes[1].restart(first.Release, budgets)
	return true
}

// round runs both lanes for some work each, and returns the work done. With few chains,
// any two moves would clash, so each lane goes its own way. With many, they share the
// chains out, and the first then takes over those of the second's changes that still pay.
func (s *Search) round(ctx context.Context, work int64) (done int64) {
	first, second := s.lanes[0], s.lanes[1]
	together := len(first.Chains) >= manyChains && first.Fault == 0
	if together {
		work *= 4 // Joining is not done side by side, so it should be rare.
		first.divide(second)
	}
	var running sync.WaitGroup
	var other int64
	running.Go(func() {
		if together {
			second.Load(second.start)
		}
		other = second.advance(ctx, work)
	})
	done = first.advance(ctx, work)
	running.Wait()
	if together {
		first.join(second)
	}
	if second.best.found && (!first.best.found || second.best.less(first.best.score)) {
		first.best, second.best = second.best, first.best
	}
	return done + other
}

// divide gives every other chain to another lane, which starts from l's table and
// logs its changes.
func (l *lane) divide(other *lane) {
	other.start = append(other.start[:0], l.Release...)
	copy(other.weight, l.weight)
	copy(other.rests, l.rests)
	// The chains that are met, that rest and that are late each go by turns.
	turns := map[[2]bool]bool{}
	for _, chain := range l.rng.Perm(len(l.Chains)) {
		group := [2]bool{l.Chains[chain].Late > 0, l.weight[chain] > 0}
		l.foreign[chain], other.foreign[chain] = turns[group], !turns[group]
		turns[group] = !turns[group]
	}
	other.log, other.parts = other.log[:0], other.parts[:0]
	other.kept = func() {
		for _, c := range other.Changes() {
			other.log = append(other.log, releases.Change{Slot: c.Slot, Release: other.Release[c.Slot]})
		}
		other.parts = append(other.parts, len(other.log))
	}
}

// join ends what divide began.
func (l *lane) join(other *lane) {
	for chain, foreign := range l.foreign {
		if foreign {
			l.weight[chain], l.rests[chain] = other.weight[chain], other.rests[chain]
		}
	}
	clear(l.foreign)
	from := 0
	for _, end := range other.parts {
		moved := l.Moved
		for _, c := range other.log[from:end] {
			l.Set(c.Slot, c.Release)
		}
		if change, _ := l.change(moved); l.keepIf(change <= l.allowance()) {
			l.best.improve(l.Table)
		}
		from = end
	}
	other.kept = nil
}
