package audit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/writing/kerneltable"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// plain reports whether s keeps to the paper's task model, but for cores and LET.
func plain(s *system.System) bool {
	return s.Scheduler == system.EDF && len(s.Windows) == 0 &&
		!slices.ContainsFunc(s.Tasks, func(t system.Task) bool { return t.Sporadic || t.Jitter > 0 })
}

// withBudgets returns s with the latencies of a result as its budgets, or with none.
func withBudgets(s *system.System, result *verify.Result) *system.System {
	c := *s
	c.Chains = slices.Clone(s.Chains)
	for i := range c.Chains {
		if c.Chains[i].Budget = 0; result != nil {
			c.Chains[i].Budget = result.Chains[i].Latency
		}
	}
	return &c
}

// checkBounds checks the response times of a schedulable system, and that no latency is
// under its floor.
func checkBounds(s *system.System, w *oracle.Windows, got *verify.Result) error {
	for task, t := range s.Tasks {
		if got.Responses[task] != w.Response(task) {
			return fmt.Errorf("task %q has the response time %v, want %v", t.Name, got.Responses[task], w.Response(task))
		}
	}
	for _, l := range []*jobs.Layout{jobs.NewLayout(s), jobs.NewLayout(&system.System{Tasks: s.Tasks, Chains: s.Chains})} {
		for chain, c := range got.Chains {
			if least := floor.Of(l, chain); least > c.Latency {
				return fmt.Errorf("chain %q has the latency %v, under its floor of %v", s.Chains[chain].Name, c.Latency, least)
			}
		}
	}
	return nil
}

// checkTables plays the exported tables of a schedulable system, with each budget
// set to the chain's latency so that the player holds them to that.
func checkTables(s *system.System, w *oracle.Windows, got *verify.Result, seed uint64) error {
	exact := withBudgets(s, got)
	table, err := verify.Schedule(exact)
	if err != nil {
		return err
	}
	split := s.Scheduler == system.EDF && slices.ContainsFunc(s.Tasks, func(t system.Task) bool { return t.LET || t.Core != s.Tasks[0].Core })
	for _, j := range table {
		r, d := w.Of(oracle.Job{Task: j.Task, Number: j.Number})
		if j.Release < r || j.Deadline > d || !split && (j.Release != r || j.Deadline != d) {
			return fmt.Errorf("the table has %+v, whose window is %v to %v", j, r, d)
		}
	}
	// The player holds a free-running task to its deadline, so that stands for its response time.
	exact.Tasks = slices.Clone(s.Tasks)
	for task, free := range s.FreeRunning() {
		if free {
			exact.Tasks[task].Deadline = got.Responses[task]
		}
	}
	for _, e := range []oracle.Execution{oracle.AtWCET, oracle.Uniform, oracle.Extreme} {
		if _, err := oracle.Play(exact, table, e, seed); err != nil {
			return fmt.Errorf("playing the table %v: %w", table, err)
		}
	}
	if !plain(s) || slices.ContainsFunc(s.Chains, func(c system.Chain) bool { return c.FromRelease || c.Kind == system.ReducedReaction }) {
		return nil
	}
	paper, err := kerneltable.New(exact, kerneltable.Paper)
	if err != nil {
		return err
	}
	if _, err := oracle.Play(exact, paper.Jobs, oracle.AtWCET, seed); err != nil {
		return fmt.Errorf("playing the paper's table %v: %w", paper.Jobs, err)
	}
	return nil
}

// Headroom checks the headroom of a valid system: with its table stored, the oracle finds
// it valid at that factor, and not at the next.
func Headroom(s *system.System) error {
	h, err := verify.FindHeadroom(context.Background(), s)
	if err != nil {
		return err
	}
	pinned, err := verify.Pin(context.Background(), s, 0)
	if err != nil {
		return err
	}
	factor := int64(math.Round(h.Factor * 1000))
	for _, f := range []int64{factor, factor + 1} {
		longer := jobs.ScaleWCETs(s.WithWindows(pinned), f)
		if s.Scheduler == system.EDF {
			// The windows keep the precedences and latencies whatever the WCETs, and must not
			// be tightened again.
			longer.JLDs, longer.Chains = nil, nil
		}
		if v := oracle.Check(longer); v.Holds() != (f == factor) {
			return fmt.Errorf("the headroom is %+v, but at %d thousandths the oracle says %+v", *h, f, v)
		}
	}
	if blamed := []int{h.Task, h.Chain, h.JLD}; len(slices.DeleteFunc(blamed, func(i int) bool { return i < 0 })) != 1 {
		return fmt.Errorf("the headroom %+v does not name one limit", *h)
	}
	return nil
}
