// Command speed measures the project's speed targets and prints them as a
// Markdown table. Run it from the root of the repository, on an idle machine.
//
// Every figure is a ratio. Its two sides run one after the other, several times,
// and the table gives the median and the range of those rounds.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"
)

// A target is the ratio of two figures, or one figure that is a ratio already.
type target struct {
	what        string
	over, under figure
	goal        string
}

var (
	trainOne    = benchmark{pkg: "./train", name: "Level1", threads: 1}
	trainTwo    = benchmark{pkg: "./train", name: "Level1", threads: 2}
	inference   = benchmark{pkg: "./model", name: "Edges", threads: 1}
	torchTrain  = benchmark{torch: "training"}
	torchInfer  = benchmark{torch: "inference"}
	matMul      = benchmark{pkg: "./internal/networks/kernel", name: "MatMul", threads: 1}
	latency     = benchmark{pkg: "./verify", name: "LatencyAgainstForwardDP", threads: 1}
	edf         = benchmark{pkg: "./verify", name: "EDFAgainstDemandBound", threads: 1}
	checkGrowth = benchmark{pkg: "./cmd/jld", name: "CheckAtTenTimesTheJobs/cores=1", threads: 2}
	fixedGrowth = benchmark{pkg: "./cmd/jld", name: "CheckAtTenTimesTheJobs/fixed-priority", threads: 2}
	dataGrowth  = benchmark{pkg: "./dataset", name: "TenTimesTheRecords", threads: 2}
)

var targets = []target{
	{"Level 1 training on one thread, against PyTorch", figure{trainOne, "chains/s"}, figure{torchTrain, "chains/s"}, "≥ 2"},
	{"Level 1 training on two threads, against one", figure{trainTwo, "chains/s"}, figure{trainOne, "chains/s"}, "≥ 1.7"},
	{"Level 1 inference of a 9-task chain, against PyTorch", figure{torchInfer, "ns/op"}, figure{inference, "ns/op"}, "≥ 8"},
	{"Allocations in that inference", figure{inference, "allocs/op"}, figure{}, "0"},
	{"Matrix product, in percent of the core's peak", figure{matMul, "%-of-peak"}, figure{}, ""},
	{"Latency check on `automotive`, against the plain forward DP", figure{latency, "times-faster"}, figure{}, "≥ 20"},
	{"EDF check on `similar`, against the plain demand-bound test", figure{edf, "times-faster"}, figure{}, "≥ 100"},
	{"Time of `jld check` at 10 × the jobs, under EDF", figure{checkGrowth, "times-the-time"}, figure{}, "≤ 12"},
	{"Time of `jld check` at 10 × the jobs, under fixed priorities", figure{fixedGrowth, "times-the-time"}, figure{}, "≤ 12"},
	{"Time of `jld dataset` at 10 × the records", figure{dataGrowth, "times-the-time"}, figure{}, "≤ 12"},
	{"Peak live heap of `jld dataset` at 10 × the records", figure{dataGrowth, "times-the-memory"}, figure{}, "about 1"},
}

func main() {
	log.SetFlags(0)
	rounds := flag.Int("rounds", 5, "measurements of each figure")
	only := flag.String("only", "", "measure only the rows that contain this text")
	python := flag.String("python", "/usr/bin/python3", "a Python that has PyTorch")
	flag.Parse()
	chosen := slices.DeleteFunc(slices.Clone(targets), func(t target) bool { return !strings.Contains(t.what, *only) })
	if len(chosen) == 0 || *rounds < 1 {
		log.Fatal("speed: -only must match a row, and -rounds must be positive")
	}
	dir, err := os.MkdirTemp("", "jld-speed")
	if err != nil {
		log.Fatal(err)
	}
	ok := report(os.Stdout, chosen, *rounds, (&runner{dir: dir, python: *python}).run)
	if err := os.RemoveAll(dir); err != nil || !ok {
		os.Exit(1)
	}
}

// report writes the table, and tells whether every Go benchmark ran. PyTorch is
// optional.
func report(w io.Writer, targets []target, rounds int, run func(benchmark) (string, error)) bool {
	ok := true
	_, _ = fmt.Fprintln(w, "| What | Median | Range | Target | Sides |\n|---|---|---|---|---|")
	for _, t := range targets {
		cells, err := t.measure(rounds, run)
		if err != nil {
			log.Printf("%s: %v", t.what, err)
			cells = []string{"not measured", "", t.goal, ""}
			ok = ok && errors.Is(err, errTorch)
		}
		_, _ = fmt.Fprintf(w, "| %s | %s |\n", t.what, strings.Join(cells, " | "))
	}
	return ok
}

// measure returns the cells of the target's row, after the first.
func (t target) measure(rounds int, run func(benchmark) (string, error)) ([]string, error) {
	var overs, unders, ratios []float64
	for range rounds {
		over, err := t.over.measure(run)
		if err != nil {
			return nil, err
		}
		under := 1.0
		if t.under != (figure{}) {
			if under, err = t.under.measure(run); err != nil {
				return nil, err
			}
		}
		overs, unders, ratios = append(overs, over), append(unders, under), append(ratios, over/under)
	}
	sides := ""
	if t.under != (figure{}) {
		sides = fmt.Sprintf("%.0f / %.0f %s", median(overs), median(unders), t.over.unit)
	}
	return []string{fmt.Sprintf("%.3g", median(ratios)), fmt.Sprintf("%.3g-%.3g", slices.Min(ratios), slices.Max(ratios)), t.goal, sides}, nil
}

func median(x []float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	return (sorted[(len(x)-1)/2] + sorted[len(x)/2]) / 2
}
