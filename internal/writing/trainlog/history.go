// Package trainlog presents a finished training run: its epochs as CSV and as a
// plot, and how many held-out systems the new model makes valid. It stands above
// both train and infer, which do not know each other.
package trainlog

import (
	"encoding/csv"
	"image/color"
	"io"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/train"
)

// WriteCSV writes a row for each epoch.
func WriteCSV(w io.Writer, r *train.Result) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	rows := [][]string{{"level", "epoch", "training_loss", "held_out_loss", "held_out_accuracy"}}
	for _, e := range r.History {
		rows = append(rows, []string{strconv.Itoa(e.Level), strconv.Itoa(e.Number), number(e.TrainingLoss), number(e.HeldOutLoss), number(e.Accuracy)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// level is what the presentation needs of one network.
type level struct {
	number int
	title  string
	best   checkpoints.LevelMetrics
}

func levelsOf(r *train.Result) []level {
	metrics := r.Checkpoint.Metadata.Metrics
	return []level{{1, "Level 1 (edges)", metrics.Edges}, {2, "Level 2 (positions)", metrics.Positions}}
}

// WritePlot writes a PNG of the losses, a panel for each level.
func WritePlot(w io.Writer, r *train.Result) error {
	var panels []*plot.Plot
	for _, l := range levelsOf(r) {
		p, err := lossPanel(l, r.History)
		if err != nil {
			return err
		}
		panels = append(panels, p)
	}
	const pad = 4 * vg.Millimeter
	image := vgimg.New(28*vg.Centimeter, 11*vg.Centimeter)
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, canvas := range plot.Align([][]*plot.Plot{panels}, tiles, draw.New(image))[0] {
		panels[i].Draw(canvas)
	}
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

func lossPanel(l level, history []train.Epoch) (*plot.Plot, error) {
	var training, heldOut plotter.XYs
	for _, e := range history {
		if e.Level == l.number {
			training = append(training, plotter.XY{X: float64(e.Number), Y: e.TrainingLoss})
			heldOut = append(heldOut, plotter.XY{X: float64(e.Number), Y: e.HeldOutLoss})
		}
	}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = l.title, "epoch", "loss"
	p.Legend.Top = true
	p.Add(plotter.NewGrid())
	for _, series := range []struct {
		name   string
		points plotter.XYs
		color  color.Color
	}{
		{"training", training, color.RGBA{0x00, 0x72, 0xb2, 0xff}},
		{"held out", heldOut, color.RGBA{0xd5, 0x5e, 0x00, 0xff}},
	} {
		line, err := plotter.NewLine(series.points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = series.color, vg.Points(1.5)
		p.Add(line)
		p.Legend.Add(series.name, line)
	}
	kept, err := plotter.NewScatter(plotter.XYs{{X: float64(l.best.Epoch), Y: l.best.Loss}})
	if err != nil {
		return nil, err
	}
	kept.Shape, kept.Radius = draw.CircleGlyph{}, vg.Points(3)
	p.Add(kept)
	p.Legend.Add("kept", kept)
	return p, nil
}
