package bench

import (
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// A figure is a grid of panels under one title and one legend.
type figure struct {
	title  string
	legend []key
	panels []*plot.Plot
	// paired is set when each suite has two panels, which must stay side by side.
	paired bool
}

type key struct {
	label string
	mark  plot.Thumbnailer
}

// Sizes in points.
const (
	panelWidth, panelHeight = 330, 250
	keyWidth, keyHeight     = 165, 16
	titleHeight, margin     = 30, 12
)

type dash []vg.Length

var solid, dashed, dotted = dash(nil), dash{6, 3}, dash{1.5, 2}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: black, Font: sans(size), Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
}

// addPanel returns a new, empty panel of the figure.
func (f *figure) addPanel(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.TextStyle.Font, p.Title.Padding = sans(12), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
		axis.Color, axis.Tick.Color, axis.Tick.Length, axis.Label.Padding = grey, grey, 5, 4
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xd0}, color.Gray{0xd0}
	p.Add(grid)
	f.panels = append(f.panels, p)
	return p
}

func (f *figure) writePNG(w io.Writer) error {
	columns := min(len(f.panels), 3)
	if len(f.panels) == 4 || f.paired && len(f.panels) <= 6 {
		columns = 2
	} else if f.paired {
		columns = 4
	}
	rows := (len(f.panels) + columns - 1) / columns
	width := vg.Length(max(columns, 2) * panelWidth) // A lone panel is as wide as two, for the title's sake.
	keysInRow := int(width / keyWidth)
	head := vg.Length(titleHeight + keyHeight*((len(f.legend)+keysInRow-1)/keysInRow))
	image := vgimg.NewWith(vgimg.UseWH(width+2*margin, head+vg.Length(rows*panelHeight)+margin), vgimg.UseDPI(110))
	c := draw.Crop(draw.New(image), margin, -margin, margin, 0)

	c.FillText(textStyle(14), vg.Point{X: c.Min.X, Y: c.Max.Y - titleHeight/2}, f.title)
	for i, k := range f.legend {
		at := vg.Point{X: c.Min.X + vg.Length(i%keysInRow*keyWidth), Y: c.Max.Y - vg.Length(titleHeight+i/keysInRow*keyHeight+keyHeight/2)}
		k.mark.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: at.Add(vg.Point{Y: -4}), Max: at.Add(vg.Point{X: 22, Y: 4})}})
		c.FillText(textStyle(10), at.Add(vg.Point{X: 26, Y: 1}), k.label)
	}
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadTop: head + margin, PadX: 20, PadY: 16}
	for i, p := range f.panels {
		p.Draw(tiles.At(c, i%columns, i/columns))
	}
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

// The plotters are built as literals. Their constructors add only a check for
// values that are not finite, and the figures pass none.

func line(colour color.Color, width vg.Length, d dash, points ...plotter.XY) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: width, Dashes: d}}
}

// span is a level line from one x to another.
func span(colour color.Color, width vg.Length, from, to, y float64) *plotter.Line {
	return line(colour, width, solid, plotter.XY{X: from, Y: y}, plotter.XY{X: to, Y: y})
}

func marks(colour color.Color, shape draw.GlyphDrawer, radius vg.Length, points ...plotter.XY) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Shape: shape, Radius: radius}}
}

// note is text to the right of a point.
func note(at plotter.XY, s string) *plotter.Labels {
	return &plotter.Labels{XYs: plotter.XYs{at}, Labels: []string{s}, TextStyle: []text.Style{textStyle(9)}, Offset: vg.Point{X: 6, Y: 1}}
}

func setPercent(axis *plot.Axis) {
	axis.Min, axis.Max = 0, 101 // A line at 100 is not to be clipped.
	var ticks plot.ConstantTicks
	for v := 0; v <= 100; v += 20 {
		ticks = append(ticks, plot.Tick{Value: float64(v), Label: strconv.Itoa(v)})
	}
	axis.Tick.Marker = ticks
}

// setLog makes the axis logarithmic, over the whole decades around its data.
func setLog(axis *plot.Axis) {
	low, high := 0.0, 1.0
	if axis.Min <= axis.Max {
		low = math.Floor(math.Log10(axis.Min))
		high = max(math.Ceil(math.Log10(axis.Max)), low+1)
	}
	var ticks plot.ConstantTicks
	for decade := low; decade <= high; decade++ {
		v := math.Pow10(int(decade))
		ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'f', -1, 64)})
		for m := 2.0; m < 10 && decade < high; m++ {
			ticks = append(ticks, plot.Tick{Value: m * v})
		}
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(int(low)), math.Pow10(int(high)), plot.LogScale{}, ticks
}

// setDoublings makes the axis logarithmic, with a tick at each power of two.
func setDoublings(axis *plot.Axis, low, high float64) {
	var ticks plot.ConstantTicks
	for v := math.Exp2(math.Ceil(math.Log2(low))); v <= high; v *= 2 {
		ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'f', -1, 64)})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = low, high, plot.LogScale{}, ticks
}

// setRows names the runs down the y axis: run i lies at -i.
func setRows(p *plot.Plot, runs []run) {
	var ticks plot.ConstantTicks
	for i, r := range runs {
		ticks = append(ticks, plot.Tick{Value: -float64(i), Label: r.label})
	}
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0.4-float64(len(runs)), 0.6, ticks
}
