package weightexport

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// positionsPerEdge is how many of an edge's positions a vector holds at most.
const positionsPerEdge = 3

// A vector follows one chain from its system through the features to the logits.
// Inputs and outputs have the names that they have in ONNX.
type vector struct {
	System json.RawMessage `json:"system"`
	Chain  string          `json:"chain"`
	// PositionJLDs holds the JLD that each row of the input "positions" stands for.
	PositionJLDs []jld `json:"position_jlds,omitempty"`
	// PositionMoves takes its place in feature version 3.
	PositionMoves []move            `json:"position_moves,omitempty"`
	Inputs        map[string]tensor `json:"inputs"`
	Outputs       map[string]tensor `json:"outputs"`
}

// A tensor holds its values row by row.
type tensor struct {
	Shape []int     `json:"shape"`
	Data  []float32 `json:"data"`
}

func matrix(data []float32, columns int) tensor {
	return tensor{[]int{len(data) / columns, columns}, data}
}

func list(data []float32) tensor { return tensor{[]int{len(data)}, data} }

// A jld is written as in a system file.
type jld struct {
	Pred        string      `json:"pred"`
	Succ        string      `json:"succ"`
	PredJob     int64       `json:"pred_job"`
	SuccJob     int64       `json:"succ_job"`
	Hyperperiod json.Number `json:"hyperperiod"`
}

// A move gives a job another release.
type move struct {
	Task    string      `json:"task"`
	Job     int64       `json:"job"`
	Release json.Number `json:"release"`
}

// sampleSystem returns a system whose first chain has the given number of tasks.
// A second chain and one JLD give every feature something to see. Under fixed priorities
// a moved release takes the place of the JLD.
func sampleSystem(tasks int, fixed bool) (*system.System, error) {
	r := generate.Paper()
	r.Name = "vector"
	r.Tasks, r.ChainLength = generate.Range[int]{Min: tasks + 4, Max: tasks + 4}, generate.Range[int]{Min: tasks, Max: tasks}
	r.Chains = generate.Range[int]{Min: 2, Max: 2}
	s, err := r.System(generate.Validation, 1, tasks-1)
	if err != nil {
		return nil, err
	}
	if fixed {
		first := s.Tasks[s.Chains[0].Tasks[0]]
		// No table beats the sum of the WCETs, so the chain has a late path.
		s.Scheduler, s.Chains[0].Budget = system.FixedPriority, -1
		for _, task := range s.Chains[0].Tasks {
			s.Chains[0].Budget += s.Tasks[task].WCET
		}
		s.Windows = []system.Window{{Task: s.Chains[0].Tasks[0], Job: 1, Release: first.Period / 4, Hyperperiod: 2 * first.Period}}
		return s, s.AssignPriorities("rate-monotonic")
	}
	jlds, err := labels.Greedy(context.Background(), s)
	if err != nil {
		return nil, err
	}
	return s.WithJLDs(jlds[1][:min(len(jlds[1]), 1)]), nil
}

// name appends what position p of an edge stands for.
func (v *vector) name(s *system.System, at model.Positions, p int) {
	if at.Moves != nil {
		m := at.Moves[p]
		v.PositionMoves = append(v.PositionMoves, move{s.Tasks[m.Task].Name, m.Job, json.Number(m.Release.In(s.Unit))})
		return
	}
	j := at.JLDs[p]
	v.PositionJLDs = append(v.PositionJLDs,
		jld{s.Tasks[j.Pred].Name, s.Tasks[j.Succ].Name, j.PredJob, j.SuccJob, json.Number(j.Hyperperiod.In(s.Unit))})
}

func newVector(m *model.Model, tasks int) (*vector, error) {
	s, err := sampleSystem(tasks, m.FeatureVersion() == features.Moves)
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	if err := s.Write(&file, nil); err != nil {
		return nil, err
	}
	f, err := m.Features(s, 0)
	if err != nil {
		return nil, err
	}
	v, net := &vector{System: file.Bytes(), Chain: s.Chains[0].Name}, (*network.Net)(m)
	shape := net.Params().Shape
	var scratch network.Scratch
	edgeLogits, embeddings := net.Edges(&scratch, network.Chain(f.Input))
	edgeLogits = slices.Clone(edgeLogits)

	var rows, edges, logits []float32
	for edge, at := range f.Positions {
		count := len(at.Rows) / shape.Position
		n := min(count, positionsPerEdge)
		for i := range n {
			p := i * count / n
			row := at.Rows[p*shape.Position:][:shape.Position]
			v.name(s, at, p)
			rows, edges = append(rows, row...), append(edges, float32(edge))
			logits = net.Positions(&scratch, logits, row, embeddings[edge*network.Hidden:][:network.Hidden])
		}
	}
	v.Inputs = map[string]tensor{
		"nodes": matrix(f.Input.Nodes, shape.Node), "edges": matrix(f.Input.Edges, shape.Edge),
		"reverse_edges": matrix(f.Input.Reverse, shape.Edge), "positions": matrix(rows, shape.Position),
	}
	if shape.Context > 0 {
		v.Inputs["position_edges"] = list(edges)
	}
	v.Outputs = map[string]tensor{"edge_logits": matrix(edgeLogits, 2), "position_logits": list(logits)}
	return v, nil
}
