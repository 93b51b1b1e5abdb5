// Package bench repeats the paper's evaluation: it runs synthesis methods on
// suites of use cases, and writes the table and the figures.
//
// Start with [Run] and [Write]. rows.go lists what is compared, suites.go on what,
// and summary.go defines the columns. scales.go has the table for ADAS controllers.
package bench

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// Options are what all rows share.
type Options struct {
	Model *model.Model // nil for the embedded one
	Seed  uint64
	// Timeout is for one row on one use case. Zero leaves each method its fixed effort.
	Timeout  time.Duration
	Progress io.Writer // may be nil
	// Scheduler, unless nil, is the only one in a table by scale.
	Scheduler *system.Scheduler
}

// A Result holds what every row made of one suite.
type Result struct {
	suite string
	runs  []run
	// fixed is set when a use case has fixed priorities.
	fixed bool
	// scales holds the scale of each use case, if the suite's table is by scale.
	scales []int
}

// A run is one row on one suite.
type run struct {
	Row
	cases []useCase
}

type useCase struct {
	status   infer.Status
	time     time.Duration
	timedOut bool
	// worst is the largest latency of a chain, as a multiple of its budget.
	worst float64
	// moved counts the releases that the answer moves. headroom is 0 unless it is valid.
	moved    int64
	headroom float64
	chains   []chain // those that have a budget
}

type chain struct {
	infer.ChainResult
	number, length int
	weight         float64
}

// Run runs each row on each use case of the suite, one use case to a thread. No rows
// stand for those that suit the suite.
func Run(ctx context.Context, suite Suite, rows []Row, o Options) (*Result, error) {
	if len(suite.Systems) == 0 {
		return nil, fmt.Errorf("%s has no use cases", suite.Name)
	}
	if suite.ByScale {
		return runByScale(ctx, suite, rows, o)
	}
	result := &Result{suite: suite.Name}
	result.fixed = slices.ContainsFunc(suite.Systems, func(s *system.System) bool { return s.Scheduler == system.FixedPriority })
	if len(rows) == 0 {
		rows = usualRows(result.fixed)
	}
	bar := progress.New(o.Progress, suite.Name, len(rows)*len(suite.Systems))
	defer bar.Close()
	for _, row := range rows {
		result.runs = append(result.runs, run{Row: row})
	}
	// All rows take their turn on one use case before the next, so that a change in
	// the machine's speed falls on all alike.
	step := 0
	for c, err := range parallel.TryMap(parallel.CountWhile(ctx, len(rows)*len(suite.Systems)), func(i int) (useCase, error) {
		return measure(ctx, suite.Systems[i/len(rows)], rows[i%len(rows)].options, o)
	}) {
		r := &result.runs[step%len(rows)]
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, fmt.Errorf("%s on use case %d of %s: %w", r.Name, len(r.cases)+1, suite.Name, err)
		}
		r.cases = append(r.cases, c)
		step++
		bar.Add(1)
	}
	return result, result.contradiction()
}

func measure(ctx context.Context, s *system.System, opts infer.Options, o Options) (useCase, error) {
	opts.Model, opts.Seed, opts.Timeout = o.Model, o.Seed, o.Timeout
	start := time.Now()
	r, err := infer.Synthesize(ctx, s, opts)
	if err != nil {
		return useCase{}, err
	}
	c := useCase{status: r.Status, time: time.Since(start), moved: r.Moved}
	if r.Kept != nil && len(r.Kept.Dropped) > 0 {
		c.status = infer.Unsolved
	}
	c.timedOut = c.status == infer.Unsolved && o.Timeout > 0 && c.time >= o.Timeout
	c.chains = chainsOf(s, func(i int) infer.ChainResult {
		result := r.Chains[i]
		if r.Check.Enforceable {
			c.worst = max(c.worst, float64(r.Check.Chains[i].Latency)/float64(s.Chains[i].Budget))
		}
		if opts.KeepMost { // The answer lacks the budgets that it misses.
			result.WithinBudget = r.Check.Schedulable && r.Check.Chains[i].Latency <= s.Chains[i].Budget
		}
		return result
	})
	if c.status == infer.Valid {
		headroom, err := verify.FindHeadroom(ctx, r.System)
		if err != nil {
			return c, err
		}
		c.headroom = headroom.Factor
	}
	return c, nil
}

// chainsOf returns the chains of s that have a budget, each with its result.
func chainsOf(s *system.System, result func(chain int) infer.ChainResult) (chains []chain) {
	for i, c := range s.Chains {
		if c.Budget > 0 {
			chains = append(chains, chain{result(i), i + 1, len(c.Tasks), c.Importance()})
		}
	}
	return chains
}

// contradiction finds a use case that one row solves and another proves
// infeasible. No table is worth printing then.
func (r *Result) contradiction() error {
	for i := range r.runs[0].cases {
		said := map[infer.Status]string{}
		for _, run := range r.runs {
			said[run.cases[i].status] = run.Name
		}
		if said[infer.Valid] != "" && said[infer.Infeasible] != "" {
			return fmt.Errorf("use case %d of %s is valid by %s but infeasible by %s: this is a bug in jld",
				i+1, r.suite, said[infer.Valid], said[infer.Infeasible])
		}
	}
	return nil
}
