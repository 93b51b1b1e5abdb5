package bench

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/infer"
)

// A Row is one method with its settings.
type Row struct {
	// Name selects the row, and stands for it in CSV.
	Name    string
	label   string
	options infer.Options
	colour  color.RGBA
	dash    dash
}

// The rows of one method share a colour, and differ in their dashes. The colours
// are Okabe and Ito's, which stay apart for colour-blind readers.
var (
	grey       = color.RGBA{0x88, 0x88, 0x88, 0xff}
	orange     = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	vermillion = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	blue       = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	sky        = color.RGBA{0x56, 0xb4, 0xe9, 0xff}
	green      = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	purple     = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	black      = color.RGBA{0x22, 0x22, 0x22, 0xff}
)

// allRows starts with the paper's table. Its K=1 rows have no search at all, so no
// system retries either.
var allRows = []Row{
	{"random-1", "Random, K=1", infer.Options{Method: "random", Attempts: 1, Retries: 1}, grey, dotted},
	{"gnn-1", "GNN, K=1, argmax", infer.Options{Method: "gnn", Attempts: 1, Retries: 1, Argmax: true}, blue, dotted},
	{"random-10", "Random, K=10", infer.Options{Method: "random", Attempts: 10, Retries: 3}, grey, solid},
	{"greedy-rand-10", "GreedyRand, K=10", infer.Options{Method: "greedy-rand", Attempts: 10, Retries: 3}, orange, solid},
	{"gnn-10", "GNN, K=10", infer.Options{Method: "gnn", Attempts: 10, Retries: 3}, blue, dashed},
	{"gnn-50", "GNN, K=50", infer.Options{Method: "gnn", Attempts: 50, Retries: 3}, blue, solid},
	{"greedy", "Greedy", infer.Options{Method: "greedy"}, vermillion, solid},
	{"guided-random-1", "guided, K=1, random ranking", infer.Options{Method: "guided", Attempts: 1, Ranking: infer.RankAtRandom}, sky, dotted},
	{"guided-1", "guided, K=1", infer.Options{Method: "guided", Attempts: 1}, green, dotted},
	{"guided-random-10", "guided, K=10, random ranking", infer.Options{Method: "guided", Attempts: 10, Ranking: infer.RankAtRandom}, sky, solid},
	{"guided-10", "guided, K=10", infer.Options{Method: "guided", Attempts: 10}, green, solid},
	{"search", "search", infer.Options{Method: "search"}, purple, solid},
	{"auto", "auto", infer.Options{Method: "auto"}, black, solid},
}

// RowNames returns the name of every row.
func RowNames() []string {
	names := make([]string, len(allRows))
	for i, r := range allRows {
		names[i] = r.Name
	}
	return names
}

// Rows returns the rows that have one of the names, or whose method has, in the
// order of the table.
func Rows(names []string) ([]Row, error) {
	for _, name := range names {
		if !slices.ContainsFunc(allRows, func(r Row) bool { return r.is(name) }) {
			return nil, fmt.Errorf("unknown row %q: use a method, or one of %s", name, strings.Join(RowNames(), ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(allRows), func(r Row) bool {
		return !slices.ContainsFunc(names, r.is)
	}), nil
}

// usualRows returns every row, or for fixed priorities the cheapest of each kind,
// since a candidate costs far more to verify there.
func usualRows(fixed bool) []Row {
	return slices.DeleteFunc(slices.Clone(allRows), func(r Row) bool {
		return fixed && !slices.Contains([]string{"gnn-1", "greedy", "guided-1", "search", "auto"}, r.Name)
	})
}

func (r Row) is(name string) bool { return name == r.Name || name == r.options.Method }

func (r Row) inPaper() bool {
	return slices.Contains([]string{"random", "gnn", "greedy", "greedy-rand"}, r.options.Method)
}
