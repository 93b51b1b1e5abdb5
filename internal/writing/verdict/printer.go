package verdict

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// A Format is a way to print outcomes.
type Format int

// The formats.
const (
	// Text cuts long lists down to the entries that matter most.
	Text Format = iota
	// FullText prints every list whole.
	FullText
	// JSON prints one line for each outcome.
	JSON
)

// A Printer prints outcomes one after another, each in a single write.
type Printer struct {
	w      io.Writer
	format Format
	buffer bytes.Buffer
	total  int
	counts map[string]int // by status
	// qualified counts the valid outcomes that have a caveat.
	qualified int
}

// NewPrinter returns a Printer that writes to w.
func NewPrinter(w io.Writer, format Format) *Printer {
	return &Printer{w: w, format: format, counts: map[string]int{}}
}

// Print prints o.
func (p *Printer) Print(o *Outcome) error {
	p.buffer.Reset()
	if p.format == JSON {
		if err := writeJSON(&p.buffer, o); err != nil {
			return err
		}
	} else {
		if p.total > 0 {
			p.buffer.WriteByte('\n')
		}
		text{&p.buffer, o, p.format == FullText}.write()
	}
	p.total++
	p.counts[o.Status]++
	if o.Status == Valid && o.Caveat() != "" {
		p.qualified++
	}
	_, err := p.w.Write(p.buffer.Bytes())
	return err
}

// Finish ends the text of several outcomes with a line that counts them.
func (p *Printer) Finish() error {
	if p.format == JSON || p.total < 2 {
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
	if p.qualified > 0 {
		parts[0] += fmt.Sprintf(" (%d with budgets relaxed, dropped or not checked)", p.qualified)
	}
	return Count(p.total, "system") + ": " + strings.Join(parts, ", ")
}

// Printed returns the number of outcomes so far.
func (p *Printer) Printed() int { return p.total }

// AllValid reports whether every outcome so far is valid.
func (p *Printer) AllValid() bool { return p.counts[Valid] == p.total }
