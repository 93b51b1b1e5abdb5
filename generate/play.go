package generate

import (
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// A table holds releases under fixed priorities, and the finishes of one schedule played
// at the WCETs. That is exact for plain tasks. With jitter, blocking, equal priorities or
// free-running tasks it is a guess, which only the verifier can confirm.
type table struct {
	*jobs.Layout
	// These go by slot.
	nominal, due, release, finish []system.Time
	// margin holds, by task, how much later than in the play its jobs are taken to finish.
	margin []system.Time
	// arrivals holds each core's jobs in order of activation, and ready is scratch.
	arrivals [][]arrival
	ready    []arrival
	// laps is the number of hyperperiods after which the schedule repeats.
	laps system.Time
}

type arrival struct {
	slot     int32
	priority int
	at, left system.Time
}

func newTable(s *system.System) *table {
	t := &table{Layout: jobs.NewLayout(s), margin: make([]system.Time, len(s.Tasks)), laps: 1}
	t.nominal, t.due = t.Nominal()
	t.release, t.finish = slices.Clone(t.nominal), slices.Clone(t.due)
	t.arrivals = make([][]arrival, len(t.Cores))
	for slot, task := range t.TaskOf {
		core := t.CoreOf[task]
		t.arrivals[core] = append(t.arrivals[core], arrival{slot: int32(slot), priority: s.Tasks[task].Priority, left: s.Tasks[task].WCET})
		if t.due[slot] > t.Hyperperiod {
			t.laps = 2
		}
	}
	for core := range t.Cores {
		t.play(core)
	}
	return t
}

func (t *table) activation(slot int32) system.Time {
	return t.release[slot] + t.System.Tasks[t.TaskOf[slot]].Jitter
}

// sort brings a core's arrivals up to date. Between two plays, few change places.
func (t *table) sort(arrivals []arrival) {
	for i, a := range arrivals {
		if a.at = t.activation(a.slot); a.at >= t.Hyperperiod {
			a.at %= t.Hyperperiod
		}
		for ; i > 0 && arrivals[i-1].at > a.at; i-- {
			arrivals[i] = arrivals[i-1]
		}
		arrivals[i] = a
	}
}

// play sets the finishes of a core's jobs, and reports whether each is in time.
func (t *table) play(core int) (inTime bool) {
	t.sort(t.arrivals[core])
	ready, now := t.ready[:0], system.Time(0)
	inTime = true
	runUntil := func(end system.Time) {
		for len(ready) > 0 {
			top := &ready[len(ready)-1]
			if now+top.left > end {
				top.left -= end - now
				break
			}
			now += top.left
			finish := t.activation(top.slot) + now - top.at + t.margin[t.TaskOf[top.slot]]
			if inTime = inTime && finish <= t.due[top.slot]; !t.System.Tasks[t.TaskOf[top.slot]].LET {
				t.finish[top.slot] = min(finish, t.due[top.slot])
			}
			ready = ready[:len(ready)-1]
		}
		now = end
	}
	// Jobs that run into the next hyperperiod are preempted by its jobs, so one more
	// is begun, and played for as long as the core is busy.
	for lap := range t.laps + 1 {
		for _, a := range t.arrivals[core] {
			a.at += lap * t.Hyperperiod
			if runUntil(a.at); lap == t.laps && len(ready) == 0 {
				break
			}
			i := len(ready)
			for ready = append(ready, a); i > 0 && ready[i-1].priority >= a.priority; i-- {
				ready[i] = ready[i-1]
			}
			ready[i] = a
		}
	}
	runUntil(math.MaxInt64)
	t.ready = ready
	return inTime
}

// window returns a job's release and finish.
func (t *table) window(task int, job int64) (release, finish system.Time) {
	slot, shift := t.Locate(task, job)
	return t.release[slot] + shift, t.finish[slot] + shift
}

// visible returns the time from which the consumer is sure to read a job of the producer.
func (t *table) visible(producer, consumer int, job int64) system.Time {
	slot, shift := t.Locate(producer, job)
	if t.Outranks(producer, consumer) {
		return t.activation(slot) + shift
	}
	return t.finish[slot] + shift
}

// trace turns path, the oldest path to an earlier sink job, into that to this one, and
// returns its latency. All tasks of c are in the table.
func (t *table) trace(c *system.Chain, sink int64, path []int64) system.Time {
	last := len(path) - 1
	for level, job := last, sink; path[level] != job; level-- {
		if path[level] = job; level == 0 {
			break
		}
		read, _ := t.window(c.Tasks[level], job)
		if job = t.IndexAt(c.Tasks[level-1], read); t.visible(c.Tasks[level-1], c.Tasks[level], job) > read {
			job--
		}
	}
	root := path[0]
	if c.Kind != system.Age {
		sink++
	}
	if c.Kind == system.ReducedReaction {
		root++
	}
	start, _ := t.window(c.Tasks[0], root)
	if c.FromRelease {
		start, _ = t.Window(c.Tasks[0], root)
	}
	_, end := t.window(c.Tasks[last], sink)
	return end - start
}
