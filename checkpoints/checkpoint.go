// Package checkpoints owns the stored form of a trained model: one safetensors
// file with both networks, how they were trained, and a checksum.
//
// [Default] and [DefaultFixedPriority] are built into the library. [Load] and [Read] take any
// other, and refuse one that is damaged or does not fit its feature version. [LoadEdited]
// takes weights that another program has written.
package checkpoints

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/networks/tensorfile"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/model"
)

var format = tensorfile.Format{Name: "jldsynth-checkpoint", Version: 1, MaxHeader: 1 << 20, MaxSize: 16 << 20}

// Checkpoint is a model and how it was trained.
type Checkpoint struct {
	Model    *model.Model
	Metadata Metadata
	// InferenceOnly marks a checkpoint without the age head, which only
	// training uses. Set it before writing to leave that head out.
	InferenceOnly bool
}

// Load reads the checkpoint at path.
func Load(path string) (*Checkpoint, error) {
	c, err := load(path, read)
	if errors.Is(err, tensorfile.ErrForeign) {
		err = fmt.Errorf("%w; if you edited the weights, make a checkpoint of them with: jld export --edited --model %s --format safetensors --out NEW", err, path)
	}
	return c, err
}

func load(path string, read func(io.Reader) (*Checkpoint, error)) (*Checkpoint, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, refused(path, err)
	}
	defer f.Close()
	c, err := read(f)
	return c, refused(path, err)
}

// Read reads a checkpoint from r, such as one embedded in a program.
func Read(r io.Reader) (*Checkpoint, error) {
	if r == nil {
		return nil, errors.New("checkpoint: the reader is nil")
	}
	c, err := read(r)
	if err != nil {
		return nil, fmt.Errorf("checkpoint: %w", err)
	}
	return c, nil
}

// refused names the file in err, once.
func refused(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("checkpoint %s: %w", path, err)
}

func read(r io.Reader) (*Checkpoint, error) {
	f, err := format.Read(r)
	if err != nil {
		return nil, err
	}
	version, err := strconv.Atoi(f.Metadata["feature_version"])
	if err != nil {
		return nil, fmt.Errorf("feature version %.20q is not a number", f.Metadata["feature_version"])
	}
	shape, err := network.ShapeOf(version)
	if err != nil {
		return nil, err
	}
	var metadata Metadata
	if err := metadata.decode(f.Metadata); err != nil {
		return nil, err
	}
	return assemble(shape, f.Tensors, metadata)
}

// assemble returns the checkpoint that has the given tensors.
func assemble(shape network.Shape, tensors []network.Tensor, metadata Metadata) (*Checkpoint, error) {
	c := &Checkpoint{Metadata: metadata, InferenceOnly: !slices.ContainsFunc(tensors, inAgeHead)}
	params := network.NewParams(shape)
	if err := fill(c.stored(params), tensors); err != nil {
		return nil, fmt.Errorf("it does not fit feature version %d: %w", shape.Version, err)
	}
	if err := checkFinite(tensors); err != nil {
		return nil, err
	}
	c.Model = (*model.Model)(network.New(params))
	return c, nil
}

func inAgeHead(t network.Tensor) bool { return strings.HasPrefix(t.Name, network.AgePrefix) }

// stored returns the tensors of p that c's file holds.
func (c *Checkpoint) stored(p *network.Params) []network.Tensor {
	if c.InferenceOnly {
		return slices.DeleteFunc(slices.Clone(p.Tensors), inAgeHead)
	}
	return p.Tensors
}

// fill copies found into wanted. The two must agree in names and shapes.
func fill(wanted, found []network.Tensor) error {
	for _, want := range wanted {
		i := slices.IndexFunc(found, func(t network.Tensor) bool { return t.Name == want.Name })
		if i < 0 {
			return fmt.Errorf("tensor %s is missing", want.Name)
		}
		if !slices.Equal(found[i].Dims, want.Dims) {
			return fmt.Errorf("tensor %s has shape %v, not %v", want.Name, found[i].Dims, want.Dims)
		}
		copy(want.Data, found[i].Data)
	}
	for _, t := range found {
		if !slices.ContainsFunc(wanted, func(want network.Tensor) bool { return t.Name == want.Name }) {
			return fmt.Errorf("tensor %.60q is unknown", t.Name)
		}
	}
	return nil
}

func checkFinite(tensors []network.Tensor) error {
	for _, t := range tensors {
		for _, v := range t.Data {
			if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
				return fmt.Errorf("tensor %s holds %v", t.Name, v)
			}
		}
	}
	return nil
}

// Write writes c to w. Equal checkpoints give equal bytes.
func (c *Checkpoint) Write(w io.Writer) error {
	if c == nil || w == nil || c.Model.FeatureVersion() == 0 {
		return errors.New("a checkpoint needs a model and somewhere to write it")
	}
	tensors := c.stored((*network.Net)(c.Model).Params())
	if err := checkFinite(tensors); err != nil {
		return err
	}
	metadata, err := c.Metadata.encode()
	if err != nil {
		return err
	}
	metadata["feature_version"] = strconv.Itoa(c.Model.FeatureVersion())
	return format.Write(w, tensorfile.File{Metadata: metadata, Tensors: tensors})
}

// Save writes c to path. Whenever the process stops, path holds either its old
// content or the whole checkpoint.
func (c *Checkpoint) Save(path string) error { return atomicfile.Write(path, c.Write) }
