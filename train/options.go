package train

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/system"
)

// Options are the settings of a run. Start from [DefaultOptions].
type Options struct {
	// FeatureVersion selects the features. Version 1 is the paper's, and version 3 ranks
	// the moves of the search under fixed priorities. Zero means that of Init, or without
	// one that of [FeatureVersionFor].
	FeatureVersion int
	// Epochs and PositionEpochs are the passes over the data for Level 1 and for
	// Level 2. With Init, zero leaves that network as it is.
	Epochs, PositionEpochs int
	// LearningRate is Adam's rate at its peak.
	LearningRate float64
	// Seed selects the first weights and the order of the data.
	Seed uint64
	// KeepLast keeps each network as of its last epoch, as the paper seems to, and not as
	// of its least held-out loss.
	KeepLast bool
	// Init, if set, is fine-tuned in place of random weights. It is not changed.
	Init *checkpoints.Checkpoint

	// StatePath, if set, names a file where the run keeps what it needs to go on
	// after a stop. The caller removes it once the result is stored.
	StatePath string
	// Resume goes on from StatePath, if that file exists.
	Resume bool
	// Progress, if set, shows the loss and the time left.
	Progress io.Writer
}

const maxEpochs = 100_000

// FeatureVersionFor returns the newest feature version that learns from all of a dataset:
// 3 if every system has fixed priorities, and else 2.
func FeatureVersionFor(data *dataset.Dataset) int {
	if data == nil || slices.ContainsFunc(data.Records, underEDF) {
		return 2
	}
	return features.Moves
}

func underEDF(r dataset.Record) bool {
	return r.Labelled == nil || r.System == nil || r.System.Scheduler != system.FixedPriority
}

// DefaultOptions returns the settings of `jld train`.
func DefaultOptions() Options {
	return Options{Epochs: 12, PositionEpochs: 60, LearningRate: 0.003, Seed: 1}
}

// Validate reports what is wrong with the options, if anything.
func (o Options) Validate() error {
	switch {
	case min(o.Epochs, o.PositionEpochs) < 0 || max(o.Epochs, o.PositionEpochs) > maxEpochs:
		return fmt.Errorf("%d epochs and %d position epochs: each must be from 0 to %d", o.Epochs, o.PositionEpochs, maxEpochs)
	case o.Init == nil && min(o.Epochs, o.PositionEpochs) == 0:
		return errors.New("0 epochs would leave a network untrained: give at least 1, or a checkpoint to start from")
	case !(o.LearningRate > 0 && o.LearningRate <= 1):
		return fmt.Errorf("the learning rate is %v: give a number above 0 and at most 1, such as %v", o.LearningRate, DefaultOptions().LearningRate)
	case o.Resume && o.StatePath == "":
		return errors.New("resuming needs the path of the saved state")
	case o.Init == nil && o.FeatureVersion != 0:
		_, err := network.ShapeOf(o.FeatureVersion)
		return err
	case o.Init == nil:
		return nil
	case o.Init.Model.FeatureVersion() == 0:
		return errors.New("the checkpoint to start from has no model")
	case o.FeatureVersion != 0 && o.FeatureVersion != o.Init.Model.FeatureVersion():
		return fmt.Errorf("feature version %d was asked for, but the checkpoint to start from has version %d", o.FeatureVersion, o.Init.Model.FeatureVersion())
	case o.PositionEpochs == 0 && (o.Epochs == 0 || (*network.Net)(o.Init.Model).Params().Shape.Context > 0):
		return errors.New("0 position epochs work only when Level 1 is trained and the position MLP does not read it, as in feature version 1")
	}
	return nil
}

// firstParams returns the weights that training starts from.
func (o Options) firstParams() (*network.Params, error) {
	if o.Init == nil {
		shape, err := network.ShapeOf(o.FeatureVersion)
		if err != nil {
			return nil, err
		}
		return network.RandomParams(shape, o.Seed), nil
	}
	p := (*network.Net)(o.Init.Model).Params().Clone()
	if o.Init.InferenceOnly {
		for i, l := range network.RandomParams(p.Shape, o.Seed).Age {
			copy(p.Age[i].All, l.All)
		}
	}
	return p, nil
}

// settings returns what a checkpoint records of the options.
func (o Options) settings() (checkpoints.Settings, error) {
	s := checkpoints.Settings{Epochs: o.Epochs, PositionEpochs: o.PositionEpochs, LearningRate: o.LearningRate, Seed: o.Seed, KeepLast: o.KeepLast}
	if o.Init != nil {
		h := sha256.New()
		if err := o.Init.Write(h); err != nil {
			return s, err
		}
		s.Init = fmt.Sprintf("%x", h.Sum(nil))
	}
	return s, nil
}
