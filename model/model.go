// Package model owns the two networks that propose JLDs, and their features.
//
// Level 1, a graph network over a chain, scores which edges need a JLD. Level 2,
// a small MLP, scores the positions of one edge. Start with [Model] and
// [Workspace]; package checkpoints loads a trained Model.
package model

import (
	"errors"
	"fmt"

	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// Model is both networks for one feature version. It never changes, so any
// number of goroutines may share it, each with a [Workspace] of its own.
type Model network.Net

// New returns an untrained model whose weights are drawn from seed.
func New(featureVersion int, seed uint64) (*Model, error) {
	shape, err := network.ShapeOf(featureVersion)
	if err != nil {
		return nil, err
	}
	return (*Model)(network.New(network.RandomParams(shape, seed))), nil
}

// FeatureVersion tells which features the model reads. Version 1 is the
// paper's. It is 0 for a Model that was neither loaded nor made by [New].
func (m *Model) FeatureVersion() int { return m.shape().Version }

func (m *Model) shape() network.Shape {
	if m == nil || (*network.Net)(m).Params() == nil {
		return network.Shape{}
	}
	return (*network.Net)(m).Params().Shape
}

// Input is the features of a chain of n tasks, one row after another.
type Input struct {
	Nodes   []float32 // n rows, one a task
	Edges   []float32 // n-1 rows: row i is the edge from task i to task i+1
	Reverse []float32 // n-1 rows: row i is the same edge seen from task i+1 to task i
}

// Workspace runs a model for one goroutine. Once it has seen its largest input
// it allocates nothing.
type Workspace struct {
	model   *Model
	scratch network.Scratch
}

// NewWorkspace returns an empty workspace for m.
func (m *Model) NewWorkspace() *Workspace { return &Workspace{model: m} }

func (w *Workspace) shape() network.Shape {
	if w == nil {
		return network.Shape{}
	}
	return w.model.shape()
}

// EdgeScores is the answer of Level 1 for one chain. It points into the
// workspace and holds until the next call of [Workspace.Edges]. As with a slice,
// an index must be that of one of the chain's edges.
type EdgeScores struct{ logits, embeddings []float32 }

// Logit returns the log odds that edge i needs a JLD: the JLD class's logit
// less the other's, so that the softmax at temperature θ is sigmoid(Logit/θ).
func (s EdgeScores) Logit(i int) float32 { return s.logits[2*i+1] - s.logits[2*i] }

// Embedding returns the vector of edge i that [Workspace.Positions] takes.
func (s EdgeScores) Embedding(i int) []float32 {
	return s.embeddings[i*network.Hidden : (i+1)*network.Hidden]
}

var errNoWeights = errors.New("the model has no weights: load one with package checkpoints")

// Edges runs Level 1 on one chain.
func (w *Workspace) Edges(in Input) (EdgeScores, error) {
	s := w.shape()
	if s.Version == 0 {
		return EdgeScores{}, errNoWeights
	}
	n := len(in.Nodes) / s.Node
	if n < 1 || len(in.Nodes) != n*s.Node || len(in.Edges) != (n-1)*s.Edge || len(in.Reverse) != len(in.Edges) {
		return EdgeScores{}, fmt.Errorf("%d node, %d edge and %d reverse values do not form a chain: feature version %d has %d a task and %d an edge",
			len(in.Nodes), len(in.Edges), len(in.Reverse), s.Version, s.Node, s.Edge)
	}
	logits, embeddings := (*network.Net)(w.model).Edges(&w.scratch, network.Chain(in))
	return EdgeScores{logits, embeddings}, nil
}

// Positions runs Level 2 on the feature rows of one edge's positions and
// appends a logit for each to dst. Feature version 1 ignores the embedding.
func (w *Workspace) Positions(dst, rows, embedding []float32) ([]float32, error) {
	s := w.shape()
	switch {
	case s.Version == 0:
		return dst, errNoWeights
	case len(rows)%s.Position != 0:
		return dst, fmt.Errorf("%d values do not form rows: feature version %d has %d a position", len(rows), s.Version, s.Position)
	case s.Context > 0 && len(embedding) != s.Context:
		return dst, fmt.Errorf("the embedding has %d values: feature version %d needs %d", len(embedding), s.Version, s.Context)
	}
	return (*network.Net)(w.model).Positions(&w.scratch, dst, rows, embedding), nil
}
