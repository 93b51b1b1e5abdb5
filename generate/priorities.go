package generate

import (
	"cmp"
	"errors"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

const (
	// shrink is what a core's times are multiplied by, until it meets its deadlines.
	shrink = 0.98
	// maxShrinks takes every time to under a millionth.
	maxShrinks = 700
)

// prioritize gives s deadline-monotonic priorities under which it meets every deadline.
// A task that misses a short deadline gets a longer one. If that is not enough, all
// tasks of its core get shorter.
func (d drawer) prioritize(s *system.System) error {
	cores, tied := map[string][]*system.Task{}, map[*system.Task]bool{}
	for i := range s.Tasks {
		t := &s.Tasks[i]
		cores[t.Core], tied[t] = append(cores[t.Core], t), d.sometimes(d.EqualPriorities)
	}
	for _, tasks := range cores {
		for shrinks := 0; ; {
			rank(tasks, tied)
			late := slices.IndexFunc(tasks, func(t *system.Task) bool { return response(t, tasks) > t.RelativeDeadline() })
			if late < 0 {
				break
			}
			if t := tasks[late]; t.RelativeDeadline() < t.Period {
				t.Deadline = min(response(t, tasks), t.Period)
				continue
			}
			if shrinks++; shrinks > maxShrinks {
				return errors.New("a core has too many tasks to meet its deadlines: lower the recipe's tasks, or raise its cores")
			}
			for _, t := range tasks {
				t.WCET, t.Blocking = max(d.part(t.WCET, shrink), d.grain), d.part(t.Blocking, shrink)
			}
		}
	}
	return nil
}

// rank sorts the tasks of a core, the most urgent first, and numbers their priorities.
// A tied task has that of the task before it.
func rank(tasks []*system.Task, tied map[*system.Task]bool) {
	slices.SortFunc(tasks, func(a, b *system.Task) int {
		return cmp.Or(cmp.Compare(a.RelativeDeadline(), b.RelativeDeadline()), cmp.Compare(a.Period, b.Period), cmp.Compare(a.Name, b.Name))
	})
	for i, t := range tasks {
		if t.Priority = len(tasks) - i; i > 0 && tied[t] {
			t.Priority = tasks[i-1].Priority
		}
	}
}

// response bounds the response time of t among the tasks of its core, whatever their
// offsets (Audsley and others, 1993), or returns some time over its period.
func response(t *system.Task, tasks []*system.Task) system.Time {
	blocking := t.Blocking
	for _, other := range tasks {
		if other.NonPreemptive && other.Priority < t.Priority {
			blocking = max(blocking, other.WCET)
		}
	}
	for busy := t.WCET; ; {
		work := blocking + t.WCET
		for _, other := range tasks {
			if other != t && other.Priority >= t.Priority {
				work += arith.CeilDiv(busy+other.Jitter, other.Period) * other.WCET
			}
		}
		if work == busy || work > t.Period {
			return t.Jitter + work
		}
		busy = work
	}
}
