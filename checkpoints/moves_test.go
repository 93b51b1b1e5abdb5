package checkpoints

import (
	"math"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// The file is a real model with feature version 3. It must keep loading, and keep giving
// these logits for this system.
func TestFeatureVersion3StillGivesItsAnswers(t *testing.T) {
	c, err := Load("testdata/features3.safetensors")
	checking.NoError(t, err)
	const ms = system.Millisecond
	f, err := c.Model.Features(&system.System{
		Scheduler: system.FixedPriority,
		Tasks: []system.Task{
			{Name: "sense", Period: 20 * ms, WCET: 2 * ms, Priority: 1},
			{Name: "act", Period: 10 * ms, WCET: ms, Priority: 2},
		},
		Chains: []system.Chain{{Name: "loop", Tasks: []int{0, 1}, Budget: 15 * ms}},
	}, 0)
	checking.NoError(t, err)
	w, at := c.Model.NewWorkspace(), f.Positions[0]
	scores, err := w.Edges(f.Input)
	checking.NoError(t, err)
	logits, err := w.Positions(nil, at.Rows, scores.Embedding(0))
	checking.NoError(t, err)
	hold := slices.Index(at.Moves, model.Move{Task: 1, Job: 1, Release: 3 * ms})
	if hold < 0 {
		t.Fatalf("no move holds act until sense has finished: %+v", at.Moves)
	}
	if got, want := [2]float32{scores.Logit(0), logits[hold]}, [2]float32{2.618509, -0.23282985}; math.Hypot(float64(got[0]-want[0]), float64(got[1]-want[1])) > 1e-4 {
		t.Errorf("got the logits %v, want %v", got, want)
	}
}
