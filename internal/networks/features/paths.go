package features

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A job is one job of a chain's task, with the oldest paths around it.
type job struct {
	r, d system.Time
	// oldest is the oldest job of the previous task that this one can read.
	oldest int64
	// root is the time from which the latency of the oldest path to here counts.
	root system.Time
	// end is the latest output that can rest on this job or an earlier one.
	end system.Time
}

// A level holds the jobs of one task of the chain, for one system hyperperiod.
type level struct {
	jobs []job
	h    system.Time
	// producers is the number of jobs of the previous level.
	producers int64
}

// at returns the job with any index.
func (l *level) at(index int64) job {
	laps, rest := arith.DivMod(index, int64(len(l.jobs)))
	j := l.jobs[rest]
	if laps != 0 {
		shift := system.Time(laps) * l.h
		j = job{j.r + shift, j.d + shift, j.oldest + laps*l.producers, j.root + shift, j.end + shift}
	}
	return j
}

// tracePaths fills the levels: roots from the first task on, then ends from the
// last task back.
func (x *Extractor) tracePaths() {
	st, tasks := x.st, x.spec.Tasks
	x.levels = resize(x.levels, len(tasks))
	for i, task := range tasks {
		l := &x.levels[i]
		l.jobs, l.h, l.producers = resize(l.jobs, int(st.Count(task))), st.Hyperperiod, st.Count(tasks[max(i-1, 0)])
		for k := range l.jobs {
			j := &l.jobs[k]
			j.r, j.d = st.Window(task, int64(k))
			if i == 0 {
				j.root = st.Start(x.chain, int64(k))
			} else {
				j.oldest = st.Oldest(tasks[i-1], task, int64(k))
				j.root = x.levels[i-1].at(j.oldest).root
			}
		}
	}
	sinks := &x.levels[len(tasks)-1]
	for k := range sinks.jobs {
		sinks.jobs[k].end = st.End(x.chain, int64(k))
	}
	for i := len(tasks) - 2; i >= 0; i-- {
		next := &x.levels[i+1]
		reader := st.IndexAt(tasks[i+1], x.task(i).Offset) - 1
		for k := range x.levels[i].jobs {
			for next.at(reader+1).oldest <= int64(k) {
				reader++
			}
			x.levels[i].jobs[k].end = next.at(reader).end
		}
	}
}

// resize returns s with length n, reusing its memory and whatever that holds.
func resize[T any](s []T, n int) []T {
	return slices.Grow(s[:cap(s)], max(n-cap(s), 0))[:n]
}
