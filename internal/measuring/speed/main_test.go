package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestReportTakesTheMedianOfPairedRounds(t *testing.T) {
	rates := []int{300, 100, 900, 100, 800, 200}
	run := func(benchmark) (string, error) {
		rate := rates[0]
		rates = rates[1:]
		return fmt.Sprintf("BenchmarkX 5 17 ns/op %d chains/s\nPASS\n", rate), nil
	}
	var table strings.Builder
	if !report(&table, targets[:1], 3, run) || !strings.HasSuffix(table.String(), "| 4 | 3-9 | ≥ 2 | 800 / 100 chains/s |\n") {
		t.Errorf("got:\n%s", &table)
	}
}

func TestOnlyPyTorchIsOptional(t *testing.T) {
	for err, want := range map[error]bool{errTorch: true, errors.New("no such benchmark"): false} {
		var table strings.Builder
		ok := report(&table, targets[:1], 1, func(benchmark) (string, error) { return "", err })
		if ok != want || !strings.Contains(table.String(), "not measured") {
			t.Errorf("after %q: %v and\n%s", err, ok, &table)
		}
	}
}
