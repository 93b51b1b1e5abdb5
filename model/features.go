package model

import (
	"errors"
	"fmt"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// Features is what the two networks read about one chain. docs/reference/model.md gives the
// formula of each feature.
type Features struct {
	// Input is for [Workspace.Edges].
	Input Input
	// Positions has an entry for each edge.
	Positions []Positions
}

// Positions is the positions of one edge that are worth a score.
type Positions struct {
	// JLDs holds the JLD that each position stands for.
	JLDs []system.JLD
	// Moves takes the place of JLDs in feature version 3.
	Moves []Move
	// Rows holds a row for each, for [Workspace.Positions].
	Rows []float32
}

// Features returns the features of a chain of s that has a budget, in the model's
// version. Version 2 sees the system under its JLDs, which must be enforceable.
// The features leave out free-running tasks at the ends of the chain. Version 3 needs
// fixed priorities, and gives the search's moves for one path that is over the budget under
// the system's windows.
func (m *Model) Features(s *system.System, chain int) (*Features, error) {
	switch {
	case m.FeatureVersion() == 0:
		return nil, errNoWeights
	case s == nil:
		return nil, errors.New("no system to take features from")
	case chain < 0 || chain >= len(s.Chains):
		return nil, fmt.Errorf("no chain has index %d: the system has %d", chain, len(s.Chains))
	case s.Chains[chain].Budget == 0:
		return nil, fmt.Errorf("chain %q has no budget, which the features need", s.Chains[chain].Name)
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if m.FeatureVersion() == features.Moves {
		return moveFeatures(s, chain)
	}
	if s = state.Tabled(s); s.Chains[chain].Budget == 0 {
		return nil, fmt.Errorf("chain %q has free-running tasks that leave no JLD to choose", s.Chains[chain].Name)
	}
	st, err := state.New(s)
	if err != nil {
		return nil, err
	}
	x := features.New(st, m.FeatureVersion())
	x.Begin(chain)
	c, h := x.Extract(), jobs.ChainHyperperiod(s, chain)
	f := &Features{Input: Input(c.Chain), Positions: make([]Positions, len(s.Chains[chain].Tasks)-1)}
	for edge := range f.Positions {
		at, rows := c.Edge(edge)
		f.Positions[edge].Rows = rows[:len(rows):len(rows)]
		for _, p := range at {
			f.Positions[edge].JLDs = append(f.Positions[edge].JLDs, st.JLD(p, h))
		}
	}
	return f, nil
}
