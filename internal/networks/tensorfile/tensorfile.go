// Package tensorfile reads and writes safetensors files of float32 tensors that
// carry a format name, a version and a checksum in their metadata.
package tensorfile

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nlpodyssey/safetensors"

	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// Format names a kind of file and the one version of it that this build knows.
type Format struct {
	Name    string
	Version int
	// The most bytes that Read accepts in the header and in the whole file.
	MaxHeader, MaxSize int
}

// File is the content of a file, less the keys that this package manages.
type File struct {
	Metadata map[string]string
	Tensors  []network.Tensor
}

// Write writes f. Equal contents give equal bytes.
func (format Format) Write(w io.Writer, f File) error {
	views := make(map[string]safetensors.TensorView, len(f.Tensors))
	for _, t := range f.Tensors {
		dims := make([]uint64, len(t.Dims))
		for i, d := range t.Dims {
			dims[i] = uint64(d)
		}
		data := make([]byte, 0, 4*len(t.Data))
		for _, v := range t.Data {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
		}
		view, err := safetensors.NewTensorView(safetensors.F32, dims, data)
		if err != nil {
			return fmt.Errorf("tensor %s: %w", t.Name, err)
		}
		views[t.Name] = view
	}
	metadata := map[string]string{"format": format.Name, "format_version": strconv.Itoa(format.Version)}
	maps.Copy(metadata, f.Metadata)
	metadata["checksum"] = checksum(metadata, views)
	return safetensors.SerializeToWriter(views, metadata, w)
}

// ErrForeign is wrapped by the errors for a sound safetensors file that [Format.Write]
// did not write as it is.
var ErrForeign = errors.New("another program may have written it")

// foreign is such an error.
type foreign struct{ error }

func (foreign) Is(target error) bool { return target == ErrForeign }

// Read reads a file of this format and checks its checksum.
func (format Format) Read(r io.Reader) (File, error) { return format.read(r, true) }

// ReadUnchecked is Read for a file that may lack the name of the format, its version and
// the checksum, or have a checksum that is out of date.
func (format Format) ReadUnchecked(r io.Reader) (File, error) { return format.read(r, false) }

func (format Format) read(r io.Reader, checked bool) (File, error) {
	data, err := format.readLimited(r)
	if err != nil {
		return File{}, err
	}
	_, header, err := safetensors.ReadMetadata(data)
	if err != nil {
		return File{}, fmt.Errorf("it is damaged or cut short: %w", err)
	}
	metadata := header.Metadata()
	ours := metadata["format"] == format.Name
	if checked && !ours {
		return File{}, foreign{fmt.Errorf("it is a safetensors file of format %.40q, not %q", metadata["format"], format.Name)}
	}
	if v := metadata["format_version"]; ours && v != strconv.Itoa(format.Version) {
		return File{}, fmt.Errorf("it has format version %.20q, and this build reads version %d", v, format.Version)
	}
	content, err := safetensors.Deserialize(data)
	if err != nil {
		return File{}, fmt.Errorf("it is damaged: %w", err)
	}
	f := File{Metadata: metadata}
	views := map[string]safetensors.TensorView{}
	for _, t := range content.Tensors() {
		if t.TensorView.DType() != safetensors.F32 {
			return File{}, fmt.Errorf("tensor %.60q has type %s, not F32", t.Name, t.TensorView.DType())
		}
		views[t.Name] = t.TensorView
		f.Tensors = append(f.Tensors, decode(t))
	}
	stored := metadata["checksum"]
	delete(metadata, "checksum")
	if checked && stored != checksum(metadata, views) {
		return File{}, foreign{errors.New("it is damaged: the checksum does not match the content")}
	}
	delete(metadata, "format")
	delete(metadata, "format_version")
	return f, nil
}

// readLimited reads a whole file, after its first nine bytes have shown that it
// can be one of ours.
func (format Format) readLimited(r io.Reader) ([]byte, error) {
	start := make([]byte, 9)
	switch _, err := io.ReadFull(r, start); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("it is empty")
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return nil, err
	case start[8] != '{':
		return nil, errors.New("it is not a safetensors file")
	}
	if size := binary.LittleEndian.Uint64(start); size > uint64(format.MaxHeader) {
		return nil, fmt.Errorf("its header claims %d bytes, over the limit of %d MiB", size, format.MaxHeader>>20)
	}
	rest, err := io.ReadAll(io.LimitReader(r, int64(format.MaxSize)))
	if len(start)+len(rest) > format.MaxSize {
		return nil, fmt.Errorf("it is over the size limit of %d MiB", format.MaxSize>>20)
	}
	return slices.Concat(start, rest), err
}

func decode(t safetensors.NamedTensorView) network.Tensor {
	data := t.TensorView.Data()
	out := network.Tensor{Name: t.Name, Data: make([]float32, len(data)/4)}
	for _, d := range t.TensorView.Shape() {
		out.Dims = append(out.Dims, int(d))
	}
	for i := range out.Data {
		out.Data[i] = math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))
	}
	return out
}

// checksum hashes the metadata and then the tensors, each in the order of their
// names, as docs/reference/training.md specifies.
func checksum(metadata map[string]string, views map[string]safetensors.TensorView) string {
	h := sha256.New()
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		h.Write([]byte(key + "\x00" + metadata[key] + "\x00"))
	}
	for _, name := range slices.Sorted(maps.Keys(views)) {
		h.Write(fmt.Appendf(nil, "%s\x00%d\x00", name, views[name].Shape()))
		h.Write(views[name].Data())
	}
	return fmt.Sprintf("sha256:%x", h.Sum(nil))
}
