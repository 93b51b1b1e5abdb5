// Command ablation measures what the networks add to a random ranking, and to the
// search. Run it through "make ablation".
//
//	ablation [-model PATH] [-seeds N] [-suites DIR] [-only REGEXP]
package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/networks/features"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "ablation:", err)
		os.Exit(2)
	}
}

func run() error {
	var (
		modelPath  = flag.String("model", "", "checkpoint to measure (default: the embedded one)")
		seeds      = flag.Int("seeds", 3, "number of seeds for each ranking")
		dir        = flag.String("suites", "", "read each suite from `DIR`/NAME.jsonl in place of generating it")
		count      = flag.Int("count", 0, "systems in each generated suite (default: the suite's size)")
		validation = flag.Bool("validation", false, "generate validation systems in place of the benchmark's")
		only       = flag.String("only", "", "measure only the rows whose first two columns match `REGEXP`")
	)
	flag.Parse()
	from := source{dir: *dir, count: *count, stream: generate.Benchmark}
	if *validation {
		from = source{count: *count, stream: generate.Validation}
	}
	filter, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	c, err := checkpoints.Default()
	if *modelPath != "" {
		c, err = checkpoints.Load(*modelPath)
	}
	if err != nil {
		return err
	}
	if c.Model.FeatureVersion() != features.Moves {
		if err := compare(os.Stdout, &from, c.Model, max(*seeds, 1), filter); err != nil {
			return err
		}
		fmt.Println()
	}
	return compareSearches(os.Stdout, &from, c.Model, max(*seeds, 1), filter)
}
