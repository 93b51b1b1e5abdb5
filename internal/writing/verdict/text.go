package verdict

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// writeText puts the verdict last, where it stays on the screen.
func writeText(b *bytes.Buffer, o *Outcome) {
	s := o.System
	fmt.Fprintf(b, "%s: %s, %s, hyperperiod %v\n", name(cmp.Or(s.Name, "system")),
		Count(len(s.Tasks), "task"), Count(len(s.Chains), "chain"), s.Hyperperiod())
	writeChains(b, s, o.Result.Chains)
	for i, c := range o.Result.Chains {
		if !c.WithinBudget {
			writeWorstPath(b, s, s.Chains[i], c)
		}
	}
	writeJLDs(b, o)
	b.WriteByte('\n')
	for _, note := range o.Notes {
		fmt.Fprintf(b, "note: %s\n", note)
	}
	fmt.Fprintf(b, "%s: %s\n", o.Status, o.Explanation())
	if v := o.Result.Overload; v != nil && !strings.Contains(o.Reason, v.String()) {
		fmt.Fprintf(b, "  %v\n", v)
	}
}

// Explanation returns the reason, or what a valid outcome promises.
func (o *Outcome) Explanation() string {
	if o.Status != Valid {
		return o.Reason
	}
	if o.Relaxed {
		return "WITH RELAXED BUDGETS ONLY; every chain is within its raised budget, and EDF meets every deadline"
	}
	for _, c := range o.System.Chains {
		if c.Budget > 0 {
			return "every chain is within its budget, and EDF meets every deadline"
		}
	}
	return "EDF meets every deadline, and no chain has a budget"
}

func writeChains(b *bytes.Buffer, s *system.System, results []verify.Chain) {
	if len(results) == 0 {
		return
	}
	rows := [][]string{{"chain", "kind", "without JLDs", "with JLDs", "budget", ""}}
	for i, r := range results {
		c := s.Chains[i]
		after, budget := "-", "-"
		if len(s.JLDs) > 0 {
			after = r.Latency.String()
		}
		if c.Budget > 0 {
			budget = c.Budget.String()
		}
		rows = append(rows, []string{name(c.Name), c.Kind.String(), r.Unconstrained.String(), after, budget, Margin(c, r)})
	}
	b.WriteByte('\n')
	writeTable(b, "llrrrl", rows)
}

// Margin says how a chain's latency stands to its budget, as in "over by 2 ms".
func Margin(c system.Chain, r verify.Chain) string {
	switch {
	case c.Budget == 0:
		return "no budget"
	case r.Latency > c.Budget:
		return fmt.Sprintf("over by %v", r.Latency-c.Budget)
	case r.Latency == c.Budget:
		return "ok"
	}
	return fmt.Sprintf("ok, %v to spare", c.Budget-r.Latency)
}

func writeWorstPath(b *bytes.Buffer, s *system.System, c system.Chain, r verify.Chain) {
	start := r.WorstPath[0].Release
	fmt.Fprintf(b, "\nWorst path of %s, from %v to %v", name(c.Name), start, start+r.Latency)
	if c.Kind == system.Reaction {
		sink := r.WorstPath[len(r.WorstPath)-1]
		fmt.Fprintf(b, " (the deadline of %s job %d)", name(s.Tasks[sink.Task].Name), sink.Number+1)
	}
	b.WriteString(":\n")
	rows := [][]string{{"task", "job", "release", "deadline"}}
	for _, j := range r.WorstPath {
		rows = append(rows, []string{name(s.Tasks[j.Task].Name), fmt.Sprint(j.Number), j.Release.String(), j.Deadline.String()})
	}
	writeTable(b, "lrrr", rows)
}

func writeJLDs(b *bytes.Buffer, o *Outcome) {
	s := o.System
	if len(s.JLDs) == 0 {
		return
	}
	fmt.Fprintf(b, "\n%s, %s a hyperperiod", Count(len(s.JLDs), "JLD"), Count(Precedences(s), "precedence"))
	if o.Method != "" {
		fmt.Fprintf(b, " (method %s)", o.Method)
	}
	b.WriteString(":\n")
	var rows [][]string
	for _, j := range s.JLDs {
		rows = append(rows, []string{
			name(s.Tasks[j.Pred].Name), fmt.Sprint("job ", j.PredJob), "before",
			name(s.Tasks[j.Succ].Name), fmt.Sprint("job ", j.SuccJob), fmt.Sprint("every ", j.Hyperperiod),
		})
	}
	writeTable(b, "llllll", rows)
}

// writeTable aligns each column as its letter in align says, 'l' or 'r'.
// text/tabwriter can only align all columns alike.
func writeTable(b *bytes.Buffer, align string, rows [][]string) {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			width := widths[i]
			if align[i] == 'l' {
				width = -width
			}
			fmt.Fprintf(&line, "  %*s", width, cell)
		}
		b.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
}

// name quotes a name that would break a line or steer the terminal.
func name(s string) string {
	if s == "" || strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(s)
	}
	return s
}
