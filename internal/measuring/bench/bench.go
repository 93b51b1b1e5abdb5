// Package bench repeats the paper's evaluation: it runs synthesis methods on
// suites of use cases, and writes the table and the figures.
//
// Start with [Run] and [Write]. rows.go lists what is compared, suites.go on what,
// and summary.go defines the columns.
package bench

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// Options are what all rows share.
type Options struct {
	Model *model.Model // nil for the embedded one
	Seed  uint64
	// Timeout is for one row on one use case. Zero leaves each method its fixed effort.
	Timeout  time.Duration
	Progress io.Writer // may be nil
}

// A Result holds what every row made of one suite.
type Result struct {
	suite string
	runs  []run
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
	worst  float64
	chains []chain // those that have a budget
}

type chain struct {
	infer.ChainResult
	number, length int
}

// Run runs each row on each use case of the suite, one use case to a thread.
func Run(ctx context.Context, suite Suite, rows []Row, o Options) (*Result, error) {
	if len(suite.Systems) == 0 {
		return nil, fmt.Errorf("%s has no use cases", suite.Name)
	}
	bar := progress.New(o.Progress, suite.Name, len(rows)*len(suite.Systems))
	defer bar.Close()
	result := &Result{suite: suite.Name}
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
	c := useCase{status: r.Status, time: time.Since(start)}
	c.timedOut = r.Status == infer.Unsolved && o.Timeout > 0 && c.time >= o.Timeout
	for i, ch := range s.Chains {
		if ch.Budget == 0 {
			continue
		}
		c.chains = append(c.chains, chain{r.Chains[i], i + 1, len(ch.Tasks)})
		if r.Check.Enforceable {
			c.worst = max(c.worst, float64(r.Check.Chains[i].Latency)/float64(ch.Budget))
		}
	}
	return c, nil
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
