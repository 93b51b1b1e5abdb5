// Package verdict prints the outcome of checking or synthesizing a system, as
// text for a person (text.go) or as a line of JSON for a program (json.go). It also
// words the notes beside a verdict (advice.go, remarks.go).
//
// Start with [Outcome] and [Printer].
package verdict

import (
	"bytes"
	"fmt"
	"io"
	"strings"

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
	// System holds every JLD of the answer, and Result is the verdict on it.
	System *system.System
	Result *verify.Result
	Status string
	// Reason says why Status is not Valid.
	Reason string
	// Relaxed is set when System has higher budgets than were given.
	Relaxed bool
	// Method names the synthesis method. It is empty for a check.
	Method string
	// Notes are sentences for the reader, printed just before the verdict.
	Notes []string
	// Fields go into the JSON result only; say the same in a note for the text.
	Fields []Field
}

// A Field is one more member of the JSON result. Pass times through [Number].
type Field struct {
	Key   string
	Value any
}

// Check verifies s and returns the outcome, Valid or Violated.
func Check(s *system.System) (*Outcome, error) {
	result, err := verify.Check(s)
	if err != nil {
		return nil, err
	}
	o := &Outcome{System: s, Result: result, Status: Violated, Reason: result.Reason}
	if result.Valid {
		o.Status = Valid
	}
	return o, nil
}

// A Printer prints outcomes one after another, each in a single write.
type Printer struct {
	w      io.Writer
	asJSON bool
	buffer bytes.Buffer
	total  int
	counts map[string]int // by status
}

// NewPrinter returns a Printer of text, or of one JSON line for each outcome.
func NewPrinter(w io.Writer, asJSON bool) *Printer {
	return &Printer{w: w, asJSON: asJSON, counts: map[string]int{}}
}

// Print prints o.
func (p *Printer) Print(o *Outcome) error {
	p.buffer.Reset()
	if p.asJSON {
		if err := writeJSON(&p.buffer, o); err != nil {
			return err
		}
	} else {
		if p.total > 0 {
			p.buffer.WriteByte('\n')
		}
		writeText(&p.buffer, o)
	}
	p.total++
	p.counts[o.Status]++
	_, err := p.w.Write(p.buffer.Bytes())
	return err
}

// Finish ends the text of several outcomes with a line that counts them.
func (p *Printer) Finish() error {
	if p.asJSON || p.total < 2 {
		return nil
	}
	_, err := fmt.Fprintf(p.w, "\n%s\n", p.Summary())
	return err
}

// Summary counts the outcomes so far, as in "3 systems: 2 valid, 1 unsolved".
func (p *Printer) Summary() string {
	var parts []string
	for _, status := range []string{Valid, Violated, Infeasible, Unsolved} {
		if n := p.counts[status]; n > 0 || status == Valid {
			parts = append(parts, fmt.Sprintf("%d %s", n, status))
		}
	}
	return Count(p.total, "system") + ": " + strings.Join(parts, ", ")
}

// Printed returns the number of outcomes so far.
func (p *Printer) Printed() int { return p.total }

// AllValid reports whether every outcome so far is valid.
func (p *Printer) AllValid() bool { return p.counts[Valid] == p.total }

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
