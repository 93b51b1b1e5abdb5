package htmlreport

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// mostOpenLanes keeps a timeline that is open before any click from filling the screen.
const mostOpenLanes = 12

type chainRow struct {
	verdict.Standing
	Tone tone
	Open bool
}

// chainRows puts the least margin first, and opens that chain.
func chainRows(o *verdict.Outcome) []chainRow {
	standings := o.Standings()
	keys := make([]string, len(standings))
	for i, c := range standings {
		keys[i] = natural(c.Name)
	}
	slices.SortStableFunc(standings, func(a, b verdict.Standing) int {
		return cmp.Or(verdict.ByMargin(a, b), cmp.Compare(keys[a.Index], keys[b.Index]))
	})
	rows := make([]chainRow, len(standings))
	for i, c := range standings {
		rows[i] = chainRow{c, good, i == 0 && len(c.Tasks) <= mostOpenLanes}
		switch {
		case c.Spare() < 0 || c.Why != "":
			rows[i].Tone = bad
		case !c.Judged() || !o.Result.Schedulable:
			rows[i].Tone = neutral
		case c.Spare() == 0:
			rows[i].Tone = warning
		}
	}
	return rows
}

// Margin spells out a margin of zero.
func (c chainRow) Margin() string {
	if c.Spare() == 0 && !c.Dropped {
		return "met, with no margin"
	}
	return c.Standing.Margin()
}

// Scale returns the time at the end of the chain's bar.
func (c chainRow) Scale() system.Time { return max(c.Result.Unconstrained, c.Result.Latency, c.Budget) }

type taskRow struct {
	system.Task
	Free     bool
	Response system.Time // zero when the system is not schedulable
	key      string
}

// taskRows keeps the order of the system.
func taskRows(o *verdict.Outcome, l *jobs.Layout) []taskRow {
	rows := make([]taskRow, len(o.System.Tasks))
	for i, t := range o.System.Tasks {
		rows[i] = taskRow{Task: t, Free: l.Free(i), key: natural(t.Name)}
		if o.Result.Responses != nil {
			rows[i].Response = o.Result.Responses[i]
		}
	}
	return rows
}

// Traits lists what sets the task apart from a plain periodic one.
func (t taskRow) Traits() string {
	var traits []string
	add := func(has bool, words ...any) {
		if has {
			traits = append(traits, fmt.Sprint(words...))
		}
	}
	add(t.Offset > 0, "offset ", t.Offset)
	add(t.Sporadic, "sporadic")
	add(t.MaxPeriod > 0, "at least every ", t.MaxPeriod)
	add(t.Free, "free-running")
	add(t.Jitter > 0, "jitter ", t.Jitter)
	add(t.Blocking > 0, "blocking ", t.Blocking)
	add(t.NonPreemptive, "non-preemptive")
	add(t.LET, "LET")
	return strings.Join(traits, ", ")
}

type coreRow struct {
	Name        string
	Jobs, Moved int
	Load        float64 // in percent
	Overload    *verify.Overload
	Overloaded  bool
	// Nearest is the task whose response takes most of its deadline, if they are known.
	Nearest *taskRow
	Open    bool
	lanes   []int
}

// coreRows sorts the cores by name, and opens the one with the most moved releases.
// tasks and drawn are in the order of the system.
func coreRows(o *verdict.Outcome, l *jobs.Layout, tasks []taskRow, drawn []timelineTask) []coreRow {
	rows := make([]coreRow, len(l.Cores))
	for i := range rows {
		row := coreRow{Load: 100 * l.Load(i), Overloaded: l.Overloaded(i), lanes: slices.Concat(l.Cores[i], l.FreeOn[i])}
		core := tasks[row.lanes[0]].Core
		row.Name = cmp.Or(core, "default")
		for _, task := range row.lanes {
			row.Jobs += int(l.Count(task))
			row.Moved += drawn[task].moved
		}
		if v := o.Result.Overload; v != nil && v.Core == core {
			row.Overload, row.Overloaded = v, true
		}
		slices.SortFunc(row.lanes, func(a, b int) int {
			return cmp.Or(cmp.Compare(drawn[b].rank, drawn[a].rank), cmp.Compare(tasks[a].key, tasks[b].key))
		})
		rows[i] = row
	}
	for _, task := range slices.Backward(o.ByResponse()) {
		rows[l.CoreOf[task]].Nearest = new(tasks[task])
	}
	slices.SortStableFunc(rows, func(a, b coreRow) int { return cmp.Compare(natural(a.Name), natural(b.Name)) })
	most := &rows[0]
	for i := range rows {
		if rows[i].Moved > most.Moved {
			most = &rows[i]
		}
	}
	most.Open = most.Moved > 0 && most.Tasks() <= mostOpenLanes
	return rows
}

// Tasks counts those of the core.
func (c coreRow) Tasks() int { return len(c.lanes) }

// Tone warns of a load that prints as 100.0%.
func (c coreRow) Tone() tone {
	switch {
	case c.Overloaded:
		return bad
	case c.Load >= 99.95:
		return warning
	}
	return neutral
}

var digits = regexp.MustCompile(`[0-9]+`)

// natural returns a key by which "t2" sorts before "T10".
func natural(name string) string {
	return digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string {
		number = strings.TrimLeft(number, "0")
		return fmt.Sprintf("%04d%s", len(number), number)
	}) + "\x00" + name
}
