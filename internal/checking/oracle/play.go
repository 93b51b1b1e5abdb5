package oracle

import (
	"fmt"
	"math/rand/v2"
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

// Play runs a table from time 0 as a kernel would: each core under the system's
// scheduler, with random jitter, arrivals, blocking and ties, and no
// synchronization at all. A job reads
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
		playCore(s.Scheduler, jobs, rng)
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
	for task, free := range s.FreeRunning() {
		t := s.Tasks[task]
		want := s.Hyperperiod() / t.Period
		if free {
			want = 0
		}
		if len(rows[task]) != int(want) {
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
	end := start + fill + 2*h
	for task, t := range s.Tasks {
		for shift := system.Time(0); len(rows[task]) > 0 && shift < end; shift += h {
			for _, row := range rows[task] {
				if nominal := t.Offset + system.Time(row.Number-1)*t.Period; row.Release+shift < end {
					runs[task] = append(runs[task], newRun(s, task, nominal+shift, row.Release+shift, row.Deadline+shift, e, rng))
				}
			}
		}
		gap := max(t.Period, t.MaxPeriod)
		for at := within(0, gap, rng); len(rows[task]) == 0 && at < end; at += within(t.Period, gap, rng) {
			runs[task] = append(runs[task], newRun(s, task, at, at, at+t.RelativeDeadline(), e, rng))
		}
	}
	return runs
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
	for i := range sinks {
		root, output := source(c, runs, i), i
		if c.Kind != system.Age {
			// A change just after root read is not in this output, so it waits at
			// least for the next.
			output++
		}
		if c.Kind == system.ReducedReaction && root >= 0 {
			root++
		}
		if roots := runs[c.Tasks[0]]; root < 0 || root == len(roots) || output == len(sinks) {
			continue
		} else if c.FromRelease {
			worst = max(worst, sinks[output].write-roots[root].nominal)
		} else {
			worst = max(worst, sinks[output].write-roots[root].read)
		}
	}
	return worst
}

// source returns the job of the first task of c whose data job j of its last task read.
// It returns -1 while the chain is still filling, and where the played jobs run out.
func source(c system.Chain, runs [][]*run, j int) int {
	for place := len(c.Tasks) - 1; place > 0; place-- {
		producers, read := runs[c.Tasks[place-1]], runs[c.Tasks[place]][j].read
		written := sort.Search(len(producers), func(i int) bool { return producers[i].write > read })
		if written == 0 || written == len(producers) {
			return -1
		}
		j = written - 1
	}
	return j
}
