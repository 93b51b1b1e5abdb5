package model

import (
	"context"
	"errors"
	"fmt"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A Move gives a job another release. It is a position of feature version 3.
type Move struct {
	// Task is an index into the system's tasks. Job counts from 1, in the first hyperperiod.
	Task    int
	Job     int64
	Release system.Time
}

// moveFeatures returns version 3's features of the moves for one late path of a chain.
func moveFeatures(s *system.System, chain int) (*Features, error) {
	if s.Scheduler != system.FixedPriority {
		return nil, errors.New("feature version 3 is for systems with fixed priorities")
	}
	l := jobs.NewLayout(s)
	for core := range l.Cores {
		if l.Overloaded(core) {
			return nil, errors.New("a core has a load over 1")
		}
	}
	if size := releases.Size(l); size > fixedsearch.MaxSize {
		return nil, fmt.Errorf("the system holds too many jobs for the search (size %d, limit %d)", size, fixedsearch.MaxSize)
	}
	step := fixedsearch.List(context.Background(), l, chain, 0)
	if step == nil || len(step.Oldest) < 2 {
		return nil, fmt.Errorf("chain %q has no moves to rank: it must be over its budget, and have two tasks in the table", s.Chains[chain].Name)
	}
	var x features.Mover
	x.Begin(step)
	f := &Features{Input: Input(x.Chain(chain)), Positions: make([]Positions, len(step.Oldest)-1)}
	for _, m := range step.Moves {
		p := &f.Positions[features.EdgeOf(step, &m)]
		task, index := l.Job(m.Job.Slot, 0)
		p.Moves, p.Rows = append(p.Moves, Move{task, index + 1, m.Release - m.Job.Shift}), x.Row(p.Rows, step, &m)
	}
	return f, nil
}
