package main

import (
	"bytes"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/system"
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

func TestARaceCountsOnlyChainsThatTheirFloorsAllow(t *testing.T) {
	s := &system.System{
		Scheduler: system.FixedPriority,
		Tasks:     []system.Task{{Name: "a", Period: 10, WCET: 2, Priority: 1}, {Name: "b", Period: 10, WCET: 2, Priority: 2}},
		Chains: []system.Chain{
			{Name: "ab", Tasks: []int{0, 1}, Budget: 4}, {Name: "ba", Tasks: []int{1, 0}, Budget: 4}, {Name: "never", Tasks: []int{0, 1}, Budget: 3},
		},
	}
	for keepMost, want := range map[bool][2]int{true: {1, 2}, false: {1, 1}} {
		failed, of, err := race{timeout: 300 * time.Millisecond, keepMost: keepMost}.failures([]*system.System{s}, infer.Options{})
		if err != nil || [2]int{failed, of} != want {
			t.Errorf("got %d of %d, %v; want %v", failed, of, err, want)
		}
	}
}
