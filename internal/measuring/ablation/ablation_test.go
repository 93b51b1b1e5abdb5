package main

import (
	"bytes"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/model"
)

func embedded(t *testing.T) *checkpoints.Checkpoint {
	t.Helper()
	c, err := checkpoints.Default()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// This also fails when a feature changes and the embedded weights are not remade.
func TestEmbeddedModelBeatsTheRandomRanking(t *testing.T) {
	from, m := &source{stream: generate.Benchmark, count: 150}, embedded(t).Model
	var results []tally
	for _, ranking := range []infer.Ranking{infer.RankByModel, infer.RankAtRandom} {
		tallies, err := trial{"guided", 1, "unknown"}.run(from, m, ranking, 1)
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, tallies...)
	}
	learned, random := results[0], results[1]
	if learned.validPercent < max(94, random.validPercent) || learned.precedences > random.precedences/3 {
		t.Errorf("the model gives %+v, and the random ranking %+v", learned, random)
	}
}

func TestCompareWritesTheChosenRows(t *testing.T) {
	var table bytes.Buffer
	err := compare(&table, &source{count: 5}, embedded(t).Model, 2, regexp.MustCompile("gnn.*K=10.*similar"))
	if lines := strings.Split(strings.TrimSpace(table.String()), "\n"); err != nil || len(lines) != 3 ||
		!strings.HasPrefix(lines[2], "| `gnn`, K=10 | `similar` | ") || strings.Count(lines[2], "|") != strings.Count(lines[0], "|") {
		t.Errorf("got %v and the table\n%s", err, &table)
	}
}

func TestChooseKeepsTheTrainedModel(t *testing.T) {
	untrained, err := model.New(1, 1)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	bad, good, out := filepath.Join(dir, "bad"), filepath.Join(dir, "good"), filepath.Join(dir, "out")
	for path, c := range map[string]*checkpoints.Checkpoint{bad: {Model: untrained}, good: embedded(t)} {
		if err := c.Save(path); err != nil {
			t.Fatal(err)
		}
	}
	if err := choose(io.Discard, &source{stream: generate.Validation, count: 20}, []string{bad, good, bad}, out); err != nil {
		t.Fatal(err)
	}
	if c, err := checkpoints.Load(out); err != nil || c.Model.FeatureVersion() != 2 {
		t.Errorf("chose the untrained model (%v)", err)
	}
}
