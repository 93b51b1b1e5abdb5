// Package kerneltable turns a valid system into the table that a kernel needs: the
// release and deadline of each job of one hyperperiod, as JSON, CSV or C, and under
// fixed priorities as the OIL or ARXML of an OSEK or AUTOSAR kernel.
//
// Start with [New]. expiry.go folds the releases into expiry points, and osconfig.go
// holds what OIL and ARXML share. docs/guide/schedule.md describes the formats.
package kerneltable

import (
	"context"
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
	// Jobs is sorted by task and then by job. A free-running task has none.
	Jobs []verify.Job
	// Alarms gives each task with evenly spaced releases a cyclic alarm in OIL and
	// ARXML, in place of expiry points.
	Alarms bool
	// Named adds the system's name to the JSON, to tell several tables apart.
	Named bool

	first   []int          // the index in Jobs of each task's first job, then len(Jobs)
	tick    system.Time    // of the kernel's counter
	verdict *verify.Result // only under fixed priorities
}

// New verifies s and returns its table. For a system that is not valid the error
// is [verify.ErrNotValid].
func New(s *system.System, transform Transform) (*Table, error) {
	return NewContext(context.Background(), s, transform)
}

// NewContext is [New], but gives up with the error of ctx when that ends.
func NewContext(ctx context.Context, s *system.System, transform Transform) (*Table, error) {
	jobs, err := verify.ScheduleContext(ctx, s)
	if err != nil {
		return nil, err
	}
	t := &Table{System: s, Transform: transform, Hyperperiod: s.Hyperperiod(), Jobs: jobs, first: make([]int, len(s.Tasks)+1)}
	for _, j := range jobs {
		t.first[j.Task+1]++
	}
	for i := range s.Tasks {
		t.first[i+1] += t.first[i]
	}
	if transform == Paper {
		err = t.widen()
	} else if t.fixed() {
		t.verdict, err = verify.CheckContext(ctx, s)
	}
	if err != nil {
		return nil, err
	}
	t.tick = t.coarsestTick()
	return t, nil
}

func (t *Table) fixed() bool { return t.System.Scheduler == system.FixedPriority }

// rows returns the jobs of one task.
func (t *Table) rows(task int) []verify.Job { return t.Jobs[t.first[task]:t.first[task+1]] }

func (t *Table) free(task int) bool { return len(t.rows(task)) == 0 }

// cores returns the names of the cores, in the order of their first tasks, and the
// index of each task's core.
func (t *Table) cores() (names []string, coreOf []int) {
	for _, task := range t.System.Tasks {
		core := slices.Index(names, task.Core)
		if core < 0 {
			core, names = len(names), append(names, task.Core)
		}
		coreOf = append(coreOf, core)
	}
	return names, coreOf
}

// widen replaces the verified windows by those of the paper's virtual tasks.
// Each contains the window that it replaces, so EDF still meets them all.
func (t *Table) widen() error {
	tasks, err := transform.Transform(t.System, func(task int, job int64) (release, deadline system.Time) {
		j := t.rows(task)[job-1]
		return j.Release, j.Deadline
	})
	if err != nil {
		return fmt.Errorf("the paper's transform: %w", err)
	}
	for _, v := range tasks {
		for n := range t.Hyperperiod / v.Period {
			j := &t.rows(v.Of)[int(v.Job)-1+int(n)]
			release := v.Offset + n*v.Period
			if release > j.Release || release+v.Deadline < j.Deadline {
				return fmt.Errorf("the paper's transform leaves job %d of %q less than its verified window", j.Number, t.System.Tasks[j.Task].Name)
			}
			j.Release, j.Deadline = release, release+v.Deadline
		}
	}
	return nil
}

// unit returns the name of the system's unit.
func (t *Table) unit() system.Unit {
	if t.System.Unit == "" {
		return "us"
	}
	return t.System.Unit
}
