// Package htmlreport writes the outcomes of systems as one HTML page that loads
// nothing else.
//
// Start with [Write]. The tables are plain HTML (page.html). A chain can have
// thousands of jobs, so timeline.js draws only those in view, from the compact
// description in timeline.go.
package htmlreport

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed timeline.js
	timelineJS string
)

// openTimelines is how many chains show their timeline before any click.
const openTimelines = 2

// A section is what the page shows of one system.
type section struct {
	*verdict.Outcome
	Title    string
	Facts    []string
	Chains   []chainRow
	Cores    []coreRow
	Timeline timeline
}

type chainRow struct {
	system.Chain
	Result *verify.Chain // nil when the JLDs are not enforceable
	Open   bool
}

type coreRow struct {
	Name     string
	Tasks    int
	Jobs     int64
	Load     float64 // in percent
	Overload *verify.Overload
}

// Write writes the page.
func Write(w io.Writer, outcomes []*verdict.Outcome) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"css":    func() template.CSS { return template.CSS(pageCSS) },
		"script": func() template.JS { return template.JS(timelineJS) },
		"margin": verdict.Margin,
		"times":  func(part, whole system.Time) int64 { return int64(whole / part) },
	}).Parse(pageHTML)
	if err != nil {
		return err
	}
	sections := make([]*section, len(outcomes))
	for i, o := range outcomes {
		sections[i] = newSection(o)
	}
	return page.Execute(w, sections)
}

func newSection(o *verdict.Outcome) *section {
	s := o.System
	layout := jobs.NewLayout(s)
	return &section{
		Outcome: o,
		Title:   cmp.Or(s.Name, "Unnamed system"),
		Facts: []string{
			verdict.Count(len(s.Tasks), "task"), verdict.Count(len(s.Chains), "chain"), verdict.Count(len(layout.Cores), "core"),
			fmt.Sprint("hyperperiod ", layout.Hyperperiod),
			verdict.Count(len(s.JLDs), "JLD"), verdict.Count(verdict.Precedences(s), "precedence") + " a hyperperiod",
		},
		Chains:   chainRows(o),
		Cores:    coreRows(layout, o.Result.Overload),
		Timeline: newTimeline(layout, o.Result),
	}
}

// chainRows opens the chains that use most of their budget.
func chainRows(o *verdict.Outcome) []chainRow {
	rows := make([]chainRow, len(o.System.Chains))
	byUse := make([]*chainRow, len(rows))
	for i, c := range o.System.Chains {
		rows[i].Chain, byUse[i] = c, &rows[i]
		if o.Result.Enforceable {
			rows[i].Result = &o.Result.Chains[i]
		}
	}
	slices.SortStableFunc(byUse, func(a, b *chainRow) int { return cmp.Compare(b.use(), a.use()) })
	for _, row := range byUse[:min(len(byUse), openTimelines)] {
		row.Open = true
	}
	return rows
}

func (c *chainRow) use() float64 {
	if c.Result == nil || c.Budget == 0 {
		return 0
	}
	return float64(c.Result.Latency) / float64(c.Budget)
}

// Share returns where t lies on the chain's bar, in percent.
func (c chainRow) Share(t system.Time) string {
	return fmt.Sprintf("%.1f", 100*float64(t)/float64(max(c.Result.Unconstrained, c.Budget)))
}

func coreRows(l *jobs.Layout, overload *verify.Overload) []coreRow {
	rows := make([]coreRow, len(l.Cores))
	for i, tasks := range l.Cores {
		row := &rows[i]
		row.Name, row.Tasks = l.System.Tasks[tasks[0]].Core, len(tasks)
		for _, task := range tasks {
			t := l.System.Tasks[task]
			row.Jobs += l.Count(task)
			row.Load += 100 * float64(t.WCET) / float64(t.Period)
		}
		if overload != nil && overload.Core == row.Name {
			row.Overload = overload
		}
	}
	slices.SortFunc(rows, func(a, b coreRow) int { return cmp.Compare(a.Name, b.Name) })
	return rows
}

// TaskName returns the name of the task with the given index.
func (s *section) TaskName(task int) string { return s.System.Tasks[task].Name }

// Headline returns the reason, but only counts the chains when a reason that
// lists them all would bury the page. The table has each one's figures.
func (s *section) Headline() string {
	late := 0
	for _, c := range s.Result.Chains {
		if !c.WithinBudget {
			late++
		}
	}
	if late <= 2 {
		return s.Explanation()
	}
	text := fmt.Sprintf("%d of %d chains are over their budgets", late, len(s.Chains))
	switch {
	case s.Result.Overload != nil:
		return fmt.Sprintf("%s; %v", text, s.Result.Overload)
	case !s.Result.Schedulable:
		return s.Explanation()
	}
	return text
}
