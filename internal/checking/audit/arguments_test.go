package audit

import (
	"context"
	"io"
	"iter"
	"math/rand/v2"
	"testing"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/load"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/train"
	"github.com/jldsynth/jldsynth/verify"
)

func errorOf[T any](_ T, err error) error { return err }

func firstError(systems iter.Seq2[*system.System, error]) error {
	for _, err := range systems {
		return err
	}
	return nil
}

func TestTheLibraryRefusesBadSystems(t *testing.T) {
	ctx, rng := t.Context(), rand.New(rand.NewPCG(1, 1))
	m, err := model.New(2, 1)
	if err != nil {
		t.Fatal(err)
	}
	tasks := []system.Task{{Name: "a", Period: 10, WCET: 1}}
	chains := []system.Chain{{Tasks: []int{0, 0}, Budget: 1}}
	for name, s := range map[string]*system.System{
		"nil":            nil,
		"empty":          {},
		"no period":      {Tasks: []system.Task{{Name: "a"}}, Chains: chains},
		"empty chain":    {Tasks: tasks, Chains: []system.Chain{{Budget: 1}}},
		"unknown task":   {Tasks: tasks, Chains: []system.Chain{{Tasks: []int{0, 7}, Budget: 1}}},
		"JLD of nothing": {Tasks: tasks, Chains: chains, JLDs: []system.JLD{{Pred: -1}}},
	} {
		records := []dataset.Record{{Labelled: &dataset.Labelled{ID: 1, System: s}}, {Labelled: &dataset.Labelled{ID: 2, System: s}}}
		for call, err := range map[string]error{
			"System.Write":      s.Write(io.Discard, nil),
			"verify.Check":      errorOf(verify.Check(s.WithJLDs(nil))),
			"verify.Schedule":   errorOf(verify.Schedule(s)),
			"Recipe.Like":       errorOf(generate.Paper().Like([]*system.System{s})),
			"labels.Greedy":     errorOf(labels.Greedy(ctx, s)),
			"labels.MaxAge":     errorOf(labels.MaxAge(ctx, s)),
			"labels.GreedyRand": errorOf(labels.GreedyRand(ctx, s, 0, rng)),
			"labels.Fallback":   errorOf(labels.Fallback(ctx, s, 1)),
			"Model.Features":    errorOf(m.Features(s, 0)),
			"train.Run":         errorOf(train.Run(ctx, &dataset.Dataset{Records: records}, train.DefaultOptions())),
			"infer.Synthesize":  errorOf(infer.Synthesize(ctx, s, infer.Options{})),
			"infer.Labeller":    errorOf(infer.Labeller(m)(ctx, s, 1)),
		} {
			if err == nil {
				t.Errorf("%s accepted the system %q", call, name)
			}
		}
	}
}

func TestTheLibraryRefusesNilAndZeroArguments(t *testing.T) {
	const datasetPath = "../../../dataset/testdata/v1.parquet"
	s, err := generate.Paper().System(generate.Benchmark, 1, 0)
	if err != nil {
		t.Fatal(err)
	}
	data, err := dataset.Read(datasetPath)
	if err != nil {
		t.Fatal(err)
	}
	var (
		noContext    context.Context
		noModel      *model.Model
		noWorkspace  *model.Workspace
		noCheckpoint *checkpoints.Checkpoint
	)
	_, _, verifyErr := dataset.Verify(noContext, datasetPath)
	for call, err := range map[string]error{
		"system.Read":         firstError(system.Read(nil)),
		"System.Write":        s.Write(nil, nil),
		"load.System":         errorOf(load.System("", load.Options{})),
		"load.Systems":        firstError(load.Systems([]string{"-"}, load.Options{})),
		"Recipe.System":       errorOf(generate.Recipe{}.System(generate.Benchmark, 1, 0)),
		"Recipe.Configure":    errorOf(generate.Paper().Configure("", nil)),
		"labels.Greedy":       errorOf(labels.Greedy(noContext, s)),
		"labels.MaxAge":       errorOf(labels.MaxAge(noContext, s)),
		"labels.GreedyRand":   errorOf(labels.GreedyRand(noContext, s, 0, rand.New(rand.NewPCG(1, 1)))),
		"labels.Fallback":     errorOf(labels.Fallback(noContext, s, 1)),
		"dataset.Read":        errorOf(dataset.Read()),
		"dataset.Make":        errorOf(dataset.Make(noContext, dataset.Options{})),
		"dataset.Write":       errorOf(dataset.Write(t.Context(), nil, dataset.Options{})),
		"dataset.Summarize":   errorOf(dataset.Summarize(noContext, datasetPath)),
		"dataset.Verify":      verifyErr,
		"Model.Features":      errorOf(noModel.Features(s, 0)),
		"Workspace.Edges":     errorOf(noWorkspace.Edges(model.Input{})),
		"Workspace.Positions": errorOf(noWorkspace.Positions(nil, nil, nil)),
		"checkpoints.Read":    errorOf(checkpoints.Read(nil)),
		"Checkpoint.Write":    noCheckpoint.Write(io.Discard),
		"train.Run":           errorOf(train.Run(noContext, data, train.DefaultOptions())),
		"infer.Synthesize":    errorOf(infer.Synthesize(noContext, s, infer.Options{})),
	} {
		if err == nil {
			t.Errorf("%s gave no error", call)
		}
	}
}

func TestCallsThatReturnNoErrorMakeNothingOfNothing(t *testing.T) {
	var noRecord dataset.Record
	if s := noRecord.Solved(); s != nil || s.Hyperperiod() != 0 {
		t.Errorf("a record without a system is solved as %v", s)
	}
	for _, d := range []*dataset.Dataset{nil, {Records: []dataset.Record{noRecord}}} {
		if training, heldOut := d.Split(0.5); len(training)+len(heldOut) > 0 {
			t.Errorf("%v splits into %v and %v", d, training, heldOut)
		}
	}
	if systems := dataset.Systems([]dataset.Record{noRecord}); len(systems) > 0 {
		t.Errorf("a record without a system has %v", systems)
	}
}
