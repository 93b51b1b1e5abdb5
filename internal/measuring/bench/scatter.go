package bench

import (
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/jldsynth/jldsynth/infer"
)

// scatterPairs returns the paper's pair of rows, and the same with our default
// method. Without those rows it returns the first and the last.
func scatterPairs(runs []run) (pairs [][2]run) {
	find := func(name string) int { return slices.IndexFunc(runs, func(r run) bool { return r.Name == name }) }
	for _, y := range []int{max(find("gnn-1"), find("gnn-10"), find("gnn-50")), find("auto")} {
		if x := find("greedy"); x >= 0 && y >= 0 {
			pairs = append(pairs, [2]run{runs[x], runs[y]})
		}
	}
	if pairs == nil {
		pairs = append(pairs, [2]run{runs[0], runs[len(runs)-1]})
	}
	return pairs
}

// leastAge is where the scatter's axes end. Smaller values are drawn at it.
const leastAge = 0.25

func drawScatter(w io.Writer, results []*Result) error {
	// A use case's group is 1 if valid by the x axis's row, plus 2 if by the y axis's.
	colours := []color.Color{grey, vermillion, blue, green}
	f := figure{title: "Normalized age: the worst chain's latency over its budget, for each use case"}
	f.paired = len(scatterPairs(results[0].runs)) == 2
	for group, label := range []string{"valid by neither", "valid only by the method on x", "valid only by the method on y", "valid by both"} {
		f.legend = append(f.legend, key{label, marks(colours[group], draw.CircleGlyph{}, 3)})
	}
	for _, result := range results {
		for _, pair := range scatterPairs(result.runs) {
			groups := make([]plotter.XYs, len(colours))
			low, high := 0.5, 2.0
			for i, x := range pair[0].cases {
				y := pair[1].cases[i]
				group := one(x.status == infer.Valid) + 2*one(y.status == infer.Valid)
				at := plotter.XY{X: max(x.worst, leastAge), Y: max(y.worst, leastAge)}
				groups[group] = append(groups[group], at)
				low, high = min(low, at.X/1.05, at.Y/1.05), max(high, at.X*1.05, at.Y*1.05)
			}
			title := fmt.Sprintf("%s: %d only by x, %d only by y", result.suite, len(groups[1]), len(groups[2]))
			p := f.addPanel(title, pair[0].label, pair[1].label)
			p.Add(span(black, 0.7, low, high, 1),
				line(black, 0.7, solid, plotter.XY{X: 1, Y: low}, plotter.XY{X: 1, Y: high}),
				line(grey, 0.7, dashed, plotter.XY{X: low, Y: low}, plotter.XY{X: high, Y: high}))
			for _, group := range []int{0, 3, 2, 1} { // The rarest go on top.
				p.Add(marks(colours[group], draw.CircleGlyph{}, 1.7, groups[group]...))
			}
			setDoublings(&p.X, low, high)
			setDoublings(&p.Y, low, high)
		}
	}
	return f.writePNG(w)
}
