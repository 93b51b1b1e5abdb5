package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/writing/verdict"
)

// A figure is one of the few numbers under the verdict.
type figure struct {
	Label, Value, Detail string
	Tone                 tone
	// Part is the part of the page that the figure leads to.
	Part string
}

// Figures returns those that apply to the system.
func (s *section) Figures() []figure {
	var figures []figure
	if budgets := count(s.Chains, chainRow.Judged); budgets > 0 {
		figures = append(figures, s.budgetsMet(budgets), s.leastMargin())
	}
	if s.Status == verdict.Valid {
		figures = append(figures, s.headroom())
	}
	busiest := slices.MaxFunc(s.Cores, func(a, b coreRow) int { return cmp.Compare(a.Load, b.Load) })
	return append(figures,
		figure{"Highest load", fmt.Sprintf("%.1f%%", busiest.Load), "core " + busiest.Name, busiest.Tone(), "cores"}, s.cost())
}

func (s *section) budgetsMet(budgets int) figure {
	met := count(s.Chains, func(c chainRow) bool { return c.Judged() && c.Spare() >= 0 && !c.Dropped })
	f := figure{Label: "Budgets met", Value: fmt.Sprintf("%d of %d", met, budgets), Tone: s.Tone(), Part: "chains"}
	if s.Given() {
		f.Label = "Given budgets met"
	}
	if !s.Result.Schedulable {
		f.Detail = "only if every deadline were met"
	} else if rest := len(s.Chains) - budgets; rest > 0 {
		f.Detail = verdict.Count(rest, "chain") + " with no budget"
	}
	return f
}

// leastMargin passes over dropped budgets, whose margins hide those that count.
func (s *section) leastMargin() figure {
	label, least := "Least margin", s.Chains[0]
	if i := slices.IndexFunc(s.Chains, func(c chainRow) bool { return c.Judged() && !c.Dropped }); i > 0 {
		label, least = "Least margin kept", s.Chains[i]
	}
	return figure{label, least.Spare().String(), "chain " + least.Name, least.Tone, "chains"}
}

func (s *section) headroom() figure {
	if s.Headroom == nil {
		return figure{"Headroom", "unknown", s.Room(), neutral, "tasks"}
	}
	f := figure{"Headroom", fmt.Sprintf("× %.3f", s.Headroom.Factor), "on all WCETs; the limit is " + s.Limit(), good, "tasks"}
	if s.Headroom.Factor <= 1 {
		f.Tone = warning
	}
	return f
}

func (s *section) cost() figure {
	moved := 0
	for _, core := range s.Cores {
		moved += core.Moved
	}
	return figure{"Moved releases", fmt.Sprint(moved), fmt.Sprintf("a hyperperiod; %s, %s",
		verdict.Count(len(s.System.JLDs), "JLD"), verdict.Count(verdict.Precedences(s.System), "precedence")), neutral, "cores"}
}
