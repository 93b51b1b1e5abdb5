package features

import (
	"math"
	"sort"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// A corridor belongs to a sink job that is over budget. To bring it within budget,
// data from a late enough root must reach it. Passing that data on as soon as the
// windows allow, and as late, bounds the job that carries it at each level.
// A gate is those bounds at one level.
type gate struct {
	// current is the job on the sink's oldest path now.
	current int64
	// first is the earliest job that can carry the data, and finish its earliest finish.
	first  int64
	finish system.Time
	// last is the latest such job, and start its latest start.
	last  int64
	start system.Time
}

// corridors holds those of one chain, in order of time.
type corridors struct {
	gates []gate // one for each level, corridor after corridor
	// wanted holds the earliest start that each corridor's root may have.
	wanted []system.Time
	levels int
	// margin is the budget less the least latency that the windows still allow.
	margin system.Time
	// late counts the sink jobs over budget.
	late int
}

func (c *corridors) gate(corridor, level int) *gate { return &c.gates[corridor*c.levels+level] }

// find computes the corridors of a chain. Of consecutive sink jobs that want the
// same root, only the first gets one: what serves it serves the others.
func (c *corridors) find(st *state.State, chain int) {
	spec := &st.System.Chains[chain]
	*c = corridors{gates: c.gates[:0], wanted: c.wanted[:0], levels: len(spec.Tasks), margin: spec.Budget}
	latencies := st.SinkLatencies(chain)
	wantedBy := func(sink int64) (root int64, release system.Time) {
		release = st.End(chain, sink) - spec.Budget
		if root = st.IndexAt(spec.Tasks[0], release) - st.Route(chain).RootAhead; st.Start(chain, root) < release {
			root++
		}
		return root, release
	}
	previous, _ := wantedBy(-1)
	if latencies[len(latencies)-1] <= spec.Budget {
		previous = math.MinInt64
	}
	for sink, latency := range latencies {
		if latency <= spec.Budget {
			continue
		}
		c.late++
		if root, release := wantedBy(int64(sink)); root != previous {
			c.add(st, chain, root, int64(sink), release)
			previous = root
		}
	}
}

// add appends the corridor from a root to a sink job.
func (c *corridors) add(st *state.State, chain int, root, sink int64, wanted system.Time) {
	tasks := st.System.Chains[chain].Tasks
	c.wanted = append(c.wanted, wanted)
	c.gates = resize(c.gates, len(c.wanted)*c.levels)
	gates := c.gates[len(c.gates)-c.levels:]

	ready, _ := st.Window(tasks[0], root)
	for i, task := range tasks {
		wcet := st.System.Tasks[task].WCET
		first := st.IndexAt(task, ready)
		r, d := st.Window(task, first)
		if d < ready+wcet {
			first++
			r, _ = st.Window(task, first)
		}
		ready = max(ready, r) + wcet
		gates[i].first, gates[i].finish = first, ready
	}

	_, due := st.Window(tasks[len(tasks)-1], sink)
	for i, current := len(tasks)-1, sink; i >= 0; i-- {
		wcet := st.System.Tasks[tasks[i]].WCET
		last := st.IndexAt(tasks[i], due-wcet)
		r, d := st.Window(tasks[i], last)
		if r+wcet > due {
			last--
			_, d = st.Window(tasks[i], last)
		}
		due = min(due, d) - wcet
		gates[i].current, gates[i].last, gates[i].start = current, last, due
		if i > 0 {
			current = st.Oldest(tasks[i-1], tasks[i], current)
		}
	}
	c.margin = min(c.margin, st.Start(chain, gates[0].last)-wanted)
}

// after returns the first corridor, and the hyperperiods to move it by, whose
// oldest path has the given job of a level or a later one. There must be a
// corridor. count is the level's number of jobs in a hyperperiod.
func (c *corridors) after(level int, index, count int64) (corridor int, laps int64) {
	laps = arith.FloorDiv(index-c.gate(0, level).current-1, count)
	corridor = sort.Search(len(c.wanted), func(k int) bool { return c.gate(k, level).current+laps*count >= index })
	if corridor == len(c.wanted) {
		return 0, laps + 1
	}
	return corridor, laps
}

// A need is what corridors ask of a job that they cannot do without: that it can
// still start by start, and still finish as late as finish.
type need struct{ start, finish system.Time }

// never is further off than any window, and leaves room for sums.
const never = math.MaxInt64 / 2

// needs holds the needs of the jobs of some tasks.
type needs struct {
	byTask [][]need // empty for the other tasks
	tasks  []int
}

// reset forgets every need, and from now on records those of the given tasks.
func (n *needs) reset(st *state.State, tasks []int) {
	n.byTask = resize(n.byTask, len(st.System.Tasks))
	for _, task := range n.tasks {
		n.byTask[task] = n.byTask[task][:0]
	}
	n.tasks = tasks
	for _, task := range tasks {
		n.byTask[task] = resize(n.byTask[task], int(st.Count(task)))
		for i := range n.byTask[task] {
			n.byTask[task][i] = need{never, -never}
		}
	}
}

// add records the needs of the corridors of a chain through tasks.
func (n *needs) add(st *state.State, c *corridors, tasks []int) {
	for i, g := range c.gates {
		task := tasks[i%c.levels]
		if g.first != g.last || len(n.byTask[task]) == 0 {
			continue
		}
		laps, index := arith.DivMod(g.first, st.Count(task))
		shift, at := system.Time(laps)*st.Hyperperiod, &n.byTask[task][index]
		at.start, at.finish = min(at.start, g.start-shift), max(at.finish, g.finish-shift)
	}
}

// of returns the need of a job.
func (n *needs) of(st *state.State, task int, index int64) need {
	laps, index := arith.DivMod(index, st.Count(task))
	shift, at := system.Time(laps)*st.Hyperperiod, n.byTask[task][index]
	return need{at.start + shift, at.finish + shift}
}

// Margin returns a chain's budget less the least latency that its windows allow at
// the sink jobs over budget. Below 0, no JLD on the chain's own edges can meet it.
func Margin(st *state.State, chain int) system.Time {
	var c corridors
	c.find(st, chain)
	return c.margin
}
