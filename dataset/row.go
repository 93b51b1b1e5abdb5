package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// systemRow returns the columns that the records of a system share.
func systemRow(l *Labelled) row {
	r := row{SystemID: l.ID, System: l.System.Name, Labeller: l.Labeller, Scheduler: l.System.Scheduler.String()}
	for _, t := range l.System.Tasks {
		r.Tasks = append(r.Tasks, newTaskRow(t))
	}
	for i, c := range l.System.Chains {
		r.Chains = append(r.Chains,
			chainRow{c.Name, convert[int32](c.Tasks), int64(c.Budget), c.Kind.String(), c.FromRelease, c.Weight, slices.Contains(l.Dropped, i)})
		for _, j := range l.JLDs[i] {
			r.JLDs = append(r.JLDs, jldRow{int32(i), int32(j.Pred), int32(j.Succ), j.PredJob, j.SuccJob, int64(j.Hyperperiod)})
		}
	}
	for _, w := range l.Windows {
		r.Windows = append(r.Windows, windowRow{int32(w.Task), w.Job, int64(w.Release), int64(w.Deadline), int64(w.Hyperperiod)})
	}
	return r
}

// with returns the system's row r with the columns of one of its records.
func (r row) with(record Record) row {
	r.Record, r.Chain, r.Budget = record.Number, int32(record.Chain), r.Chains[record.Chain].Budget
	r.Unconstrained, r.Latency = int64(record.Unconstrained), int64(record.Latency)
	for _, task := range r.Chains[record.Chain].Tasks {
		r.Periods, r.WCETs = append(r.Periods, r.Tasks[task].Period), append(r.WCETs, r.Tasks[task].WCET)
	}
	return r
}

// labelled is the inverse of systemRow.
func (r *row) labelled() (l *Labelled, err error) {
	s := &system.System{Name: r.System, Unit: "us", Tasks: make([]system.Task, len(r.Tasks))}
	l = &Labelled{ID: r.SystemID, Labeller: r.Labeller, System: s, JLDs: make([][]system.JLD, len(r.Chains))}
	if r.Scheduler != "" {
		if s.Scheduler, err = system.ParseScheduler(r.Scheduler); err != nil {
			return nil, fmt.Errorf("column scheduler: %w", err)
		}
	}
	for i, t := range r.Tasks {
		s.Tasks[i] = t.task()
	}
	for i, c := range r.Chains {
		chain := system.Chain{Name: c.Name, Tasks: convert[int](c.Tasks), Budget: system.Time(c.Budget), FromRelease: c.FromRelease, Weight: c.Weight}
		if chain.Kind, err = system.ParseKind(c.Kind); err != nil {
			return nil, fmt.Errorf("column chains.kind: %w", err)
		}
		if s.Chains = append(s.Chains, chain); c.Dropped {
			l.Dropped = append(l.Dropped, i)
		}
	}
	for _, j := range r.JLDs {
		if j.Chain < 0 || int(j.Chain) >= len(l.JLDs) {
			return nil, fmt.Errorf("a JLD is for chain %d, which does not exist", j.Chain)
		}
		l.JLDs[j.Chain] = append(l.JLDs[j.Chain], system.JLD{
			Pred: int(j.Pred), Succ: int(j.Succ), PredJob: j.PredJob, SuccJob: j.SuccJob, Hyperperiod: system.Time(j.Hyperperiod),
		})
	}
	for _, w := range r.Windows {
		l.Windows = append(l.Windows, system.Window{
			Task: int(w.Task), Job: w.Job, Release: system.Time(w.Release), Deadline: system.Time(w.Deadline), Hyperperiod: system.Time(w.Hyperperiod),
		})
	}
	if l.ID < 0 {
		return nil, errors.New("system_id is negative")
	}
	return l, s.WithJLDs(slices.Concat(l.JLDs...)).WithWindows(l.Windows).Validate()
}

func newTaskRow(t system.Task) taskRow {
	r := taskRow{
		Name: t.Name, Period: int64(t.Period), WCET: int64(t.WCET), Deadline: int64(t.RelativeDeadline()), Offset: int64(t.Offset), Core: t.Core,
		LET: t.LET, Jitter: int64(t.Jitter), Blocking: int64(t.Blocking), NonPreemptive: t.NonPreemptive, Sporadic: t.Sporadic, MaxPeriod: int64(t.MaxPeriod),
	}
	if t.HasPriority() {
		r.Priority = new(int64(t.Priority))
	}
	return r
}

// task is the inverse of newTaskRow.
func (r taskRow) task() system.Task {
	t := system.Task{
		Name: r.Name, Period: system.Time(r.Period), WCET: system.Time(r.WCET), Offset: system.Time(r.Offset), Core: r.Core,
		LET: r.LET, Jitter: system.Time(r.Jitter), Blocking: system.Time(r.Blocking),
		NonPreemptive: r.NonPreemptive, Sporadic: r.Sporadic, MaxPeriod: system.Time(r.MaxPeriod),
	}
	if r.Deadline != r.Period {
		t.Deadline = system.Time(r.Deadline)
	}
	if r.Priority != nil {
		t.SetPriority(int(*r.Priority))
	}
	return t
}

func convert[To, From ~int | ~int32](from []From) []To {
	to := make([]To, len(from))
	for i, v := range from {
		to[i] = To(v)
	}
	return to
}
