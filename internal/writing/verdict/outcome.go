// Package verdict prints the outcome of checking or synthesizing a system, as
// text for a person (text.go, lists.go) or as a line of JSON for a program (json.go).
// It words the verdict (wording.go), each chain's standing (standing.go) and the
// notes (advice.go, remarks.go) for the HTML report too, and reads a stored result
// back for it (store.go, recall.go).
//
// Start with [Outcome] and [Printer].
package verdict

import (
	"context"
	"fmt"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// The statuses of an outcome.
const (
	Valid      = "valid"
	Violated   = "violated"
	Infeasible = "infeasible"
	Unsolved   = "unsolved"
)

// An Outcome is the answer for one system.
type Outcome struct {
	// System holds every JLD and window of the answer, and Result is the verdict on it.
	System *system.System
	Result *verify.Result
	Status string
	// Reason says why Status is not Valid.
	Reason string
	// Headroom is that of a valid outcome. It is nil when time ran out first.
	Headroom *verify.Headroom
	// Method names the synthesis method. It is empty for a check.
	Method string
	// Notes are sentences for the reader, printed just before the verdict.
	Notes []string
	// Stored are sentences about a stored result: what was taken from it unchecked, or
	// why it was not believed. See [Outcome.Recall].
	Stored []string
	// Fields go into the JSON result only; say the same in a note for the text.
	Fields []Field

	// claims holds what synthesis says of single chains, by their index.
	claims map[int]claim
}

// A Field is one more member of the JSON result. Pass times through [Number].
type Field struct {
	Key   string
	Value any
}

// Check verifies s and returns the outcome, Valid or Violated. It fails when ctx ends
// before there is a verdict.
func Check(ctx context.Context, s *system.System) (*Outcome, error) {
	result, err := verify.CheckContext(ctx, s)
	if err != nil {
		return nil, err
	}
	o := &Outcome{System: s, Result: result, Status: Violated, Reason: result.Reason}
	if result.Valid {
		o.Status = Valid
	}
	return o, o.findHeadroom(ctx)
}

// findHeadroom sets Headroom for a valid outcome, unless ctx ends first. The verdict
// stands without it.
func (o *Outcome) findHeadroom(ctx context.Context) (err error) {
	if o.Status != Valid || ctx.Err() != nil {
		return nil
	}
	if o.Headroom, err = verify.FindHeadroom(ctx, o.System); err != nil && ctx.Err() != nil {
		o.Headroom, err = nil, nil
	}
	return err
}

// Moved returns how many releases of one hyperperiod the windows of s move.
func Moved(s *system.System) int64 {
	if len(s.Windows) == 0 {
		return 0
	}
	return jobs.NewLayout(s).Moved()
}

// Precedences returns how many pairs of jobs the JLDs of s order in one
// hyperperiod.
func Precedences(s *system.System) int64 { return jobs.Precedences(s.JLDs, s.Hyperperiod()) }

// Count returns n with a noun in the right number: "1 task", "2 tasks".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
