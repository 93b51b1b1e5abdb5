package checkpoints

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// LoadEdited reads a safetensors file that another program has written, with the tensors
// of a checkpoint or of an export. It needs no metadata and checks no checksum: the
// shapes tell the feature version. Of the metadata it keeps only the period families,
// as the rest was about other weights. [Checkpoint.Save] gives the result a checksum.
func LoadEdited(path string) (*Checkpoint, error) { return load(path, readEdited) }

func readEdited(r io.Reader) (*Checkpoint, error) {
	f, err := format.ReadUnchecked(r)
	if err != nil {
		return nil, err
	}
	shape, err := shapeOf(f.Tensors)
	if err != nil {
		return nil, err
	}
	var metadata Metadata
	if text, ok := f.Metadata["period_families"]; ok {
		if err := json.Unmarshal([]byte(text), &metadata.PeriodFamilies); err != nil {
			return nil, fmt.Errorf("metadata period_families: %w", err)
		}
	}
	return assemble(shape, f.Tensors, metadata)
}

// shapeOf tells the feature version by the inputs of the first layer.
func shapeOf(tensors []network.Tensor) (network.Shape, error) {
	const name = "encoder.weight"
	i := slices.IndexFunc(tensors, func(t network.Tensor) bool { return t.Name == name })
	if i < 0 {
		return network.Shape{}, fmt.Errorf("tensor %s is missing", name)
	}
	for version := 1; ; version++ {
		shape, err := network.ShapeOf(version)
		if err != nil {
			return shape, fmt.Errorf("tensor %s has shape %v, which fits no feature version: a weight has the shape [inputs, outputs], the transpose of PyTorch's", name, tensors[i].Dims)
		}
		if slices.Equal(tensors[i].Dims, []int{shape.Node, network.Hidden}) {
			return shape, nil
		}
	}
}
