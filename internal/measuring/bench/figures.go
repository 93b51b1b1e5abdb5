package bench

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

var pale = color.RGBA{0xbf, 0xdc, 0xf0, 0xff}

func (r Row) line(points ...plotter.XY) *plotter.Line { return line(r.colour, 1.6, r.dash, points...) }

func legendOf(runs []run) (keys []key) {
	for _, r := range runs {
		keys = append(keys, key{r.label, r.line()})
	}
	return keys
}

// distinctRuns returns one run of each row, for a legend.
func distinctRuns(results []*Result) (runs []run) {
	for _, result := range results {
		for _, r := range result.runs {
			if !slices.ContainsFunc(runs, func(known run) bool { return known.Name == r.Name }) {
				runs = append(runs, r)
			}
		}
	}
	return runs
}

// halves splits a result into the paper's rows and ours, since the lines of all
// would hide each other. It leaves out a half with no rows.
func halves(result *Result) []*Result {
	paper, ours := &Result{suite: result.suite + ": the paper's methods"}, &Result{suite: result.suite + ": ours"}
	for _, r := range result.runs {
		if r.inPaper() {
			paper.runs = append(paper.runs, r)
		} else {
			ours.runs = append(ours.runs, r)
		}
	}
	if paper.runs == nil || ours.runs == nil {
		return []*Result{result}
	}
	return []*Result{paper, ours}
}

// lineFigure returns a figure with a line in the legend for each row, for panels of [halves].
func lineFigure(title string, results []*Result) figure {
	return figure{title: title, legend: legendOf(distinctRuns(results)), paired: len(halves(results[0])) == 2}
}

func drawSuccess(w io.Writer, results []*Result) error {
	f := figure{title: "Success rates", legend: []key{
		{"use cases valid (the number)", line(sky, 9, solid)},
		{"use cases proven infeasible", line(purple, 9, solid)},
		{"chains within budget", marks(black, draw.RingGlyph{}, 3.5)},
		{"... and enforceable", marks(black, draw.CircleGlyph{}, 1.8)},
	}}
	for _, result := range results {
		p := f.addPanel(result.suite, "%", "")
		for i, r := range result.runs {
			s, y := r.summary(), -float64(i)
			valid := percent(s.valid, s.cases)
			p.Add(span(purple, 9, valid, percent(s.decided, s.cases), y), span(sky, 9, 0, valid, y))
			if s.chains > 0 {
				p.Add(marks(black, draw.RingGlyph{}, 3.5, plotter.XY{X: percent(s.within, s.chains), Y: y}),
					marks(black, draw.CircleGlyph{}, 1.8, plotter.XY{X: percent(s.enforceable, s.chains), Y: y}))
			}
			p.Add(note(plotter.XY{X: 101, Y: y}, fmt.Sprintf("%.1f", valid)))
		}
		setPercent(&p.X)
		setRows(p, result.runs)
	}
	return f.writePNG(w)
}

func drawTimes(w io.Writer, results []*Result) error {
	f := lineFigure("Time for a use case, verification included", results)
	for _, result := range results {
		var all []float64
		for _, r := range result.runs {
			all = append(all, r.milliseconds()...)
		}
		for _, half := range halves(result) {
			p := f.addPanel(half.suite, "time (ms)", "use cases finished (%)")
			for _, r := range half.runs {
				p.Add(r.line(cumulative(r.milliseconds(), len(r.cases))...))
			}
			p.X.Min, p.X.Max = slices.Min(all), slices.Max(all)
			setLog(&p.X)
			setPercent(&p.Y)
		}
	}
	return f.writePNG(w)
}

// cumulative returns the staircase of how many of total have at most each value, in percent.
func cumulative(sorted []float64, total int) (steps plotter.XYs) {
	below := 0
	for i, x := range sorted {
		if i+1 == len(sorted) || sorted[i+1] > x {
			steps = append(steps, plotter.XY{X: x, Y: percent(below, total)}, plotter.XY{X: x, Y: percent(i+1, total)})
			below = i + 1
		}
	}
	return steps
}

// lengthBins are the paper's, by their longest chain.
var lengthBins = []struct {
	label   string
	longest int
}{{"up to 5", 5}, {"6-8", 8}, {"9-12", 12}, {"13+", math.MaxInt}}

func drawChainLengths(w io.Writer, results []*Result) error {
	f := lineFigure("Success by chain length", results)
	var panels []*Result
	for _, result := range results {
		panels = append(panels, halves(result)...)
	}
	for _, result := range panels {
		p := f.addPanel(result.suite, "tasks in the chain (number of chains)", "chains within budget (%)")
		ticks := make(plot.ConstantTicks, len(lengthBins))
		for _, r := range result.runs {
			var points plotter.XYs
			shortest := 0
			for i, bin := range lengthBins {
				within, total := r.withinBudget(shortest, bin.longest)
				if total > 0 {
					points = append(points, plotter.XY{X: float64(i), Y: percent(within, total)})
				}
				ticks[i], shortest = plot.Tick{Value: float64(i), Label: fmt.Sprintf("%s (%d)", bin.label, total)}, bin.longest
			}
			p.Add(r.line(points...), marks(r.colour, draw.CircleGlyph{}, 2, points...))
		}
		p.X.Min, p.X.Max, p.X.Tick.Marker = -0.3, float64(len(lengthBins))-0.7, ticks
		setPercent(&p.Y)
	}
	return f.writePNG(w)
}

// withinBudget counts the chains of more than over tasks, and at most upTo.
func (r run) withinBudget(over, upTo int) (within, total int) {
	for _, c := range r.chains() {
		if c.length > over && c.length <= upTo {
			within += one(c.WithinBudget)
			total++
		}
	}
	return within, total
}

func drawJLDCounts(w io.Writer, results []*Result) error {
	f := figure{title: "JLDs of a chain that is within its budget", legend: []key{
		{"5th to 95th percentile", line(blue, 1, solid)},
		{"middle half", line(pale, 9, solid)},
		{"median (the number)", marks(black, draw.CircleGlyph{}, 2.2)},
	}}
	for _, result := range results {
		p := f.addPanel(result.suite, "JLDs (0 is drawn at 1)", "")
		for i, r := range result.runs {
			counts, y := r.ofMetChains(func(c chain) int { return c.JLDs }), -float64(i)
			if counts == nil {
				continue
			}
			at := func(q float64) float64 { return max(quantile(counts, q), 1) }
			p.Add(span(blue, 1, at(0.05), at(0.95), y), span(pale, 9, at(0.25), at(0.75), y),
				marks(black, draw.CircleGlyph{}, 2.2, plotter.XY{X: at(0.5), Y: y}),
				note(plotter.XY{X: at(0.95), Y: y}, fmt.Sprint(quantile(counts, 0.5))))
		}
		setLog(&p.X)
		setRows(p, result.runs)
	}
	return f.writePNG(w)
}

// retrying returns the runs that can make several attempts, or all if none can.
func retrying(runs []run) []run {
	if some := slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return r.options.Attempts < 2 }); len(some) > 0 {
		return some
	}
	return runs
}

func drawAttempts(w io.Writer, results []*Result) error {
	f := figure{title: "Chains within budget, by their attempts over all retries", legend: legendOf(retrying(distinctRuns(results)))}
	for _, result := range results {
		p := f.addPanel(result.suite, "attempts, at most", "chains within budget (%)")
		for _, r := range retrying(result.runs) {
			attempts := r.ofMetChains(func(c chain) int { return max(c.Attempts, 1) })
			if steps := cumulative(attempts, len(r.chains())); steps != nil {
				if steps[0].X == 1 {
					steps = steps[1:] // The rise from zero would lie on the axis.
				}
				end := steps[len(steps)-1]
				end.X = max(end.X, float64(r.options.Attempts*max(r.options.Retries, 1)))
				p.Add(r.line(append(steps, end)...))
			}
		}
		setLog(&p.X)
		setPercent(&p.Y)
	}
	return f.writePNG(w)
}
