package fixedsearch

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// List returns a step for a chain under the system's stored windows, or nil if the chain
// is not late or no release can change that. No core may have a load over 1.
func List(ctx context.Context, l *jobs.Layout, chain int, seed uint64) *Step {
	w := newWalker(ctx, l, Options{Seed: seed}, 0)
	if c := &w.Chains[chain]; ctx.Err() != nil || c.Late == 0 || len(c.Tasks) == 0 {
		return nil
	}
	w.list(chain)
	return &w.step
}

// list fills in the step for one of a chain's late sink jobs.
func (w *walker) list(chain int) {
	t, s, c := w.Table, &w.step, &w.Chains[chain]
	s.Chain, s.Moves = chain, s.Moves[:0]
	s.Oldest = t.Path(s.Oldest, chain, t.LateSink(chain, w.rng.IntN(c.Late)))
	first, last, latency := t.Ends(chain, s.Oldest)
	s.Excess, s.Fresh = latency-c.Budget, append(s.Fresh[:0], t.Next(s.Oldest[0]))
	w.findRoom()
	// sooner is how much sooner the fresh job of the level could be released.
	sooner := t.ReleaseOf(s.Fresh[0]) - w.earliest(s.Fresh[0])
	for level, l := range c.Links {
		reader := t.Reader(l, s.Fresh[level])
		s.Fresh = append(s.Fresh, reader)
		w.listCut(level, l, sooner)
		sooner = min(t.ReleaseOf(reader)-w.earliest(reader), sooner+t.ReleaseOf(reader)-l.Visible(s.Fresh[level]))
	}
	if !t.System.Chains[chain].FromRelease {
		w.offer(Start, 0, first, min(w.up(t.ReleaseOf(first)+s.Excess), w.latest(first)), s.Excess, w.later[0])
	}
	w.offer(End, len(c.Links), last, max(w.down(t.ReleaseOf(last)-s.Excess), w.earliest(last)), s.Excess, t.ReleaseOf(last)-w.earliest(last))
	w.listClear(len(c.Links), last, s.Excess)

	level := w.rng.IntN(len(c.Tasks))
	j := [2]releases.Job{s.Oldest[level], s.Fresh[level]}[w.rng.IntN(2)]
	w.offer(Reset, level, j, w.earliest(j), s.Excess, s.Excess)
	w.offer(Shake, level, j, w.anyRelease(j), s.Excess, s.Excess)
	t.Work += 12 * int64(len(c.Tasks))
}

// findRoom finds how much later each job of the oldest path could be released.
func (w *walker) findRoom() {
	path := w.step.Oldest
	w.later = slices.Grow(w.later[:0], len(path))[:len(path)]
	for level, j := range slices.Backward(path) {
		if w.later[level] = w.spare(j); level+1 < len(path) {
			wait := w.ReleaseOf(path[level+1]) - w.Chains[w.step.Chain].Links[level].Visible(j)
			w.later[level] = min(w.later[level], wait+w.later[level+1])
		}
	}
}

// spare returns how much later a job could be released, were its response time to stay.
func (w *walker) spare(j releases.Job) system.Time {
	spare := w.latest(j) - w.ReleaseOf(j)
	if w.System.Tasks[w.TaskOf[j.Slot]].LET || w.Lateness(j.Slot) > 0 {
		return spare
	}
	return min(spare, w.Due[j.Slot]-w.Finish[j.Slot])
}

// listCut offers the moves that lead the fresh path into the oldest one along a link.
func (w *walker) listCut(level int, l *releases.Link, sooner system.Time) {
	if l.Producer == l.Consumer {
		return
	}
	producer, consumer := w.step.Fresh[level], w.step.Oldest[level+1]
	visible := w.up(l.Visible(producer))
	room := w.later[level+1]
	if visible > w.latest(consumer) {
		// No single cut does it here, but a later job can still gain a period.
		consumer = w.Previous(w.step.Fresh[level+1])
		room = w.spare(consumer)
	}
	gap := visible - w.ReleaseOf(consumer)
	if visible <= w.latest(consumer) {
		w.offer(Hold, level+1, consumer, visible, gap, room)
	}
	at := max(w.down(w.ReleaseOf(producer)-gap), w.earliest(producer))
	if visible-(w.ReleaseOf(producer)-at) <= w.latest(consumer) {
		w.offer(Pull, level, producer, at, gap, room+sooner)
	}
	// Finding a job's rivals is slow, so it is done at a few levels.
	if !l.Outranks && w.rng.IntN(len(w.step.Oldest)) < w.clears {
		w.listClear(level, producer, gap)
	}
}

// listClear offers to move one of the jobs that delay j.
func (w *walker) listClear(level int, j releases.Job, gap system.Time) {
	if w.System.Tasks[w.TaskOf[j.Slot]].LET {
		return
	}
	if rival, at, ok := w.aside(j); ok {
		w.offer(Clear, level, rival, at, gap, w.FinishOf(j)-w.ReleaseOf(j)-w.WCET(j.Slot))
	}
}

// aside returns one of the jobs that delay j, and a release at which it might not.
func (w *walker) aside(j releases.Job) (rival releases.Job, at system.Time, ok bool) {
	if w.rivals = w.Rivals(w.rivals[:0], j); len(w.rivals) == 0 {
		return rival, 0, false
	}
	rival = w.rivals[w.rng.IntN(len(w.rivals))]
	if w.rng.IntN(4) == 0 {
		return rival, w.anyRelease(rival), true
	}
	after := w.up(w.FinishOf(j) - w.WCET(rival.Slot))
	if after <= w.latest(rival) && after > w.ReleaseOf(rival) && (w.ReleaseOf(rival) == w.earliest(rival) || w.rng.IntN(2) == 0) {
		return rival, after, true
	}
	return rival, max(w.earliest(rival), w.down(w.ReleaseOf(rival)+w.ReleaseOf(j)-w.FinishOf(rival))), true
}

func (w *walker) offer(kind Kind, level int, j releases.Job, at, gap, room system.Time) {
	if at != w.ReleaseOf(j) {
		w.step.Moves = append(w.step.Moves, Move{kind, level, j, at, gap, room})
	}
}

// anyRelease draws a release at which a job would meet its deadline, were its response
// time to stay as it is.
func (w *walker) anyRelease(j releases.Job) system.Time {
	return w.down(w.earliest(j) + system.Time(w.rng.Int64N(int64(w.ReleaseOf(j)+w.spare(j)-w.earliest(j))+1)))
}
