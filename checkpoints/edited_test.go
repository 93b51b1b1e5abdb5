package checkpoints

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nlpodyssey/safetensors"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/network"
)

type views = map[string]safetensors.TensorView

// rewrite saves the stored checkpoint as another program would, after an edit.
func rewrite(t *testing.T, keepMetadata bool, edit func(views)) string {
	t.Helper()
	data, err := os.ReadFile("testdata/v1.safetensors")
	if err != nil {
		t.Fatal(err)
	}
	_, header, _ := safetensors.ReadMetadata(data)
	content, _ := safetensors.Deserialize(data)
	tensors, metadata := views{}, map[string]string{"format": "pt"}
	for _, tensor := range content.Tensors() {
		tensors[tensor.Name] = tensor.TensorView
	}
	if edit(tensors); keepMetadata {
		metadata = header.Metadata()
	}
	path := filepath.Join(t.TempDir(), "edited.safetensors")
	if data, err = safetensors.Serialize(tensors, metadata); err == nil {
		err = os.WriteFile(path, data, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func setBias(value float32) func(views) {
	return func(v views) { binary.LittleEndian.PutUint32(v["encoder.bias"].Data(), math.Float32bits(value)) }
}

func TestEditedWeightsLoadOnRequest(t *testing.T) {
	original, err := Load("testdata/v1.safetensors")
	if err != nil {
		t.Fatal(err)
	}
	want := (*network.Net)(original.Model).Params().Clone()
	want.Encoder.B[0] = 0.25
	for _, keepMetadata := range []bool{false, true} {
		path := rewrite(t, keepMetadata, setBias(0.25))
		_, err := Load(path)
		checking.ErrorHas(t, err, "jld export --edited --model "+path)
		c, err := LoadEdited(path)
		if err == nil {
			err = c.Save(path)
		}
		if err == nil {
			c, err = Load(path)
		}
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal((*network.Net)(c.Model).Params().All, want.All) || c.Metadata.Metrics != (Metrics{}) {
			t.Errorf("got other weights, or the stale metrics %v", c.Metadata.Metrics)
		}
	}
}

func TestEditedWeightsMustStillFit(t *testing.T) {
	for want, edit := range map[string]func(views){
		"encoder.bias holds NaN":    setBias(float32(math.NaN())),
		"encoder.weight is missing": func(v views) { delete(v, "encoder.weight") },
		"edge.1.bias is missing":    func(v views) { delete(v, "edge.1.bias") },
		"transpose": func(v views) {
			w := v["encoder.weight"]
			v["encoder.weight"], _ = safetensors.NewTensorView(w.DType(), []uint64{w.Shape()[1], w.Shape()[0]}, w.Data())
		},
	} {
		_, err := LoadEdited(rewrite(t, false, edit))
		checking.ErrorHas(t, err, want)
	}
}
