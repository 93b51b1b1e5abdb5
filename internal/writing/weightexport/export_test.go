package weightexport

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/advancedclimatesystems/gonnx/onnx"
	"google.golang.org/protobuf/proto"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// eachExport exports a model of each feature version.
func eachExport(t *testing.T, format string, visit func(path string, d *description)) {
	for _, version := range []int{1, 2, 3} {
		m, err := model.New(version, 1)
		checking.NoError(t, err)
		path := filepath.Join(t.TempDir(), "weights")
		checking.NoError(t, Save(path, format, &checkpoints.Checkpoint{Model: m}))
		text, err := os.ReadFile(DescriptionPath(path))
		checking.NoError(t, err)
		var d description
		checking.NoError(t, json.Unmarshal(text, &d))
		visit(path, &d)
	}
}

func TestExportedWeightsReproduceTheVectors(t *testing.T) {
	eachExport(t, "safetensors", func(path string, d *description) {
		c, err := checkpoints.Load(path)
		checking.NoError(t, err)
		if !c.InferenceOnly || len(d.Vectors) != 4 {
			t.Errorf("InferenceOnly is %v, with %d vectors", c.InferenceOnly, len(d.Vectors))
		}
		for _, v := range d.Vectors {
			for s, err := range system.Read(bytes.NewReader(v.System)) {
				checking.NoError(t, err)
				checkVector(t, c.Model, s, v)
			}
			for input, columns := range d.Features {
				if v.Inputs[input].Shape[1] != len(columns) {
					t.Errorf("%s has the shape %v, and %d features", input, v.Inputs[input].Shape, len(columns))
				}
			}
		}
	})
}

func checkVector(t *testing.T, m *model.Model, s *system.System, v vector) {
	f, err := m.Features(s, 0)
	checking.NoError(t, err)
	w := m.NewWorkspace()
	scores, err := w.Edges(f.Input)
	checking.NoError(t, err)
	var logits []float32
	for edge, at := range f.Positions {
		if want := v.Outputs["edge_logits"].Data[2*edge:]; scores.Logit(edge) != want[1]-want[0] {
			t.Errorf("%s: edge %d has the log odds %v, and the logits %v", s.Name, edge, scores.Logit(edge), want[:2])
		}
		logits, err = w.Positions(logits, at.Rows, scores.Embedding(edge))
		checking.NoError(t, err)
	}
	want := v.Outputs["position_logits"].Data
	if len(want) == 0 || len(want) != len(v.PositionJLDs)+len(v.PositionMoves) || slices.ContainsFunc(want, func(l float32) bool { return !slices.Contains(logits, l) }) {
		t.Errorf("%s: the position logits %v are not among %v", s.Name, want, logits)
	}
}

// "make test-interop" checks the graph's numbers.
func TestONNXGraphIsConnected(t *testing.T) {
	eachExport(t, "onnx", func(path string, d *description) {
		data, err := os.ReadFile(path)
		checking.NoError(t, err)
		var m onnx.ModelProto
		checking.NoError(t, proto.Unmarshal(data, &m))
		used := map[string]bool{} // has an entry for each value that is defined
		for name := range d.Vectors[0].Inputs {
			used[name] = false
		}
		for _, name := range m.Graph.ParamNames() {
			used[name] = false
		}
		for _, node := range m.Graph.Node {
			for _, name := range node.Input {
				if _, defined := used[name]; !defined {
					t.Errorf("%s reads the undefined %s", node.Name, name)
				}
				used[name] = true
			}
			used[node.Output[0]] = false
		}
		for name, isUsed := range used {
			if _, isOutput := d.Vectors[0].Outputs[name]; isUsed == isOutput {
				t.Errorf("%s: used is %v, output is %v", name, isUsed, isOutput)
			}
		}
	})
}

func TestAFailureLeavesNoWeights(t *testing.T) {
	c, err := checkpoints.Default()
	checking.NoError(t, err)
	path := filepath.Join(t.TempDir(), "weights")
	checking.NoError(t, os.Mkdir(DescriptionPath(path), 0o700))
	if err := Save(path, "onnx", c); err == nil {
		t.Error("wrote a description over a folder")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the weights are there without their description")
	}
}

func TestADeviceIsRefused(t *testing.T) {
	c, err := checkpoints.Default()
	checking.NoError(t, err)
	path := filepath.Join(t.TempDir(), "null")
	if err := os.Symlink(os.DevNull, path); err != nil {
		t.Skip(err)
	}
	if err := Save(path, "onnx", c); err == nil {
		t.Error("exported to a device")
	}
	if _, err := os.Stat(DescriptionPath(path)); err == nil {
		t.Error("a description stands beside a device")
	}
}
