package main

import (
	"fmt"
	"io"
	"regexp"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/model"
)

// A trial is one method, with its number of attempts, on one suite.
type trial struct {
	method   string
	attempts int
	suite    string
}

func (t trial) String() string {
	return fmt.Sprintf("`%s`, K=%d | `%s`", t.method, t.attempts, t.suite)
}

// run returns the tally of each seed from 0.
func (t trial) run(from *source, m *model.Model, ranking infer.Ranking, seeds int) ([]tally, error) {
	systems, err := from.suite(t.suite)
	if err != nil {
		return nil, err
	}
	tallies := make([]tally, seeds)
	for seed := range tallies {
		outcomes, err := measure(systems, infer.Options{
			Method: t.method, Attempts: t.attempts, Model: m, Ranking: ranking, Seed: uint64(seed),
		})
		if err != nil {
			return nil, err
		}
		tallies[seed] = tallyOf(outcomes)
	}
	return tallies, nil
}

var trials = []trial{
	{"guided", 1, "similar"}, {"guided", 1, "unknown"}, {"guided", 1, "crowded"},
	{"guided", 1, "tight"}, {"guided", 1, "automotive"},
	{"guided", 10, "similar"}, {"guided", 10, "unknown"}, {"guided", 10, "crowded"},
	{"guided", 10, "tight"}, {"guided", 10, "automotive"},
	{"gnn", 10, "similar"}, {"gnn", 10, "unknown"}, {"gnn", 50, "similar"}, {"gnn", 50, "unknown"},
}

// compare writes a Markdown table of the model against the random ranking.
func compare(w io.Writer, from *source, m *model.Model, seeds int, filter *regexp.Regexp) error {
	fmt.Fprintln(w, "| Method | Suite | Valid, model | Valid, random | Precedences, model / random | Time, model / random |")
	fmt.Fprintln(w, "|---|---|--:|--:|--:|--:|")
	for _, t := range trials {
		if !filter.MatchString(t.String()) {
			continue
		}
		learned, err := t.run(from, m, infer.RankByModel, seeds)
		if err != nil {
			return err
		}
		random, err := t.run(from, m, infer.RankAtRandom, seeds)
		if err != nil {
			return err
		}
		a, b := mean(learned), mean(random)
		if _, err := fmt.Fprintf(w, "| %v | %s | %s | %.0f / %.0f = %.2f | %.1f |\n", t, spread(learned), spread(random),
			a.precedences, b.precedences, a.precedences/b.precedences, a.milliseconds/b.milliseconds); err != nil {
			return err
		}
	}
	return nil
}

func mean(tallies []tally) (m tally) {
	n := float64(len(tallies))
	for _, t := range tallies {
		m = tally{m.validPercent + t.validPercent/n, m.precedences + t.precedences/n, m.milliseconds + t.milliseconds/n}
	}
	return m
}

// spread gives the mean valid rate, and its range if the seeds differ.
func spread(tallies []tally) string {
	low, high := 100.0, 0.0
	for _, t := range tallies {
		low, high = min(low, t.validPercent), max(high, t.validPercent)
	}
	if low == high {
		return fmt.Sprintf("%.1f%%", low)
	}
	return fmt.Sprintf("%.1f%% (%.1f–%.1f)", mean(tallies).validPercent, low, high)
}
