// Package train fits the two networks of package model to a dataset.
//
// Start with [Run]. graph.go builds each network as a gorgonia graph of the fused
// operations in blocks.go, level.go runs an epoch, and run.go the epochs, with
// the best weights kept and the state saved. The same data and options give the
// same weights at any number of threads, and after any stop and resume.
package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/running/progress"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// heldOutShare is the share of the systems that only validation sees.
const heldOutShare = 0.1

// Result is the outcome of a run.
type Result struct {
	// Checkpoint holds each network as of its epoch of least held-out loss.
	Checkpoint *checkpoints.Checkpoint
	// History lists the epochs of Level 1, then those of Level 2.
	History []Epoch
	// HeldOut is the systems that were not trained on, without their labels.
	HeldOut []*system.System
}

// Epoch is what one pass over the data measured.
type Epoch struct {
	Level        int // 1 or 2
	Number       int // from 1
	TrainingLoss float64
	HeldOutLoss  float64
	// Accuracy is the weighted share of held-out labels that the network gets right.
	Accuracy float64
}

// Run trains Level 1 and then Level 2. If ctx ends first, it saves the state of
// the last whole epoch to opts.StatePath and returns an error that wraps ctx's.
func Run(ctx context.Context, data *dataset.Dataset, opts Options) (*Result, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if data == nil || slices.ContainsFunc(data.Records, func(r dataset.Record) bool { return r.Labelled == nil || r.System == nil }) {
		return nil, errors.New("the dataset, or the system of one of its records, is nil")
	}
	if opts.Init != nil {
		opts.FeatureVersion = opts.Init.Model.FeatureVersion()
	}
	opts.FeatureVersion = cmp.Or(opts.FeatureVersion, FeatureVersionFor(data))
	usable := data
	if opts.FeatureVersion == features.Moves {
		usable = &dataset.Dataset{Records: slices.DeleteFunc(slices.Clone(data.Records), underEDF)}
		if len(usable.Records) == 0 {
			return nil, errors.New("feature version 3 learns from systems with fixed priorities, and the dataset has none")
		}
	}
	trainingRecords, heldOutRecords := usable.Split(heldOutShare)
	training, heldOut := dataset.Systems(trainingRecords), dataset.Systems(heldOutRecords)
	if len(training) == 0 || len(heldOut) == 0 {
		return nil, fmt.Errorf("training needs at least two systems, one of them to hold out, and the dataset has %d", len(training)+len(heldOut))
	}
	meta, err := describe(data, opts)
	if err != nil {
		return nil, err
	}
	r, err := newRun(opts, meta)
	if err != nil {
		return nil, err
	}
	if left := len(data.Records) - len(usable.Records); left > 0 {
		r.note("Leaving out %d records under EDF, from which feature version 3 cannot learn.", left)
	}
	if err := r.prepare(ctx, training, heldOut); err != nil {
		return nil, err
	}
	if err := r.fit(ctx); err != nil {
		return nil, err
	}
	meta.Metrics = checkpoints.Metrics{Edges: r.state.Best[0], Positions: r.state.Best[1]}
	result := &Result{
		Checkpoint: &checkpoints.Checkpoint{Model: (*model.Model)(network.New(r.params)), Metadata: meta},
		History:    r.state.History,
	}
	for _, l := range heldOut {
		result.HeldOut = append(result.HeldOut, l.System)
	}
	return result, nil
}

// describe returns the metadata that is known before training.
func describe(data *dataset.Dataset, opts Options) (checkpoints.Metadata, error) {
	settings, err := opts.settings()
	meta := checkpoints.Metadata{Settings: settings, Dataset: checkpoints.Dataset{Hash: data.Hash, Records: len(data.Records)}}
	if opts.Init != nil {
		meta.PeriodFamilies = slices.Clone(opts.Init.Metadata.PeriodFamilies)
	}
	for _, family := range data.Families {
		periods := make([]int64, len(family))
		for i, period := range family {
			periods[i] = int64(period)
		}
		if !slices.ContainsFunc(meta.PeriodFamilies, func(known []int64) bool { return slices.Equal(known, periods) }) {
			meta.PeriodFamilies = append(meta.PeriodFamilies, periods)
		}
	}
	return meta, err
}

// prepare computes the features and labels.
func (r *run) prepare(ctx context.Context, training, heldOut []*dataset.Labelled) (err error) {
	bar := progress.New(r.opts.Progress, "Features", len(training)+len(heldOut))
	defer bar.Close()
	if r.training, err = newCorpus(ctx, training, r.params.Shape, r.opts.Seed, bar); err != nil {
		return err
	}
	if r.heldOut, err = newCorpus(ctx, heldOut, r.params.Shape, r.opts.Seed, bar); err != nil {
		return err
	}
	if len(r.training.edges) == 0 || len(r.heldOut.edges) == 0 {
		return errors.New("the dataset is too small: the training systems and the held-out ones must each have a JLD or a move to learn from")
	}
	return nil
}
