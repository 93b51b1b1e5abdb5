package oracle

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/jldsynth/jldsynth/system"
)

// A Row is one job of an exported table. The verifier's jobs have this shape.
type Row = struct {
	Task              int
	Number            int64
	Release, Deadline system.Time
}

// Execution chooses how long a played job runs.
type Execution int

// The choices of execution time.
const (
	AtWCET  Execution = iota // always the WCET
	Uniform                  // anything from 1 ns to the WCET
	Extreme                  // 1 ns or the WCET
)

func (e Execution) draw(wcet system.Time, rng *rand.Rand) system.Time {
	switch {
	case e == Uniform:
		return 1 + system.Time(rng.Int64N(int64(wcet)))
	case e == Extreme && rng.IntN(2) == 0:
		return 1
	}
	return wcet
}

// A run is one played job.
type run struct {
	release, deadline, left system.Time
	read, write             system.Time
	started                 bool
}

// Play runs a table from time 0 as a kernel would: each core under preemptive
// EDF with ties broken at random, and no synchronization at all. A job reads
// when it starts and writes when it finishes, or under LET at the two ends of
// its row.
//
// Play returns the greatest latency that it saw on each chain. Its error names
// a bad row, or a deadline, precedence or budget that was missed.
func Play[R ~Row](s *system.System, table []R, e Execution, seed uint64) ([]system.Time, error) {
	rows := make([][]Row, len(s.Tasks))
	for _, row := range table {
		rows[Row(row).Task] = append(rows[Row(row).Task], Row(row))
	}
	if err := checkRows(s, rows); err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	runs := unroll(s, rows, e, rng)
	for _, tasks := range cores(s) {
		var jobs []*run
		for _, task := range tasks {
			jobs = append(jobs, runs[task]...)
		}
		playEDF(jobs, rng)
	}
	for task, t := range s.Tasks {
		for i, j := range runs[task] {
			if j.write > j.deadline {
				return nil, fmt.Errorf("job %d of %q finished at %v, after its deadline %v", i+1, t.Name, j.write, j.deadline)
			}
			if t.LET {
				j.read, j.write = j.release, j.deadline
			}
		}
	}
	if err := checkOrder(s, runs); err != nil {
		return nil, err
	}
	latencies := make([]system.Time, len(s.Chains))
	for i, c := range s.Chains {
		if latencies[i] = observe(c, runs); c.Budget != 0 && latencies[i] > c.Budget {
			return nil, fmt.Errorf("chain %q took %v, over its budget of %v", c.Name, latencies[i], c.Budget)
		}
	}
	return latencies, nil
}

// checkRows checks that each job of a hyperperiod has its row, in order, inside
// the job's own release and deadline.
func checkRows(s *system.System, rows [][]Row) error {
	for task, t := range s.Tasks {
		if want := s.Hyperperiod() / t.Period; len(rows[task]) != int(want) {
			return fmt.Errorf("task %q has %d rows for %d jobs", t.Name, len(rows[task]), want)
		}
		for i, row := range rows[task] {
			release := t.Offset + system.Time(i)*t.Period
			if row.Number != int64(i+1) || row.Release < release || row.Deadline > release+t.RelativeDeadline() {
				return fmt.Errorf("row %+v does not fit job %d of %q", row, i+1, t.Name)
			}
		}
	}
	return nil
}

// unroll repeats the table until every task has started, every chain has filled,
// and two more hyperperiods have passed.
func unroll(s *system.System, rows [][]Row, e Execution, rng *rand.Rand) [][]*run {
	var start, fill system.Time
	for _, t := range s.Tasks {
		start = max(start, t.Offset)
	}
	for _, c := range s.Chains {
		fill = max(fill, longest(s, c))
	}
	h := s.Hyperperiod()
	runs := make([][]*run, len(s.Tasks))
	for end, shift := start+fill+2*h, system.Time(0); shift < end; shift += h {
		for task, t := range s.Tasks {
			for _, row := range rows[task] {
				if row.Release+shift < end {
					runs[task] = append(runs[task], &run{release: row.Release + shift, deadline: row.Deadline + shift, left: e.draw(t.WCET, rng)})
				}
			}
		}
	}
	return runs
}

// playEDF runs the jobs of one core, and notes when each starts and finishes.
func playEDF(waiting []*run, rng *rand.Rand) {
	slices.SortStableFunc(waiting, func(a, b *run) int { return cmp.Compare(a.release, b.release) })
	var ready []*run
	for now := system.Time(0); len(waiting)+len(ready) > 0; {
		if len(ready) == 0 {
			now = max(now, waiting[0].release)
		}
		for len(waiting) > 0 && waiting[0].release <= now {
			ready, waiting = append(ready, waiting[0]), waiting[1:]
		}
		rng.Shuffle(len(ready), func(i, j int) { ready[i], ready[j] = ready[j], ready[i] })
		j := slices.MinFunc(ready, func(a, b *run) int { return cmp.Compare(a.deadline, b.deadline) })
		if !j.started {
			j.started, j.read = true, now
		}
		step := j.left
		if len(waiting) > 0 {
			step = min(step, waiting[0].release-now)
		}
		if now, j.left = now+step, j.left-step; j.left == 0 {
			j.write = now
			ready = slices.DeleteFunc(ready, func(x *run) bool { return x == j })
		}
	}
}

// checkOrder checks every precedence whose two jobs were played.
func checkOrder(s *system.System, runs [][]*run) error {
	for _, j := range s.JLDs {
		step := int64(j.Hyperperiod / s.Tasks[j.Succ].Period)
		for n := ceil(1-j.SuccJob, step); j.SuccJob+n*step <= int64(len(runs[j.Succ])); n++ {
			p := nth(s, j, n)
			if p.pred.Number < 1 || p.pred.Number > int64(len(runs[j.Pred])) {
				continue
			}
			if a, b := runs[j.Pred][p.pred.Number-1], runs[j.Succ][p.succ.Number-1]; a.write > b.read {
				return fmt.Errorf("job %d of %q read at %v, before job %d of %q wrote at %v",
					p.succ.Number, s.Tasks[j.Succ].Name, b.read, p.pred.Number, s.Tasks[j.Pred].Name, a.write)
			}
		}
	}
	return nil
}

// observe returns the greatest latency of c in a played schedule.
func observe(c system.Chain, runs [][]*run) (worst system.Time) {
	sinks := runs[c.Tasks[len(c.Tasks)-1]]
	for i, sink := range sinks {
		root := source(c, runs, sink)
		switch {
		case root == nil:
		case c.Kind == system.Age:
			worst = max(worst, sink.write-root.read)
		case i+1 < len(sinks):
			// A change just after root read is not in this output, so it waits at
			// least for the next.
			worst = max(worst, sinks[i+1].write-root.read)
		}
	}
	return worst
}

// source returns the job of the first task of c whose data sink read. It returns
// nil while the chain is still filling, and where the played jobs run out.
func source(c system.Chain, runs [][]*run, j *run) *run {
	for _, task := range slices.Backward(c.Tasks[:len(c.Tasks)-1]) {
		written := sort.Search(len(runs[task]), func(i int) bool { return runs[task][i].write > j.read })
		if written == 0 || written == len(runs[task]) {
			return nil
		}
		j = runs[task][written-1]
	}
	return j
}
