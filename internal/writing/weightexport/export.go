// Package weightexport turns a checkpoint into files for other runtimes: the weights as
// ONNX or safetensors, and a description with test vectors. docs/guide/export.md
// documents all three.
package weightexport

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
)

// DescriptionPath returns the name of the description of the weights at path.
func DescriptionPath(path string) string { return path + ".json" }

// Save writes the weights of c to path, as "onnx" or "safetensors", and their
// description beside them.
func Save(path, format string, c *checkpoints.Checkpoint) error {
	var writeWeights func(io.Writer) error
	switch format {
	case "onnx":
		writeWeights = func(w io.Writer) error { return writeONNX(w, c.Model) }
	case "safetensors":
		writeWeights = (&checkpoints.Checkpoint{Model: c.Model, Metadata: c.Metadata, InferenceOnly: true}).Write
	default:
		return fmt.Errorf("unknown format %q: use onnx or safetensors", format)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a device or a pipe, and an export is a file with its description beside it", path)
	}
	d, err := describe(c.Model)
	if err != nil {
		return err
	}
	writeDescription := func(w io.Writer) error {
		e := json.NewEncoder(w)
		e.SetEscapeHTML(false)
		e.SetIndent("", " ")
		return e.Encode(d)
	}
	return atomicfile.WriteAll(
		atomicfile.File{Path: path, Fill: writeWeights},
		atomicfile.File{Path: DescriptionPath(path), Fill: writeDescription},
	)
}
