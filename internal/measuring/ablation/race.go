package main

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// A race gives auto and search the same wall time for each system of a suite.
type race struct {
	suite   string
	timeout time.Duration
	// keepMost counts missed chains, and not unsolved systems.
	keepMost bool
}

var races = []race{
	{"fixed-tight", 100 * time.Millisecond, false},
	{"fixed-cores", 100 * time.Millisecond, false},
	{"adas", 2 * time.Second, true},
	{"tight", 10 * time.Millisecond, false},
	{"tight", 100 * time.Millisecond, false},
}

func (r race) String() string { return fmt.Sprintf("`auto` | `%s`, %v", r.suite, r.timeout) }

// failures returns how many of the systems are unsolved, or how many chains are missed,
// and of how many. Chains that their floors rule out do not count.
func (r race) failures(systems []*system.System, opts infer.Options) (failed, of int, err error) {
	opts.Timeout, opts.KeepMost = r.timeout, r.keepMost
	// One system at a time, since a search uses more than one core.
	for _, s := range systems {
		result, err := infer.Synthesize(context.Background(), s, opts)
		if err != nil {
			return 0, 0, err
		}
		if result.Kept == nil {
			if of++; result.Status != infer.Valid {
				failed++
			}
			continue
		}
		of += len(s.Chains)
		for _, d := range result.Kept.Dropped {
			if d.Cause == infer.ImpossibleForAny {
				of--
			} else {
				failed++
			}
		}
	}
	return failed, of, nil
}

// compareSearches writes a Markdown table of auto against search.
func compareSearches(w io.Writer, from *source, m *model.Model, seeds int, filter *regexp.Regexp) error {
	fmt.Fprintln(w, "| Method | Suite, timeout | Counted | `auto` | `search` | Ratio |")
	fmt.Fprintln(w, "|---|---|---|--:|--:|--:|")
	for _, r := range races {
		if !filter.MatchString(r.String()) {
			continue
		}
		systems, err := from.suite(r.suite)
		if err != nil {
			return err
		}
		var means [2]float64
		var of int
		for seed := range seeds {
			for i, method := range []string{"auto", "search"} {
				var failed int
				if failed, of, err = r.failures(systems, infer.Options{Method: method, Model: m, Seed: uint64(seed)}); err != nil {
					return err
				}
				means[i] += float64(failed) / float64(seeds)
			}
		}
		counted, ratio := "Systems unsolved", ""
		if r.keepMost {
			counted = "Chains missed"
		}
		if means[1] > 0 {
			ratio = fmt.Sprintf("%.2f", means[0]/means[1])
		}
		if _, err := fmt.Fprintf(w, "| %v | %s, of %d | %.1f | %.1f | %s |\n", r, counted, of, means[0], means[1], ratio); err != nil {
			return err
		}
	}
	return nil
}
