// Package system owns the task model: tasks, their scheduler, cause-effect chains,
// job-level dependencies (JLDs) and windows, and the system file that stores them.
//
// Start with [System]. [System.Validate] states the rules and limits that every
// other package relies on.
package system

// A System is a set of tasks, the chains through them, and the JLDs
// that order their jobs.
type System struct {
	Name string
	// Description is free text, such as the source of the figures.
	Description string
	// Assumptions lists what was assumed or changed when the system was read
	// from its original model. A verdict holds only as far as they do.
	Assumptions []string
	// Unit is the unit of the system's file and of its printed results.
	// Every Time in memory counts nanoseconds, whatever the unit.
	Unit   Unit
	Tasks  []Task
	Chains []Chain
	JLDs   []JLD
	// Scheduler runs every core.
	Scheduler Scheduler
	// Windows holds the releases and deadlines that the table moves, beyond what the
	// JLDs imply.
	Windows []Window
}

// A Task releases job j, counted from 1, at Offset + (j-1)*Period, unless it is
// sporadic.
type Task struct {
	Name   string
	Period Time
	WCET   Time
	// Deadline is relative to the release. Zero means Period.
	Deadline Time
	Offset   Time
	// Core names the core that runs the task. The empty name is a core too.
	Core string
	// LET is set when a job reads at the start of its window and publishes at
	// the end, rather than when it starts and finishes running.
	LET bool
	// Priority matters under [FixedPriority], where larger is more urgent. Zero means
	// that the task has none, unless ZeroPriority is set.
	Priority     int
	ZeroPriority bool
	// Jitter is how long after its release a job may be activated. The deadline
	// counts from the release all the same.
	Jitter Time
	// Blocking is how long tasks of lower priority may hold up a job, such as through
	// a resource under the priority ceiling protocol.
	Blocking Time
	// NonPreemptive is set when a job that has started runs to its end.
	NonPreemptive bool
	// Sporadic is set when Period is only the least distance between arrivals.
	// MaxPeriod is then the greatest, or zero if there is none.
	Sporadic  bool
	MaxPeriod Time
}

// HasPriority reports whether the task was given a priority.
func (t Task) HasPriority() bool { return t.Priority != 0 || t.ZeroPriority }

// SetPriority gives the task a priority, which may be zero.
func (t *Task) SetPriority(priority int) { t.Priority, t.ZeroPriority = priority, priority == 0 }

// RelativeDeadline returns Deadline, or Period when no deadline is set.
func (t Task) RelativeDeadline() Time {
	if t.Deadline == 0 {
		return t.Period
	}
	return t.Deadline
}

// Kind selects the latency that a chain's budget bounds.
type Kind int

// The kinds of latency.
const (
	// Age is the time from a read by the first task to the last output of the
	// last task that rests on it.
	Age Kind = iota
	// Reaction is the time from a change at the input to the first output that
	// reflects it.
	Reaction
	// ReducedReaction is the time from a read by the first task to the first output
	// that reflects it. Reaction adds the wait for that read.
	ReducedReaction
)

var kindNames = []string{"age", "reaction", "reduced-reaction"}

// String returns the kind's name in a system file.
func (k Kind) String() string { return nameOf(kindNames, k) }

// ParseKind is the inverse of [Kind.String].
func ParseKind(name string) (Kind, error) { return parseName[Kind]("kind", kindNames, name) }

// A Chain is the sequence of tasks that data flows through.
type Chain struct {
	Name string
	// Tasks holds indices into System.Tasks. A task may occur more than once.
	Tasks []int
	// Budget bounds the latency. Zero means analysed but not constrained.
	Budget Time
	Kind   Kind
	// FromRelease is set when the latency starts at the first job's nominal release,
	// which no JLD or window moves, and not at its read.
	FromRelease bool
	// Weight is the chain's importance when not every budget can be met. Nil means 1.
	Weight *float64
}

// Importance returns Weight, or 1 when no weight is set.
func (c Chain) Importance() float64 {
	if c.Weight == nil {
		return 1
	}
	return *c.Weight
}

// A JLD orders jobs: for every integer n, job PredJob + n*Hyperperiod/T of task
// Pred finishes before job SuccJob + n*Hyperperiod/T of task Succ starts, where
// T is each task's own period. One such pair of jobs is a precedence.
type JLD struct {
	// Pred and Succ are indices into System.Tasks.
	Pred, Succ int
	// PredJob and SuccJob count from 1, and may pass the end of Hyperperiod.
	PredJob, SuccJob int64
	// Hyperperiod is any common multiple of the two periods.
	Hyperperiod Time
}

// WithJLDs returns a copy of s that has jlds after its own. The copy shares its
// tasks and chains with s. The copy of nil is nil.
func (s *System) WithJLDs(jlds []JLD) *System {
	if s == nil {
		return nil
	}
	c := *s
	c.JLDs = append(s.JLDs[:len(s.JLDs):len(s.JLDs)], jlds...)
	return &c
}
