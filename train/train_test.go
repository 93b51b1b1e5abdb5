package train

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/kernel"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/model"
)

func smallData(t *testing.T, records int) *dataset.Dataset {
	t.Helper()
	data, err := dataset.Make(t.Context(), dataset.Options{Records: records, Seed: 1})
	checking.NoError(t, err)
	return data
}

func shortOptions(version int) Options {
	opts := DefaultOptions()
	opts.FeatureVersion, opts.Epochs, opts.PositionEpochs = version, 3, 3
	return opts
}

func mustRun(t *testing.T, data *dataset.Dataset, opts Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), data, opts)
	checking.NoError(t, err)
	return result
}

func paramsOf(c *checkpoints.Checkpoint) *network.Params { return (*network.Net)(c.Model).Params() }

// countdown is a context that ends when it has been asked a number of times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// Each attempt is allowed a little more work than the one before, so the stops
// fall in the features, in training and in validation, on both levels.
func TestResumeGivesTheSameResultAfterAnyStop(t *testing.T) {
	data, opts := smallData(t, 10), shortOptions(2)
	want := mustRun(t, data, opts)
	opts.StatePath, opts.Resume = filepath.Join(t.TempDir(), "state"), true
	var stops []string
	for allowed := int64(0); ; allowed++ {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(allowed)
		got, err := Run(ctx, data, opts)
		if errors.Is(err, context.Canceled) {
			stops = append(stops, err.Error())
			continue
		}
		checking.NoError(t, err)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the result differs after these stops: %q", stops)
		}
		break
	}
	if all := strings.Join(stops, "\n"); !strings.Contains(all, "epoch 2 of Level 1") || !strings.Contains(all, "of Level 2") {
		t.Errorf("the stops missed a level:\n%s", all)
	}
}

// A run that is killed leaves the state of its last timed save, here that of its
// first epoch.
func TestResumeAfterAKill(t *testing.T) {
	data, opts := smallData(t, 10), shortOptions(1)
	opts.StatePath = filepath.Join(t.TempDir(), "state")
	want := mustRun(t, data, opts)
	var notes bytes.Buffer
	opts.Resume, opts.Progress = true, &notes
	if got := mustRun(t, data, opts); !reflect.DeepEqual(got, want) || !strings.Contains(notes.String(), "Resuming after") {
		t.Errorf("the resumed run differs, or began anew: %s", &notes)
	}

	other := opts
	other.Seed++
	wantError(t, data, other, `that run had seed "1", and this one has "2"`)
	wantError(t, smallData(t, 12), opts, "that run had dataset")
	checking.NoError(t, os.Truncate(opts.StatePath, 5000))
	wantError(t, data, opts, opts.StatePath+": it is damaged")
}

func wantError(t *testing.T, data *dataset.Dataset, opts Options, want string) {
	t.Helper()
	if _, err := Run(t.Context(), data, opts); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestThreadsAndKernelsDoNotChangeTheWeights(t *testing.T) {
	data, opts := smallData(t, 10), shortOptions(1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := mustRun(t, data, opts)
	runtime.GOMAXPROCS(3)
	for _, path := range kernel.Paths() {
		restore := kernel.Use(path)
		got := mustRun(t, data, opts)
		restore()
		if !reflect.DeepEqual(got, want) {
			t.Errorf("three threads on %v differ from one", path)
		}
	}
}

func TestRunLearnsAndKeepsTheBestEpoch(t *testing.T) {
	data, opts := smallData(t, 30), shortOptions(1)
	opts.Epochs, opts.PositionEpochs = 25, 100 // Enough to overfit so few records.
	result := mustRun(t, data, opts)
	metrics := result.Checkpoint.Metadata.Metrics
	for level, best := range []checkpoints.LevelMetrics{metrics.Edges, metrics.Positions} {
		epochs := [][]Epoch{result.History[:25], result.History[25:]}[level]
		if first, last := epochs[0].TrainingLoss, epochs[len(epochs)-1].TrainingLoss; last > 0.95*first {
			t.Errorf("level %d: the loss went from %v to %v", level+1, first, last)
		}
		if slices.ContainsFunc(epochs, func(e Epoch) bool { return e.HeldOutLoss < best.Loss }) {
			t.Errorf("level %d: kept %+v of %+v", level+1, best, epochs)
		}
	}

	// Fine-tuning Level 2 alone measures the kept Level 1 again, and leaves it be.
	opts.Init, opts.Epochs, opts.PositionEpochs = result.Checkpoint, 0, 1
	tuned := mustRun(t, data, opts).Checkpoint
	if got := tuned.Metadata.Metrics.Edges.Loss; got != metrics.Edges.Loss || !slices.Equal(paramsOf(tuned).Level1, paramsOf(opts.Init).Level1) {
		t.Errorf("the kept Level 1 has the loss %v, and its metrics say %v", got, metrics.Edges.Loss)
	}
}

func TestInitKeepsOldFamiliesAndTakesAnExport(t *testing.T) {
	m, err := model.New(1, 5)
	checking.NoError(t, err)
	opts := shortOptions(0)
	opts.Init = &checkpoints.Checkpoint{Model: m, InferenceOnly: true, Metadata: checkpoints.Metadata{PeriodFamilies: [][]int64{{7}}}}
	for _, l := range paramsOf(opts.Init).Age {
		clear(l.All)
	}
	before := slices.Clone(paramsOf(opts.Init).All)
	got := mustRun(t, smallData(t, 10), opts).Checkpoint
	if meta := got.Metadata; got.Model.FeatureVersion() != 1 || len(meta.PeriodFamilies) != 5 || meta.PeriodFamilies[0][0] != 7 || meta.Settings.Init == "" {
		t.Errorf("metadata %+v", meta)
	}
	if !slices.Equal(paramsOf(opts.Init).All, before) || slices.Max(paramsOf(got).Age[0].W) == 0 {
		t.Error("the starting model changed, or the age head stayed dead")
	}
}

func TestRunStopsWhenTheLossIsNotFinite(t *testing.T) {
	m, err := model.New(1, 5)
	checking.NoError(t, err)
	opts := shortOptions(0)
	opts.Init, opts.StatePath = &checkpoints.Checkpoint{Model: m}, filepath.Join(t.TempDir(), "state")
	for i := range paramsOf(opts.Init).Encoder.W {
		paramsOf(opts.Init).Encoder.W[i] = math.MaxFloat32
	}
	wantError(t, smallData(t, 10), opts, "no longer a finite number")
	if _, err := os.Stat(opts.StatePath); err == nil {
		t.Error("the state was saved")
	}
}

func TestRunRefusesBadArguments(t *testing.T) {
	data := smallData(t, 10)
	m, err := model.New(2, 1)
	checking.NoError(t, err)
	for want, edit := range map[string]func(*Options){
		"from 0 to 100000":     func(o *Options) { o.Epochs = -1 },
		"untrained":            func(o *Options) { o.PositionEpochs = 0 },
		"learning rate is NaN": func(o *Options) { o.LearningRate = math.NaN() },
		"version 9 is unknown": func(o *Options) { o.FeatureVersion = 9 },
		"needs the path":       func(o *Options) { o.Resume = true },
		"has no model":         func(o *Options) { o.Init = &checkpoints.Checkpoint{} },
		"has version 2":        func(o *Options) { o.Init, o.FeatureVersion = &checkpoints.Checkpoint{Model: m}, 1 },
		"0 position epochs":    func(o *Options) { o.Init, o.PositionEpochs = &checkpoints.Checkpoint{Model: m}, 0 },
	} {
		opts := DefaultOptions()
		edit(&opts)
		wantError(t, data, opts, want)
	}
	wantError(t, nil, DefaultOptions(), "is nil")
	wantError(t, &dataset.Dataset{Records: data.Records[:1]}, DefaultOptions(), "at least two systems")
}

func TestThinKeepsTheOddsAndBoundsTheWeight(t *testing.T) {
	for _, jlds := range []int{0, 3, 500, 990} {
		p := positions{rows: make([]float32, 1000), labels: make([]float32, 1000), weights: onesIfNil(nil, 1000)}
		for i := range jlds {
			p.rows[i], p.labels[i] = 1, 1
		}
		kept := thin(p, rand.New(rand.NewPCG(1, 1)))
		yes := 0.0
		for i, label := range kept.labels {
			yes += float64(label * kept.weights[i])
		}
		if len(kept.labels) != maxPositions || !slices.Equal(kept.rows, kept.labels) ||
			math.Abs(total(kept.weights)-maxPositions) > 1e-3 || math.Abs(yes/maxPositions-float64(jlds)/1000) > 1e-5 {
			t.Errorf("%d JLDs: kept %d rows of weight %v, %v of it JLDs", jlds, len(kept.labels), total(kept.weights), yes)
		}
	}
}

func TestEqualRowsMergeUnlessTheEmbeddingDiffers(t *testing.T) {
	chain := func() []example {
		return []example{{edgeLabels: []float32{1, 1}, positions: []positions{
			{edge: 0, rows: []float32{5, 6, 5}, labels: []float32{1, 0, 0}},
			{edge: 1, rows: []float32{5}, labels: []float32{0}, weights: []float32{2}},
		}}}
	}
	edges := itemsOf(chain(), network.Shape{}, nil).edges
	if want := (positions{0, []float32{5, 6}, []float32{0.25, 0}, []float32{4, 1}}); len(edges) != 1 || !reflect.DeepEqual(edges[0].positions, want) {
		t.Errorf("got %d edges, the first with %+v", len(edges), edges[0].positions)
	}
	edges = itemsOf(chain(), network.Shape{Context: hidden}, nil).edges
	if len(edges) != 2 || !slices.Equal(edges[0].labels, []float32{0.5, 0}) {
		t.Errorf("with context: got %d edges, the first with %+v", len(edges), edges[0].positions)
	}
}

func TestKeepLastKeepsAWorseEpoch(t *testing.T) {
	opts := shortOptions(1)
	opts.Epochs, opts.KeepLast = 60, true
	result := mustRun(t, smallData(t, 20), opts)
	kept := result.Checkpoint.Metadata.Metrics.Edges
	if kept.Epoch != opts.Epochs || !slices.ContainsFunc(result.History, func(e Epoch) bool { return e.Level == 1 && e.HeldOutLoss < kept.Loss }) {
		t.Errorf("kept %+v of %+v", kept, result.History)
	}
}
