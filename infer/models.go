package infer

import (
	"cmp"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// ModelFor returns the model whose scores [Synthesize] would read for s, or nil for none.
//
// The search under fixed priorities reads feature version 3, and everything else version 1
// or 2. Where Model is nil or of the other kind, an embedded model takes its place.
func (o Options) ModelFor(s *system.System) (*model.Model, error) {
	if s == nil || !o.UsesModel() {
		return nil, nil
	}
	ranksMoves, embedded := o.searches() && s.Scheduler == system.FixedPriority, checkpoints.Default
	if ranksMoves {
		embedded = checkpoints.DefaultFixedPriority
	}
	if o.Model != nil && ranksMoves == (o.Model.FeatureVersion() == features.Moves) {
		return o.Model, nil
	}
	c, err := embedded()
	return cmp.Or(c, &checkpoints.Checkpoint{}).Model, err
}
