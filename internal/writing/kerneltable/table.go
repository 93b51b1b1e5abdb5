// Package kerneltable turns a valid system into the table that a kernel needs: the
// release and deadline of each job of one hyperperiod, as JSON, CSV or C.
//
// Start with [New]. docs/guide/schedule.md describes the formats.
package kerneltable

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/transform"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A Transform is a way to turn JLDs into releases and deadlines.
type Transform string

// The transforms.
const (
	// Windows exports the verifier's windows, which hold for any execution times
	// up to the WCETs.
	Windows Transform = "windows"
	// Paper exports the paper's virtual tasks, which hold under [PaperAssumption].
	Paper Transform = "paper"
)

// PaperAssumption is what a [Paper] table needs and a [Windows] table does not.
const PaperAssumption = "every job runs for exactly its WCET; one that is done sooner must keep the core busy until then, and only then write its output"

// A Table repeats every hyperperiod.
type Table struct {
	System      *system.System
	Transform   Transform
	Hyperperiod system.Time
	// Jobs is sorted by task and then by job.
	Jobs []verify.Job
	// Named adds the system's name to the JSON, to tell several tables apart.
	Named bool
}

// New verifies s and returns its table. For a system that is not valid the error
// is [verify.ErrNotValid].
func New(s *system.System, transform Transform) (*Table, error) {
	jobs, err := verify.Schedule(s)
	if err != nil {
		return nil, err
	}
	t := &Table{System: s, Transform: transform, Hyperperiod: s.Hyperperiod(), Jobs: jobs}
	if transform == Paper {
		if err := t.widen(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// widen replaces the verified windows by those of the paper's virtual tasks.
// Each contains the window that it replaces, so EDF still meets them all.
func (t *Table) widen() error {
	first := t.firstRows()
	tasks, err := transform.Transform(t.System, func(task int, job int64) (release, deadline system.Time) {
		j := t.Jobs[first[task]+int(job)-1]
		return j.Release, j.Deadline
	})
	if err != nil {
		return fmt.Errorf("the paper's transform: %w", err)
	}
	for _, v := range tasks {
		for n := range t.Hyperperiod / v.Period {
			j := &t.Jobs[first[v.Of]+int(v.Job)-1+int(n)]
			release := v.Offset + n*v.Period
			if release > j.Release || release+v.Deadline < j.Deadline {
				return fmt.Errorf("the paper's transform leaves job %d of %q less than its verified window", j.Number, t.System.Tasks[j.Task].Name)
			}
			j.Release, j.Deadline = release, release+v.Deadline
		}
	}
	return nil
}

// firstRows returns the index in Jobs of each task's first job, then len(Jobs).
func (t *Table) firstRows() []int {
	first := make([]int, len(t.System.Tasks)+1)
	for i, task := range t.System.Tasks {
		first[i+1] = first[i] + int(t.Hyperperiod/task.Period)
	}
	return first
}

// unit returns the name of the system's unit.
func (t *Table) unit() system.Unit {
	if t.System.Unit == "" {
		return "us"
	}
	return t.System.Unit
}

// wholeUnit returns the system's unit, or else the largest smaller one, in which
// every time of the table is a whole number.
func (t *Table) wholeUnit() system.Unit {
	for _, u := range []system.Unit{"s", "ms", "us"} {
		d := u.Duration()
		if d <= t.unit().Duration() && t.Hyperperiod%d == 0 &&
			!slices.ContainsFunc(t.System.Tasks, func(task system.Task) bool { return task.WCET%d != 0 }) &&
			!slices.ContainsFunc(t.Jobs, func(j verify.Job) bool { return j.Release%d != 0 || j.Deadline%d != 0 }) {
			return u
		}
	}
	return "ns"
}
