package verdict

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// Unless all is asked for, a list longer than these is cut.
const (
	mostChains    = 20 // then only the following, and every chain with a reason:
	worstMisses   = 10
	leastMargins  = 5
	mostPathLines = 40 // of all worst paths together
	mostTasks     = 20 // then only leastMargins
	mostEntries   = 30 // JLDs or windows; then only their count
	mostNames     = 8
)

// A text writes one outcome for a person.
type text struct {
	*bytes.Buffer
	*Outcome
	all bool
}

func (t text) printf(format string, args ...any) { fmt.Fprintf(t.Buffer, format, args...) }

// write puts the verdict last, where it stays on the screen.
func (t text) write() {
	t.printf("%s\n", summary(t.System))
	if names := freeRunning(t.System); len(names) > 0 {
		t.printf("free-running, with no rows in the table: %s\n", some(names, t.limit(mostNames)))
	}
	shown := t.chains()
	t.worstPaths(shown)
	t.responses()
	t.jlds()
	t.windows()
	t.printf("\n")
	if t.Status == Valid {
		t.printf("headroom: %s\n", t.Room())
	}
	for _, note := range t.Notes {
		t.printf("note: %s\n", note)
	}
	t.printf("%s: %s\n", t.Status, t.Explanation())
	if v := t.Result.Overload; v != nil && !strings.Contains(t.Reason, v.String()) {
		t.printf("  %v\n", v)
	}
}

// limit returns n, or no limit if all is asked for.
func (t text) limit(n int) int {
	if t.all {
		return 1 << 30
	}
	return n
}

// chains writes the table of chains, and returns those that it shows.
func (t text) chains() []Standing {
	list := t.Standings()
	if len(list) == 0 || t.Result.Chains == nil && len(t.claims) == 0 {
		return nil
	}
	var rest string
	if len(list) > mostChains {
		slices.SortStableFunc(list, ByMargin)
		if !t.all {
			list, rest = foremost(list)
		}
	}
	before, after := Columns(t.System)
	rows := [][]string{{"chain", "kind", before, after, "budget", "", ""}}
	for _, c := range list {
		row := []string{name(c.Name), Kind(c.Chain), "-", "-", orDash(c.Budget), "", c.Margin()}
		if c.Result != nil {
			row[2] = c.Result.Unconstrained.String()
			if len(t.System.JLDs)+len(t.System.Windows) > 0 {
				row[3] = c.Result.Latency.String()
			}
		}
		if c.Raised > 0 {
			rows[0][5], row[5] = "raised to", c.Raised.String()
		}
		if c.Why != "" {
			row[6] += "; " + c.Why
		}
		rows = append(rows, row)
	}
	t.printf("\n")
	writeTable(t.Buffer, "llrrrrl", rows)
	t.printf("%s", rest)
	return list
}

// foremost picks the chains that matter most from a list by margin, and counts the rest
// in a line.
func foremost(list []Standing) (shown []Standing, rest string) {
	groups := []struct {
		words      string
		room, left int
	}{{"over budget", worstMisses, 0}, {"within budget", leastMargins, 0}, {"with no budget or latency", 0, 0}}
	if !list[0].Judged() {
		groups[2].room = leastMargins
	}
	for _, c := range list {
		group := &groups[2]
		if c.Spare() < 0 {
			group = &groups[0]
		} else if c.Judged() {
			group = &groups[1]
		}
		switch {
		case c.Why != "":
			shown = append(shown, c)
		case group.room > 0:
			shown, group.room = append(shown, c), group.room-1
		default:
			group.left++
		}
	}
	var parts []string
	for _, group := range groups {
		if group.left > 0 {
			parts = append(parts, fmt.Sprintf("%d more %s", group.left, group.words))
		}
	}
	if len(parts) > 0 {
		rest = fmt.Sprintf("  and %s; --all lists them\n", strings.Join(parts, ", "))
	}
	return shown, rest
}

// worstPaths writes those of the chains that make the system not valid, while they fit.
func (t text) worstPaths(shown []Standing) {
	room, left := t.limit(mostPathLines), false
	for _, c := range shown {
		if c.Result == nil || c.Result.WithinBudget {
			continue
		}
		if room -= len(c.Result.WorstPath) + 3; room >= 0 {
			t.worstPath(c)
		} else {
			left = true
		}
	}
	if left {
		t.printf("\n--all shows the worst path of every chain that is over its budget.\n")
	}
}

func (t text) worstPath(c Standing) {
	path, end := c.Result.WorstPath, WordsFor(t.System).End
	root, sink := path[0], path[len(path)-1]
	after := func(j verify.Job) string {
		task := name(t.System.Tasks[j.Task].Name)
		if j.Number > 0 {
			return fmt.Sprintf("%s job %d", task, j.Number+1)
		}
		return "the next job of " + task
	}
	start := root.Release
	if c.FromRelease && root.Number > 0 {
		start = nominal(t.System, root.Task, root.Number)
	}
	t.printf("\nWorst path of %s, ", name(c.Name))
	switch c.Kind {
	case system.Age:
		t.printf("from %v to %v:\n", start, start+c.Result.Latency)
	case system.Reaction:
		t.printf("from %v to %v (the %s of %s):\n", start, start+c.Result.Latency, end, after(sink))
	case system.ReducedReaction:
		t.printf("from the release of %s to the %s of %s:\n", after(root), end, after(sink))
	}
	rows := [][]string{{"task", "job", "release", end}}
	for _, j := range path {
		job := "any"
		if j.Number > 0 {
			job = fmt.Sprint(j.Number)
		}
		rows = append(rows, []string{name(t.System.Tasks[j.Task].Name), job, j.Release.String(), j.Deadline.String()})
	}
	writeTable(t.Buffer, "lrrr", rows)
}

func orDash(t system.Time) string {
	if t == 0 {
		return "-"
	}
	return t.String()
}
