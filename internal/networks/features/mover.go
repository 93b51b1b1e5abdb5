package features

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// Moves is the feature version whose positions are moves of the search under fixed
// priorities.
const Moves = 3

// A Mover computes feature version 3 for the steps of one search. A step takes
// microseconds, so what it knows of other chains, and its rows for Level 1, are renewed
// only now and then. It is for one goroutine at a time.
type Mover struct {
	t     *releases.Table
	tasks []mobile
	// cores holds each core's tasks in the table, the most urgent first.
	cores [][]*mobile
	loads []float32
	// shares counts the chains that have each link.
	shares map[*releases.Link]int

	rooms []room
	// stale is the table's Work from which the rooms are out of date.
	stale int64
	// traces is scratch, by level and slot. starts holds each level's index of slot 0.
	traces []trace
	starts []int32

	// visits counts the steps for each chain.
	visits []int
	// tries holds, by slot and kind, the moves that were chosen, and now counts them.
	tries []tries
	now   int
	out   network.Chain
}

// tries counts the moves of one kind for one job, and says when the last was chosen.
type tries struct{ count, last int }

// A mobile holds what the inner loops need of a task.
type mobile struct {
	*system.Task
	first, end   int32 // its slots
	period, wcet system.Time
	// phase is its offset within the hyperperiod, and rate the inverse of its period.
	phase    system.Time
	rate     float64
	priority int
	// rank is the share of its core's tasks that are more urgent.
	rank   float32
	chains int
}

const (
	// surveyPause is the search's work between two surveys, for each step that one takes.
	surveyPause = 64
	// chainPause is the number of steps for a chain between two runs of Level 1.
	chainPause = 256
	// forgetAfter is the number of steps after which the tries of a move count anew.
	forgetAfter = 256
)

// Begin starts a step. It reports whether the rows of the step's chain are due for Level 1.
func (x *Mover) Begin(step *fixedsearch.Step) (due bool) {
	if x.t != step.Table {
		x.attach(step.Table)
	}
	if x.stale == 0 || x.t.Work >= x.stale && len(x.t.Changes()) == 0 {
		x.stale = x.t.Work + surveyPause*x.survey(step.Weights)
	}
	x.visits[step.Chain]++
	return x.visits[step.Chain]%chainPause == 1
}

// Chose ends a step with one of its moves.
func (x *Mover) Chose(m *fixedsearch.Move) {
	x.now++
	t := x.triesOf(m)
	if x.now-t.last > forgetAfter {
		t.count = 0
	}
	t.count, t.last = t.count+1, x.now
}

func (x *Mover) triesOf(m *fixedsearch.Move) *tries {
	return &x.tries[int(m.Job.Slot)*moveKinds+int(m.Kind)]
}

func (x *Mover) attach(t *releases.Table) {
	*x = Mover{
		t: t, tasks: make([]mobile, len(t.System.Tasks)), cores: make([][]*mobile, len(t.Cores)), loads: make([]float32, len(t.Cores)),
		shares: map[*releases.Link]int{}, rooms: make([]room, t.Slots()), visits: make([]int, len(t.Chains)),
		tries: make([]tries, t.Slots()*moveKinds),
	}
	first := int32(0)
	for i := range x.tasks {
		task, core := &t.System.Tasks[i], t.CoreOf[i]
		x.tasks[i] = mobile{
			Task: task, first: first, end: first + int32(t.Count(i)), period: task.Period, wcet: task.WCET,
			phase: task.Offset % t.Hyperperiod, rate: 1 / float64(task.Period), priority: task.Priority,
		}
		first, x.loads[core] = x.tasks[i].end, x.loads[core]+ratio(task.WCET, task.Period)
		if !t.Free(i) {
			x.cores[core] = append(x.cores[core], &x.tasks[i])
		}
	}
	for _, tasks := range x.cores {
		slices.SortStableFunc(tasks, func(a, b *mobile) int { return cmp.Compare(b.priority, a.priority) })
		for i, task := range tasks {
			task.rank = ratio(i, len(tasks))
		}
	}
	for _, c := range t.Chains {
		for level, task := range c.Tasks {
			if x.tasks[task].chains++; level > 0 {
				x.shares[c.Links[level-1]]++
			}
		}
	}
}

// unitOf returns the time by which a chain's other times are measured.
func unitOf(c *releases.Chain) system.Time { return max(c.Budget/system.Time(len(c.Tasks)), 4) }

// Chain returns the rows for Level 1 of a chain that has a budget and a task in the table.
// They hold until the next call.
func (x *Mover) Chain(chain int) network.Chain {
	t, c, o := x.t, &x.t.Chains[chain], &x.out
	o.Nodes, o.Edges, o.Reverse = o.Nodes[:0], o.Edges[:0], o.Reverse[:0]
	unit := unitOf(c)
	for level, task := range c.Tasks {
		tk := &x.tasks[task]
		var response, worst, delay system.Time
		tied := 0
		for slot := tk.first; slot < tk.end; slot++ {
			response, worst = response+t.Finish[slot]-t.Release[slot], max(worst, t.Finish[slot]-t.Nominal[slot])
			delay, tied = delay+t.Release[slot]-t.Nominal[slot], tied+int(flag(x.rooms[slot].ties > 0))
		}
		o.Nodes = append(o.Nodes,
			squash(10*tk.wcet, tk.period),
			squash(tk.period, unit),
			ratio(level, max(len(c.Links), 1)),
			tk.rank,
			x.loads[t.CoreOf[task]],
			ratio(response, t.Hyperperiod),
			ratio(worst, tk.RelativeDeadline()),
			ratio(delay, t.Hyperperiod),
			ratio(tied, t.Count(task)),
			squash(tk.chains-1, 4),
			ratio(tk.Jitter, tk.period),
			flag(tk.LET),
			flag(tk.NonPreemptive),
			ratio(c.Late, t.Count(c.Sink())),
			squash(c.Latency-c.Budget, unit),
			squash(len(c.Tasks), 8),
		)
	}
	for _, l := range c.Links {
		p, s := &x.tasks[l.Producer], &x.tasks[l.Consumer]
		var wait, least system.Time = 0, never
		for slot := s.first; slot < s.end; slot++ {
			read := l.Oldest(releases.Job{Slot: slot})
			wait, least = wait+t.Release[slot]-l.Visible(read), min(least, l.Visible(t.Next(read))-t.Release[slot])
		}
		crosses := t.CoreOf[l.Producer] != t.CoreOf[l.Consumer]
		row := [...]float32{
			1,
			squash(s.period-p.period, 2*min(p.period, s.period)),
			flag(p.period == s.period),
			flag(harmonic(p.period, s.period)),
			flag(l.Outranks),
			flag(!crosses && s.priority > p.priority),
			flag(crosses),
			flag(len(l.Through) > 0),
			flag(p == s),
			squash(wait/system.Time(s.end-s.first), unit),
			squash(least, unit),
			squash(x.shares[l]-1, 2),
		}
		o.Edges = append(o.Edges, row[:]...)
		row[0], row[1] = -row[0], -row[1]
		o.Reverse = append(o.Reverse, row[:]...)
	}
	return *o
}
