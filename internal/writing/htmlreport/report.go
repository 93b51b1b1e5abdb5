// Package htmlreport writes the outcomes of systems as one HTML page that loads
// nothing else.
//
// Start with [Write]. The tables are plain HTML (page.html, from the rows of
// rows.go). A chain or a core can have thousands of jobs, so timeline.js draws only
// those in view, from the compact description in timeline.go.
package htmlreport

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed timeline.js
	timelineJS string
)

// A tone is a class of page.css that colours a figure. Only room to spare is good.
type tone string

const (
	good    tone = "good"
	warning tone = "warning"
	bad     tone = "bad"
	neutral tone = "neutral"
)

// A section is what the page shows of one system.
type section struct {
	*verdict.Outcome
	// Number counts the sections from 1, and tells their anchors apart.
	Number        int
	Words         verdict.Words
	Title         string
	Facts         []string
	Before, After string
	Chains        []chainRow
	Cores         []coreRow
	Tasks         []taskRow
	Moves         []verdict.Move
	Timeline      timeline
}

// Write writes the page. It gives up when ctx ends.
func Write(ctx context.Context, w io.Writer, outcomes []*verdict.Outcome) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"css":         func() template.CSS { return template.CSS(pageCSS) },
		"script":      func() template.JS { return template.JS(timelineJS) },
		"assumptions": verdict.Assumptions,
		"kind":        verdict.Kind,
		"times":       func(part, whole system.Time) int64 { return int64(whole / part) },
		"percent":     func(part, whole system.Time) string { return fmt.Sprintf("%.1f", 100*float64(part)/float64(whole)) },
	}).Parse(pageHTML)
	if err != nil {
		return err
	}
	sections := make([]*section, len(outcomes))
	for i, o := range outcomes {
		if sections[i] = newSection(ctx, o); ctx.Err() != nil {
			return ctx.Err()
		}
		sections[i].Number = i + 1
	}
	return page.Execute(stoppable{ctx, w}, sections)
}

// A stoppable is a writer that fails once its context has ended.
type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}

func newSection(ctx context.Context, o *verdict.Outcome) *section {
	s := o.System
	layout := jobs.NewLayout(s)
	page := &section{
		Outcome: o, Words: verdict.WordsFor(s), Title: cmp.Or(s.Name, "Unnamed system"),
		Chains: chainRows(o), Tasks: taskRows(o, layout), Moves: verdict.Moves(s),
		Timeline: newTimeline(ctx, layout, o),
	}
	page.Before, page.After = verdict.Columns(s)
	page.Cores = coreRows(o, layout, page.Tasks, page.Timeline.Tasks)
	for _, core := range page.Cores {
		page.Timeline.Cores = append(page.Timeline.Cores, core.lanes)
	}
	slices.SortStableFunc(page.Moves, func(a, b verdict.Move) int {
		return cmp.Or(cmp.Compare(page.Tasks[a.Task].key, page.Tasks[b.Task].key), cmp.Compare(a.Job, b.Job))
	})
	slices.SortStableFunc(page.Tasks, func(a, b taskRow) int { return cmp.Compare(a.key, b.key) })
	page.Facts = []string{
		page.Words.Name, verdict.Count(len(s.Tasks), "task"), verdict.Count(len(s.Chains), "chain"), verdict.Count(len(layout.Cores), "core"),
	}
	if layout.Slots() > 0 {
		page.Facts = append(page.Facts, fmt.Sprint("hyperperiod ", layout.Hyperperiod))
	}
	if free := count(page.Tasks, func(t taskRow) bool { return t.Free }); free > 0 {
		page.Facts = append(page.Facts, verdict.Count(free, "free-running task"))
	}
	return page
}

// TaskName returns the name of the task with the given index.
func (s *section) TaskName(task int) string { return s.System.Tasks[task].Name }

// Tone returns that of the verdict.
func (s *section) Tone() tone {
	switch {
	case s.Status != verdict.Valid:
		return bad
	case s.Caveat() != "":
		return warning
	case len(s.Chains) == 0 || !s.Chains[0].Judged():
		return neutral
	}
	return good
}

// Relaxed reports whether any chain has a raised budget to show.
func (s *section) Relaxed() bool {
	return slices.ContainsFunc(s.Chains, func(c chainRow) bool { return c.Raised > 0 })
}

// Given reports whether the budgets shown are those given, and not the system's own.
func (s *section) Given() bool {
	return slices.ContainsFunc(s.Chains, func(c chainRow) bool { return c.Raised > 0 || c.Dropped })
}

func count[T any](items []T, counts func(T) bool) (n int) {
	for _, item := range items {
		if counts(item) {
			n++
		}
	}
	return n
}
