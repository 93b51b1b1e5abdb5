// Package inputerr collects everything that is wrong with a system, each problem
// with its place, so that one run can report them all.
package inputerr

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxKept bounds the memory of a list, and still holds a problem with every
	// field of every task, which the user may yet settle with a flag.
	maxKept = 60_000
	// maxShown bounds the length of the message.
	maxShown = 200
)

// A Place is a position in the input. Either part may be unknown.
type Place struct {
	File string
	Line int
}

// prefix returns the place as the start of a message.
func (p Place) prefix() string {
	text := ""
	if p.File != "" {
		text = p.File + ": "
	}
	if p.Line > 0 {
		text += fmt.Sprintf("line %d: ", p.Line)
	}
	return text
}

// Wrap returns err with the place before its message.
func (p Place) Wrap(err error) error { return fmt.Errorf("%s%w", p.prefix(), err) }

// A Subject is the part of a system that has a problem. The zero value stands
// for the system as a whole.
type Subject struct{ Kind, Name string }

// Task returns the subject for the task at index i. One that has no name goes
// by its number.
func Task(i int, name string) Subject { return subject("task", i, name) }

// Chain is like [Task] for a chain.
func Chain(i int, name string) Subject { return subject("chain", i, name) }

// JLD returns the subject for the JLD at index i.
func JLD(i int) Subject { return subject("JLD", i, "") }

// Window returns the subject for the window at index i.
func Window(i int) Subject { return subject("window", i, "") }

func subject(kind string, i int, name string) Subject {
	if name == "" {
		return Subject{Kind: kind + " " + strconv.Itoa(i+1)}
	}
	return Subject{kind, name}
}

func (s Subject) label() string {
	switch {
	case s.Name != "":
		return fmt.Sprintf("%s %.100q: ", s.Kind, s.Name)
	case s.Kind != "":
		return s.Kind + ": "
	}
	return ""
}

// A Key names one field of a subject, such as a task's "wcet". The field is
// empty when no single value is at fault.
type Key struct {
	Subject
	Field string
}

// Overrun is the field of the problem that a WCET is over a deadline. Such a system is
// well-formed and can be stored, but no analysis takes it.
const Overrun = "overrun"

// OnlyOverruns reports whether err lists problems, and all are of the field [Overrun].
func OnlyOverruns(err error) bool {
	list, ok := errors.AsType[*List](err)
	return ok && !slices.ContainsFunc(list.Problems, func(p Problem) bool { return p.Field != Overrun })
}

// Field returns the key of one of the subject's fields.
func (s Subject) Field(name string) Key { return Key{s, name} }

// A Problem is one reason to refuse a system.
type Problem struct {
	Place
	Key
	Text string
}

// A List gathers problems. The zero value is empty and ready to use.
type List struct {
	Problems []Problem
	places   map[Subject]Place
}

// Add records a problem. A zero place stands for the place of the subject.
func (l *List) Add(place Place, key Key, format string, args ...any) {
	switch n := len(l.Problems); {
	case n < maxKept:
		l.Problems = append(l.Problems, Problem{cmp.Or(place, l.places[key.Subject]), key, fmt.Sprintf(format, args...)})
	case n == maxKept:
		l.Problems = append(l.Problems, Problem{Place: place, Text: "too many problems: the rest of the system is not checked"})
	}
}

// Full reports whether further problems would be dropped, so that a reader may
// as well stop.
func (l *List) Full() bool { return len(l.Problems) > maxKept }

// Locate records where the input defines a subject.
func (l *List) Locate(s Subject, place Place) {
	if l.places == nil {
		l.places = map[Subject]Place{}
	}
	l.places[s] = place
}

// Merge adds the problems of err, placed at their subjects or else at fallback.
// It skips a field that already has a problem: the value that could not be read
// is the cause, and its absence only a symptom.
func (l *List) Merge(err error, fallback Place) {
	if err == nil {
		return
	}
	other, ok := errors.AsType[*List](err)
	if !ok {
		other = &List{Problems: []Problem{{Text: err.Error()}}}
	}
	known := map[Key]bool{}
	for _, p := range l.Problems {
		known[p.Key] = p.Field != ""
	}
	for _, p := range other.Problems {
		if !known[p.Key] {
			l.Add(cmp.Or(p.Place, l.places[p.Subject], fallback), p.Key, "%s", p.Text)
		}
	}
}

// Err returns the list as an error, or nil when it is empty.
func (l *List) Err() error {
	if len(l.Problems) == 0 {
		return nil
	}
	problems := slices.Clone(l.Problems)
	slices.SortStableFunc(problems, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	return &List{Problems: slices.Compact(problems)}
}

// Error returns one line for each problem.
func (l *List) Error() string {
	var lines []string
	for i, p := range l.Problems {
		if i == maxShown {
			lines = append(lines, fmt.Sprintf("and %d more problems", len(l.Problems)-i))
			break
		}
		lines = append(lines, p.prefix()+p.label()+p.Text)
	}
	return strings.Join(lines, "\n")
}
