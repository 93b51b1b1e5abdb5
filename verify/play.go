package verify

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// firstFrom returns the first job of task whose latest activation is at t or later.
func (w *windows) firstFrom(task int, t system.Time) int64 {
	t -= w.System.Tasks[task].Jitter
	j := w.IndexAt(task, t)
	if r, _ := w.window(task, j); r < t {
		j++
	}
	return j
}

// A stream is a task, or several whose jobs share their windows. To EDF, such jobs
// are one job with all their work.
type stream struct {
	task         int
	wcet, jitter system.Time
	// Its windows do not overlap: until a miss, one job at a time is ready.
	next int64
	left system.Time
}

// streams joins the tasks of a core that have the same timing and no moved window.
func (w *windows) streams(core int, moved []bool) []stream {
	streams, place := make([]stream, 0, len(w.Cores[core])+len(w.FreeOn[core])), map[[4]system.Time]int{}
	for _, task := range w.Cores[core] {
		t := &w.System.Tasks[task]
		if timing := [4]system.Time{t.Period, t.RelativeDeadline(), t.Offset, t.Jitter}; !moved[task] {
			// Keeping the sum within a period keeps it from overflowing.
			if i, ok := place[timing]; ok && streams[i].wcet+t.WCET <= t.Period {
				streams[i].wcet += t.WCET
				continue
			}
			place[timing] = len(streams)
		}
		streams = append(streams, stream{task: task, wcet: t.WCET, jitter: t.Jitter})
	}
	for _, task := range w.FreeOn[core] {
		streams = append(streams, stream{task: task, wcet: w.System.Tasks[task].WCET, jitter: w.System.Tasks[task].Jitter})
	}
	return streams
}

// A player runs preemptive EDF on the streams of one core, with each job activated as
// late as it can be.
type player struct {
	*windows
	streams         []stream
	releases, ready jobs.Queue
	// from is when the play starts. Each free-running task is activated then, and as
	// often as it can be afterwards.
	from system.Time
	// A play ends early once limit jobs are played in all, unless that is 0.
	played, limit int64
	// cut is set when the last play ended before it came to an idle instant.
	cut bool
}

// first returns the first job of a stream that is played.
func (p *player) first(s *stream) int64 {
	if p.Free(s.task) {
		return 0
	}
	return p.firstFrom(s.task, p.from)
}

// job returns the latest activation and the deadline of job j of a stream.
func (p *player) job(s *stream, j int64) (activation, deadline system.Time) {
	if p.Free(s.task) {
		t := &p.System.Tasks[s.task]
		arrival := p.from - s.jitter + system.Time(j)*t.Period
		return max(arrival, p.from), arrival + t.RelativeDeadline()
	}
	r, d := p.window(s.task, j)
	return r + s.jitter, d
}

// play runs the jobs from a time on, up to the first idle instant from rest on but at
// most up to end, and returns the first miss.
func (p *player) play(from, rest, end system.Time) *miss {
	p.from, p.cut, p.releases, p.ready = from, true, p.releases[:0], p.ready[:0]
	for i := range p.streams {
		s := &p.streams[i]
		s.next = p.first(s)
		at, _ := p.job(s, s.next)
		p.releases.Push(jobs.Event{At: at, ID: i})
	}
	for now := from; now < end && !p.stopped() && (p.limit == 0 || p.played < p.limit); p.played++ {
		release := p.releases[0]
		for len(p.ready) > 0 {
			job := &p.streams[p.ready[0].ID]
			if now+job.left > p.ready[0].At {
				return p.overloadUpTo(job.task, p.ready[0].At)
			}
			if now+job.left > release.At {
				job.left -= release.At - now
				break
			}
			now += job.left
			p.ready.Pop()
		}
		now = release.At
		if len(p.ready) == 0 && now >= rest {
			p.cut = false
			break
		}
		job := &p.streams[release.ID]
		_, d := p.job(job, job.next)
		p.ready.Push(jobs.Event{At: d, ID: release.ID})
		job.left = job.wcet
		job.next++
		at, _ := p.job(job, job.next)
		p.releases.Replace(jobs.Event{At: at, ID: release.ID})
	}
	return nil
}

// overloadUpTo returns the shortest overloaded interval that ends at the deadline
// that task missed.
func (p *player) overloadUpTo(task int, end system.Time) *miss {
	type work struct{ at, wcet system.Time }
	var due []work
	for i := range p.streams {
		s := &p.streams[i]
		for j := p.first(s); ; j++ {
			at, d := p.job(s, j)
			if d > end {
				break
			}
			due = append(due, work{at, s.wcet})
		}
	}
	slices.SortFunc(due, func(a, b work) int { return cmp.Compare(b.at, a.at) })
	var start, demand system.Time
	for _, job := range due {
		if job.at != start && demand > end-start {
			break
		}
		start, demand = job.at, arith.SaturatingAdd(demand, job.wcet)
	}
	return p.missed(task, start, end, demand)
}
