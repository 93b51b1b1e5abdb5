package verify

import (
	"context"
	"errors"
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// ErrNotValid is wrapped by the error of [Schedule] for a system that is well
// formed and not valid.
var ErrNotValid = errors.New("the system is not valid")

// Schedule returns the window of each job of one hyperperiod, by task and then
// by job. A kernel that releases each job at its Release needs no locks to keep every
// JLD and budget, for any execution times up to the WCETs. Under EDF it schedules by
// the Deadlines. Under fixed priorities a Deadline is the job's latest finish, or when
// it publishes under LET. The table repeats every [system.System.Hyperperiod], and has
// no rows for free-running tasks.
//
// Schedule verifies s first, and refuses a system that is not valid.
func Schedule(s *system.System) ([]Job, error) { return ScheduleContext(context.Background(), s) }

// ScheduleContext is [Schedule], but gives up with the error of ctx when that ends.
func ScheduleContext(ctx context.Context, s *system.System) ([]Job, error) {
	table, err := tableOf(ctx, s, 1)
	if err != nil {
		return nil, err
	}
	bounds := schedulerOf(s).alone(table)
	rows := make([]Job, bounds.Slots())
	for slot := range rows {
		rows[slot] = bounds.job(bounds.Job(int32(slot), 0))
	}
	if table.err != nil {
		return nil, table.err
	}
	return rows, nil
}

// Pin returns the windows to add to s so that it stores its whole table, and nothing
// is left to derive from the JLDs. Unless tick is 0, the table is first made to keep to
// that grid. Like [Schedule], it refuses a system that is not valid, on that grid.
func Pin(ctx context.Context, s *system.System, tick system.Time) ([]system.Window, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := jobs.CheckGrid(s, tick); err != nil {
		return nil, err
	}
	table, err := tableOf(ctx, s, max(tick, 1))
	if err != nil {
		return nil, err
	}
	return table.FoldWindows(table.r, table.d), nil
}

// tableOf returns the table to export for a valid system.
func tableOf(ctx context.Context, s *system.System, tick system.Time) (*windows, error) {
	result, p, err := analyse(ctx, s, tick)
	if err != nil {
		return nil, err
	}
	if !result.Valid {
		return nil, fmt.Errorf("%w: %s", ErrNotValid, result.Reason)
	}
	table := schedulerOf(s).share(p.windows, p.table)
	return table, table.err
}
