package bench

import (
	"context"
	"errors"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/system"
)

func rowsOf(t *testing.T, names ...string) []Row {
	rows, err := Rows(names)
	checking.NoError(t, err)
	return rows
}

// pair returns two 10 ms tasks in a chain, whose age is 20 ms, or 10 ms with one JLD.
func pair(wcet, budget system.Time) *system.System {
	const ms = system.Millisecond
	return &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 10 * ms, WCET: wcet * ms}, {Name: "b", Period: 10 * ms, WCET: wcet * ms}},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: budget * ms}},
	}
}

func TestEveryRowCanRun(t *testing.T) {
	for _, r := range allRows {
		if err := r.options.Validate(); err != nil {
			t.Errorf("%s: %v", r.Name, err)
		}
	}
}

func TestTheColumns(t *testing.T) {
	met := func(enforceable bool, jlds int) chain {
		return chain{ChainResult: infer.ChainResult{WithinBudget: true, Enforceable: enforceable, JLDs: jlds, Precedences: int64(10 * jlds)}}
	}
	missed := chain{ChainResult: infer.ChainResult{Enforceable: true, JLDs: 100, Precedences: 100}}
	r := run{cases: []useCase{
		{status: infer.Unsolved, moved: 50, time: 9 * time.Millisecond, timedOut: true, chains: []chain{met(false, 6), missed}},
		{status: infer.Valid, moved: 4, headroom: 1.5, time: 1 * time.Millisecond, chains: []chain{met(true, 1), met(true, 2)}},
		{status: infer.Infeasible, time: 2 * time.Millisecond, chains: []chain{missed}},
	}}
	want := summary{cases: 3, valid: 1, decided: 2, timedOut: 1, chains: 5, within: 3, enforceable: 2, median: 2, p99: 9, jlds: 3, precedences: 30, moved: 4, headroom: 1.5}
	if got := r.summary(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestRunKeepsRowsAndUseCasesApart(t *testing.T) {
	suite := Suite{Name: "pairs", Systems: []*system.System{pair(1, 10), pair(6, 10), pair(1, 40)}}
	result, err := Run(t.Context(), suite, rowsOf(t, "greedy", "guided-10"), Options{})
	checking.NoError(t, err)
	for _, r := range result.runs {
		var statuses []infer.Status
		var worst []float64
		for _, c := range r.cases {
			statuses, worst = append(statuses, c.status), append(worst, c.worst)
		}
		if !slices.Equal(statuses, []infer.Status{infer.Valid, infer.Infeasible, infer.Valid}) || !slices.Equal(worst, []float64{1, 2, 0.5}) {
			t.Errorf("%s: %v with normalized ages %v", r.Name, statuses, worst)
		}
	}
	result.runs[1].cases[1].status = infer.Valid
	if err := result.contradiction(); err == nil || !strings.Contains(err.Error(), "use case 2 of pairs") {
		t.Errorf("valid against infeasible gave %v", err)
	}
}

func TestAnInterruptGivesNoResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, Suite{Name: "pair", Systems: []*system.System{pair(1, 10)}}, rowsOf(t, "greedy"), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestKnownIsFromTheTrainingData(t *testing.T) {
	data, err := dataset.Make(t.Context(), dataset.Options{Seed: 1, Records: 100})
	checking.NoError(t, err)
	suite, err := Source{Count: 5, Seed: 99}.Suite(t.Context(), "known")
	checking.NoError(t, err)
	if len(suite.Systems) != 5 {
		t.Fatalf("got %d systems", len(suite.Systems))
	}
	for i, s := range suite.Systems {
		if !slices.Equal(s.Tasks, dataset.Systems(data.Records)[i].System.Tasks) {
			t.Errorf("system %d is not the dataset's", i)
		}
	}
}

// A suite in which no chain meets a budget, or has one, leaves figures with no data.
func TestWriteCopesWithNothingToShow(t *testing.T) {
	var results []*Result
	for _, s := range []*system.System{pair(1, 1), pair(1, 0)} {
		result, err := Run(t.Context(), Suite{Name: "empty", Systems: []*system.System{s}}, rowsOf(t, "greedy"), Options{})
		checking.NoError(t, err)
		results = append(results, result)
	}
	dir := t.TempDir()
	checking.NoError(t, Write(dir, "", results))
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		checking.NoError(t, err)
		if text := string(data); filepath.Ext(path) == ".png" {
			_, err = png.DecodeConfig(strings.NewReader(text))
			checking.NoError(t, err)
		} else if strings.Contains(text, "NaN") {
			t.Errorf("%s holds NaN:\n%s", path, text)
		}
	}
	if len(paths) != 10 {
		t.Errorf("wrote %v", paths)
	}
}

func TestTheTableByScale(t *testing.T) {
	chains := func(within ...bool) (c useCase) {
		for i, yes := range within {
			c.chains = append(c.chains, chain{ChainResult: infer.ChainResult{WithinBudget: yes, Enforceable: true}, weight: float64(i)})
		}
		return c
	}
	r := &Result{scales: []int{3, 1, 3}, runs: []run{
		{Row{Name: "some", label: "some"}, []useCase{chains(true, false), chains(true), chains(false, false, true)}},
		{Row{label: "ceiling"}, []useCase{chains(true, true), chains(true), chains(true, false, true)}},
	}}
	if got, want := r.linesByScale()[1], []string{"some", "100.0", "40.0", "50.0", "50.0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	checking.NoError(t, r.overCeiling())
	r.runs[0].cases[2].chains[1].WithinBudget = true
	if err := r.overCeiling(); err == nil || !strings.Contains(err.Error(), "use case 3") {
		t.Errorf("a chain under its floor gave %v", err)
	}
}
