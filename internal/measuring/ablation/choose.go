package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/infer"
)

// The trials that choose a model. They keep to the period families of training, so
// that those of "unknown" stay unknown.
var choosing = []trial{{"guided", 1, "similar"}, {"guided", 1, "crowded"}, {"guided", 1, "tight"}}

// choose saves, as out, the checkpoint with the highest mean valid rate.
func choose(w io.Writer, from *source, paths []string, out string) error {
	var (
		best     *checkpoints.Checkpoint
		bestPath string
		bestRate = -1.0
	)
	for _, path := range paths {
		c, err := checkpoints.Load(path)
		if err != nil {
			return err
		}
		var tallies []tally
		fmt.Fprintf(w, "%s:", path)
		for _, t := range choosing {
			result, err := t.run(from, c.Model, infer.RankByModel, 1)
			if err != nil {
				return err
			}
			tallies = append(tallies, result...)
			fmt.Fprintf(w, "  %s %s", t.suite, spread(result))
		}
		fmt.Fprintln(w)
		if rate := mean(tallies).validPercent; rate > bestRate {
			best, bestPath, bestRate = c, path, rate
		}
	}
	if best == nil {
		return errors.New("give the checkpoints to choose from")
	}
	fmt.Fprintf(w, "%s is now %s\n", out, bestPath)
	return best.Save(out)
}
