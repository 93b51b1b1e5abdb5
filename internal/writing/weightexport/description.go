package weightexport

import (
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/model"
)

// A description holds what someone needs to port a model and to check the port.
type description struct {
	Format         string               `json:"format"`
	FormatVersion  int                  `json:"format_version"`
	FeatureVersion int                  `json:"feature_version"`
	Network        []string             `json:"network"`
	Terms          []string             `json:"terms"`
	Features       map[string][]feature `json:"features"`
	Tensors        map[string][]int     `json:"tensors"`
	Tolerance      float64              `json:"tolerance"`
	Vectors        []vector             `json:"vectors"`
}

type feature struct {
	Name    string `json:"name"`
	Formula string `json:"formula"`
}

// tolerance is how far a port's logits may lie from those of the vectors.
const tolerance = 1e-4

func describe(m *model.Model) (*description, error) {
	p, set := (*network.Net)(m).Params(), features.Describe(m.FeatureVersion())
	d := &description{
		Format: "jldsynth-export", FormatVersion: 1, FeatureVersion: m.FeatureVersion(),
		Network: formulas(p.Shape), Terms: set.Terms,
		Features: map[string][]feature{"nodes": columns(set.Node), "edges": columns(set.Edge), "positions": columns(set.Position)},
		Tensors:  map[string][]int{}, Tolerance: tolerance,
	}
	for _, t := range inferenceTensors(p) {
		d.Tensors[t.Name] = t.Dims
	}
	for _, tasks := range []int{2, 3, 15, 40} {
		v, err := newVector(m, tasks)
		if err != nil {
			return nil, err
		}
		d.Vectors = append(d.Vectors, *v)
	}
	return d, nil
}

func columns(from []features.Feature) (to []feature) {
	for _, f := range from {
		to = append(to, feature(f))
	}
	return to
}

// formulas spells out the forward pass.
func formulas(s network.Shape) []string {
	position := "positions[p]"
	if s.Context > 0 {
		position = "[positions[p], embedding[position_edges[p]]]"
	}
	return []string{
		"NAME(x) = x * NAME.weight + NAME.bias, with x a row; [a, b] joins rows",
		"h[i] = encoder(nodes[i])",
		"for each of layers.0 to layers.3, for all tasks i at once:",
		"  message(s, t, e) = message.1(relu(message.0([h[s], h[t], e])))",
		"  x = h[i] + message(i-1, i, edges[i-1]) + message(i+1, i, reverse_edges[i]), less a message from no task",
		"  h[i] = (x - mean(x)) / sqrt(mean((x - mean(x))^2) + 1e-5) * norm.weight + norm.bias",
		"embedding[i] = relu(edge.0([h[i], h[i+1], edges[i]]))",
		"edge_logits[i] = edge.2(relu(edge.1(embedding[i]))): no JLD, then JLD",
		"position_logits[p] = position.2(relu(position.1(relu(position.0(" + position + ")))))",
	}
}

func inferenceTensors(p *network.Params) []network.Tensor {
	return slices.DeleteFunc(slices.Clone(p.Tensors), func(t network.Tensor) bool { return strings.HasPrefix(t.Name, network.AgePrefix) })
}
