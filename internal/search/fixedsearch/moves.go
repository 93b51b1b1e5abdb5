package fixedsearch

import (
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A Step is a late path, and the moves that may mend it.
type Step struct {
	Table *releases.Table
	Chain int
	// Oldest is the path, by level. Fresh is the first path from the next root job: its
	// jobs all come after Oldest's, and a move that leads it into Oldest gains a period.
	Oldest, Fresh []releases.Job
	// Excess is by how much the path is over the budget.
	Excess system.Time
	Moves  []Move
	// Weights holds what each chain counts for at present: at least 1, or 0 while it rests.
	Weights []float64
}

// A Move gives one job another release. Some kinds then move more jobs along the path.
type Move struct {
	Kind Kind
	// Level is that of the path's job which the move is to help.
	Level   int
	Job     releases.Job
	Release system.Time
	// Gap is how much time the move has to gain.
	Gap system.Time
	// Room is how much it could gain with the path's jobs in their windows, if response
	// times stayed as they are.
	Room system.Time
}

// A Kind is a kind of move.
type Kind uint8

// The kinds of move.
const (
	// Hold delays a consumer until the fresh job of its producer is visible, and the jobs
	// after it on the path as far as they must follow.
	Hold Kind = iota
	// Pull releases a fresh job sooner, and those before it, and holds for what remains.
	Pull
	// Clear moves a job that delays a fresh job or the sink out of its way.
	Clear
	// Start delays the root job by the excess, and the path as far as it must follow.
	Start
	// End releases the sink job sooner, and the path before it.
	End
	// Reset gives a job of the path its earliest release.
	Reset
	// Shake gives a job of the path any release.
	Shake
	// Kinds is the number of kinds.
	Kinds
)
