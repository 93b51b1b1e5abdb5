package system

import (
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// A Window gives one job, and its copy in every Hyperperiod, a later release or an
// earlier deadline than its task does. Where several name one job, all hold.
type Window struct {
	// Task is an index into System.Tasks.
	Task int
	// Job counts from 1, and may pass the end of Hyperperiod.
	Job int64
	// Release and Deadline are absolute. Zero leaves that end where it is.
	Release, Deadline Time
	// Hyperperiod is any multiple of the task's period.
	Hyperperiod Time
}

// WithWindows returns a copy of s that has windows after its own. The copy shares
// its tasks, chains and JLDs with s. The copy of nil is nil.
func (s *System) WithWindows(windows []Window) *System {
	if s == nil {
		return nil
	}
	c := *s
	c.Windows = append(s.Windows[:len(s.Windows):len(s.Windows)], windows...)
	return &c
}

func (v *validator) windows() {
	for i, w := range v.Windows {
		window := inputerr.Window(i)
		if !v.inTable(window.Field("task"), w.Task) {
			continue
		}
		t := &v.Tasks[w.Task]
		if w.Hyperperiod <= 0 || w.Hyperperiod%t.Period != 0 {
			v.fail(window.Field("hyperperiod"), "hyperperiod %v is no multiple of the period of %.100q, %v", w.Hyperperiod, t.Name, t.Period)
		}
		if !v.jobNumber(window.Field("job"), w.Job, t) {
			continue
		}
		release := t.Offset + Time(w.Job-1)*t.Period
		deadline := release + t.RelativeDeadline()
		outside := func(field string, at Time) {
			v.fail(window.Field(field), "%s %v lies outside job %d of %.100q, which has from %v to %v: times are absolute, and a window can only shrink",
				field, at, w.Job, t.Name, release, deadline)
		}
		if w.Release != 0 && (w.Release < release || w.Release >= deadline) {
			outside("release", w.Release)
		}
		if w.Deadline != 0 && (w.Deadline <= release || w.Deadline > deadline) {
			outside("deadline", w.Deadline)
		}
	}
}
