package system

import (
	"cmp"
	"fmt"
	"slices"
)

// A Scheduler is the policy by which each core chooses among its ready jobs.
type Scheduler int

// The schedulers.
const (
	// EDF runs the job with the earliest deadline in the table.
	EDF Scheduler = iota
	// FixedPriority runs the job of highest priority, as OSEK and AUTOSAR do, and
	// equal priorities in order of activation. The kernel knows no deadlines.
	FixedPriority
)

var schedulerNames = []string{"edf", "fixed-priority"}

// String returns the scheduler's name in a system file.
func (s Scheduler) String() string { return nameOf(schedulerNames, s) }

// ParseScheduler is the inverse of [Scheduler.String].
func ParseScheduler(name string) (Scheduler, error) {
	return parseName[Scheduler]("scheduler", schedulerNames, name)
}

// AssignPriorities gives every task a priority of its own, from 1 up, by the rule
// "rate-monotonic" or "deadline-monotonic". Ties go by period, then by name.
func (s *System) AssignPriorities(rule string) error {
	byDeadline, err := parseName[int]("rule for priorities", []string{"rate-monotonic", "deadline-monotonic"}, rule)
	if s == nil || err != nil {
		return cmp.Or(err, errNil)
	}
	order := make([]*Task, len(s.Tasks))
	for i := range order {
		order[i] = &s.Tasks[i]
	}
	slices.SortStableFunc(order, func(a, b *Task) int {
		return cmp.Or(byDeadline*cmp.Compare(a.RelativeDeadline(), b.RelativeDeadline()),
			cmp.Compare(a.Period, b.Period), cmp.Compare(a.Name, b.Name))
	})
	for rank, t := range order {
		t.Priority, t.ZeroPriority = len(order)-rank, false
	}
	return nil
}

func nameOf[T ~int](names []string, value T) string {
	if value < 0 || int(value) >= len(names) {
		return fmt.Sprint(int(value))
	}
	return names[value]
}

func parseName[T ~int](what string, names []string, name string) (T, error) {
	i := slices.Index(names, name)
	if i < 0 {
		return 0, fmt.Errorf("unknown %s %.40q: use one of %q", what, name, names)
	}
	return T(i), nil
}
