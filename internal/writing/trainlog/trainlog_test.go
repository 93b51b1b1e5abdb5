package trainlog

import (
	"bytes"
	"image/png"
	"regexp"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/train"
)

// pipeline has two 10 ms tasks in a chain, and a task of the given period.
func pipeline(budget, period system.Time) *system.System {
	const ms = system.Millisecond
	task := func(name string, period system.Time) system.Task {
		return system.Task{Name: name, Period: period, Deadline: period, WCET: ms / 10}
	}
	return &system.System{
		Tasks:  []system.Task{task("a", 10*ms), task("b", 10*ms), task("c", period*ms)},
		Chains: []system.Chain{{Name: "ab", Tasks: []int{0, 1}, Budget: budget * ms}},
	}
}

// The run fine-tuned Level 2 alone, so Level 1 has no epochs to show.
func TestWritersPresentARun(t *testing.T) {
	c, err := checkpoints.Default()
	if err != nil {
		t.Fatal(err)
	}
	c.Metadata.Metrics = checkpoints.Metrics{Positions: checkpoints.LevelMetrics{Epoch: 1, Loss: 0.25, Accuracy: 0.875}}
	easy, impossible := pipeline(20, 10), pipeline(1, 10)
	r := &train.Result{
		Checkpoint: c,
		History:    []train.Epoch{{Level: 2, Number: 1, TrainingLoss: 0.5, HeldOutLoss: 0.25, Accuracy: 0.875}},
		HeldOut:    []*system.System{easy, easy, impossible, easy},
	}
	var text, picture bytes.Buffer
	for _, err := range []error{WriteCSV(&text, r), WriteLosses(&text, r), WriteValidRates(t.Context(), &text, nil, r), WritePlot(&picture, r)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, want := range []string{`\n2,1,0.5,0.25,0.875\n`, `edges\): kept the starting weights`, `kept epoch 1; held-out loss 0.2500, accuracy 87.5%`, `of 4 held-out`, `guided --attempts 1 +75.0% +75.0%`} {
		if !regexp.MustCompile(want).Match(text.Bytes()) {
			t.Errorf("no %q in:\n%s", want, &text)
		}
	}
	if _, err := png.Decode(&picture); err != nil {
		t.Error(err)
	}
}

func TestLargeSystemsShrinkTheSample(t *testing.T) {
	for period, want := range map[system.Time]int{10: 300, 10_000: 199, 1_000_000: 50} {
		if got := sampleSize(slices.Repeat([]*system.System{pipeline(20, period)}, 500)); got != want {
			t.Errorf("with a period of %d ms: %d systems, want %d", period, got, want)
		}
	}
}
