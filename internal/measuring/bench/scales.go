package bench

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/internal/timing/floor"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// tasksPerScale is the size of an ADAS controller at scale 1.
const tasksPerScale = 100

// A scaleRow is a line of the table by scale.
type scaleRow struct {
	Row
	systems []*system.System
	measure func(context.Context, *system.System) (useCase, error)
}

// runByScale runs one use case at a time, since a search of this size uses every core.
func runByScale(ctx context.Context, suite Suite, rows []Row, o Options) (*Result, error) {
	lines, err := scaleRows(suite, rows, o)
	if err != nil {
		return nil, err
	}
	bar := progress.New(o.Progress, suite.Name, len(suite.Systems))
	defer bar.Close()
	result := &Result{suite: suite.Name, runs: make([]run, len(lines))}
	for i, s := range suite.Systems {
		result.scales = append(result.scales, max((len(s.Tasks)+tasksPerScale/2)/tasksPerScale, 1))
		for row, line := range lines {
			c, err := line.measure(ctx, line.systems[i])
			if ctx.Err() != nil {
				return nil, ctx.Err()
			} else if err != nil {
				return nil, fmt.Errorf("%s on use case %d of %s: %w", line.Name, i+1, suite.Name, err)
			}
			result.runs[row] = run{line.Row, append(result.runs[row].cases, c)}
		}
		bar.Add(1)
	}
	return result, result.overCeiling()
}

// scaleRows returns, for each scheduler, a line with nothing moved and one for each of
// rows that can drop budgets. The last line is the ceiling.
func scaleRows(suite Suite, rows []Row, o Options) (lines []scaleRow, err error) {
	if len(rows) == 0 {
		rows, _ = Rows([]string{"auto"})
	}
	for _, kernel := range []struct {
		scheduler    system.Scheduler
		label, flags string
	}{{system.FixedPriority, "Fixed priorities", "--keep-most"}, {system.EDF, "EDF", "--keep-most --windows"}} {
		if o.Scheduler != nil && *o.Scheduler != kernel.scheduler {
			continue
		}
		systems, err := under(kernel.scheduler, suite)
		if err != nil {
			return nil, err
		}
		name := kernel.scheduler.String() + "-"
		lines = append(lines, scaleRow{Row{Name: name + "unmoved", label: kernel.label + ", nothing moved"}, systems, asItStands})
		for _, row := range rows {
			if opts := row.options; opts.Method == "auto" || opts.Method == "search" {
				opts.KeepMost, opts.Windows = true, kernel.scheduler == system.EDF
				lines = append(lines, scaleRow{
					Row{Name: name + row.Name, label: fmt.Sprintf("%s, %s %s", kernel.label, row.label, kernel.flags)}, systems,
					func(ctx context.Context, s *system.System) (useCase, error) { return measure(ctx, s, opts, o) },
				})
			}
		}
	}
	return append(lines, scaleRow{Row{Name: "ceiling", label: "Not ruled out by their floors"}, suite.Systems, ceiling}), nil
}

// under returns the suite's systems with another scheduler.
func under(scheduler system.Scheduler, suite Suite) (systems []*system.System, err error) {
	for i, s := range suite.Systems {
		changed := *s
		changed.Scheduler = scheduler
		if err := changed.Validate(); err != nil {
			return nil, fmt.Errorf("use case %d of %s cannot run under %v, which --scheduler %v leaves out: %w", i+1, suite.Name, scheduler, s.Scheduler, err)
		}
		systems = append(systems, &changed)
	}
	return systems, nil
}

func asItStands(ctx context.Context, s *system.System) (useCase, error) {
	return measure(ctx, s, infer.Options{Proposer: nothing{}}, Options{})
}

// nothing is the method that moves nothing.
type nothing struct{}

func (nothing) Propose(context.Context, *system.System, infer.Options) (infer.Proposal, error) {
	return infer.Proposal{}, nil
}

func ceiling(ctx context.Context, s *system.System) (useCase, error) {
	floors := floor.OverBudget(ctx, jobs.NewLayout(s))
	return useCase{status: infer.Unsolved, chains: chainsOf(s, func(i int) infer.ChainResult {
		return infer.ChainResult{WithinBudget: floors[i] == 0, Enforceable: true}
	})}, nil
}

// overCeiling finds a budget that one row meets, though its floor rules that out.
func (r *Result) overCeiling() error {
	allowed := r.runs[len(r.runs)-1]
	for _, run := range r.runs {
		for i, c := range run.cases {
			for j, ch := range c.chains {
				if ch.met() && !allowed.cases[i].chains[j].met() {
					return fmt.Errorf("chain %d of use case %d of %s is under its floor by %s: this is a bug in jld", ch.number, i+1, r.suite, run.Name)
				}
			}
		}
	}
	return nil
}

// met reports whether the chain is within its budget in a schedulable system.
func (c chain) met() bool { return c.WithinBudget && c.Enforceable }

func (r *Result) linesByScale() [][]string {
	scales := slices.Compact(slices.Sorted(slices.Values(r.scales)))
	lines := [][]string{{"% of chains within budget, at scale"}}
	for _, scale := range scales {
		lines[0] = append(lines[0], strconv.Itoa(scale))
	}
	lines[0] = append(lines[0], "All", "By weight")
	for _, run := range r.runs {
		met, chains := map[int]int{}, map[int]int{} // by scale, and at 0 of all
		var kept, weight float64
		for i, c := range run.cases {
			for _, ch := range c.chains {
				for _, scale := range []int{0, r.scales[i]} {
					met[scale], chains[scale] = met[scale]+one(ch.met()), chains[scale]+1
				}
				kept, weight = kept+ch.weight*float64(one(ch.met())), weight+ch.weight
			}
		}
		line := []string{run.label}
		for _, scale := range slices.Concat(scales, []int{0}) {
			line = append(line, format("%.1f", percent(met[scale], chains[scale]), "-"))
		}
		lines = append(lines, append(line, format("%.1f", 100*kept/weight, "-")))
	}
	return lines
}
