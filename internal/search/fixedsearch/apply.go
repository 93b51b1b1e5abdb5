package fixedsearch

import (
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// apply makes a move of the current step, and settles the finishes.
func (w *walker) apply(m Move) {
	s := &w.step
	w.every = w.repetition(m)
	switch m.Kind {
	case Hold:
		w.feed(m.Level-1, s.Fresh[m.Level-1])
	case Pull:
		w.hasten(m.Level, m.Job, m.Release, w.ripple)
		w.feed(m.Level, m.Job)
	case Clear:
		if w.move(m.Job, m.Release); m.Level < len(s.Oldest)-1 && w.rng.IntN(2) == 0 {
			w.feed(m.Level, s.Fresh[m.Level])
		}
	case Start:
		if w.move(m.Job, m.Release); m.Job == s.Oldest[0] {
			w.feed(0, m.Job)
		}
	case End:
		w.hasten(m.Level, m.Job, m.Release, w.ripple)
	default:
		w.move(m.Job, m.Release)
	}
}

// repetition draws the time after which a move is to repeat.
func (w *walker) repetition(m Move) system.Time {
	// Where many paths are late, mending them one by one is the long way.
	const manyLate = 24
	single := (1 - w.repeat) * min(1, manyLate/float64(w.Chains[w.step.Chain].Late))
	if w.repeat == 0 || w.rng.Float64() < single {
		return w.Hyperperiod
	}
	tasks := w.Chains[w.step.Chain].Tasks
	every, reach := w.System.Tasks[w.TaskOf[m.Job.Slot]].Period, w.rng.IntN(3)
	if reach == 2 {
		reach = len(tasks)
	}
	for _, task := range tasks[max(m.Level-reach, 0):min(m.Level+reach+1, len(tasks))] {
		if period := w.System.Tasks[task].Period; reach > 0 && every%period != 0 {
			every = arith.LCM(every, period)
		}
	}
	return every
}

// feed hands the data of a job at some level down the chain, as soon as windows allow,
// until it reaches the oldest path.
func (w *walker) feed(level int, j releases.Job) {
	links, moved := w.Chains[w.step.Chain].Links, 0
	for ; level < len(links) && moved < w.ripple; level++ {
		l, goal := links[level], w.step.Oldest[level+1]
		visible := w.up(l.Visible(j))
		if visible <= w.ReleaseOf(goal) {
			return
		}
		reader := w.Reader(l, j)
		if sooner := w.Previous(reader); visible <= w.latest(sooner) && l.Producer != l.Consumer {
			fault, was := w.Fault, w.ReleaseOf(sooner)
			if w.move(sooner, w.forAllCopies(l, j, sooner)); w.Fault > fault && w.every == w.Hyperperiod && moved > 0 {
				w.move(sooner, was)
			} else {
				reader = sooner
			}
			if moved++; w.Fault > fault {
				return
			}
		}
		j = reader
	}
}

// forAllCopies returns a release at which a consumer reads a producer, also where the
// move repeats, if that fits its window.
func (w *walker) forAllCopies(l *releases.Link, producer, consumer releases.Job) system.Time {
	at := w.up(l.Visible(producer))
	if w.every == w.Hyperperiod {
		return at
	}
	period := w.System.Tasks[l.Producer].Period
	stride := arith.LCM(arith.LCM(w.every, period), w.System.Tasks[l.Consumer].Period)
	for later := stride; later < w.Hyperperiod; later += stride {
		twin := w.JobAt(l.Producer, w.Nominal[producer.Slot]+producer.Shift+later)
		if need := w.up(l.Visible(twin) - later); need <= w.latest(consumer) {
			at = max(at, need)
		}
	}
	return at
}

// hasten releases a job at some level sooner, and the jobs that it reads from as far as
// they must go with it. It loses none of their data.
func (w *walker) hasten(level int, j releases.Job, at system.Time, depth int) {
	if level > 0 {
		l := w.Chains[w.step.Chain].Links[level-1]
		producer := l.Oldest(j)
		if j == w.step.Fresh[level] {
			producer = w.step.Fresh[level-1]
		}
		if short := l.Visible(producer) - at; short > 0 && depth > 0 && w.ReleaseOf(producer) > w.earliest(producer) {
			w.hasten(level-1, producer, max(w.down(w.ReleaseOf(producer)-short), w.earliest(producer)), depth-1)
		}
		at = max(at, w.up(l.Visible(producer)))
	}
	if at < w.ReleaseOf(j) {
		w.move(j, at)
	}
}

// move sets a job's release and settles the finishes. Where the move repeats, the job's
// copies get the same delay, unless theirs is already beyond it.
func (w *walker) move(j releases.Job, at system.Time) {
	at -= j.Shift
	later, every := at > w.Release[j.Slot], w.every
	if w.folds != nil {
		every = w.folds[j.Slot]
	}
	if every == w.Hyperperiod {
		w.Set(j.Slot, at)
		w.Settle()
		return
	}
	task, index := w.Job(j.Slot, 0)
	period, delay := w.System.Tasks[task].Period, at-w.Nominal[j.Slot]
	step := int64(arith.LCM(every, period) / period)
	for i := index % step; i < w.Count(task); i += step {
		slot := j.Slot + int32(i-index)
		if at := min(max(w.Nominal[slot]+delay, w.Earliest[slot]), w.limit[slot]); later == (at > w.Release[slot]) {
			w.Set(slot, at)
		}
	}
	w.Settle()
}

func (w *walker) earliest(j releases.Job) system.Time { return w.Earliest[j.Slot] + j.Shift }

func (w *walker) latest(j releases.Job) system.Time { return w.limit[j.Slot] + j.Shift }

// up and down round a time to the grid.
func (w *walker) up(at system.Time) system.Time { return arith.CeilDiv(at, w.grid) * w.grid }

func (w *walker) down(at system.Time) system.Time { return arith.FloorDiv(at, w.grid) * w.grid }
