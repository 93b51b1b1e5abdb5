package checkpoints

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/networks/tensorfile"
	"github.com/jldsynth/jldsynth/model"
)

func sample(t testing.TB, version int) *Checkpoint {
	t.Helper()
	m, err := model.New(version, 7)
	checking.NoError(t, err)
	return &Checkpoint{Model: m, Metadata: Metadata{
		Settings:       Settings{Epochs: 3, PositionEpochs: 4, LearningRate: 0.01, Seed: math.MaxUint64},
		PeriodFamilies: [][]int64{{1e6, 2e6}, {5e6}},
		Dataset:        Dataset{Hash: "abc", Records: 12},
		Metrics:        Metrics{Edges: LevelMetrics{2, 0.25, 0.875}, Positions: LevelMetrics{4, 0.5, 0.75}},
	}}
}

func encode(t testing.TB, c *Checkpoint) []byte {
	t.Helper()
	var b bytes.Buffer
	checking.NoError(t, c.Write(&b))
	return b.Bytes()
}

func paramsOf(c *Checkpoint) *network.Params { return (*network.Net)(c.Model).Params() }

func TestSaveAndLoadKeepEverything(t *testing.T) {
	for _, version := range []int{1, 2} {
		want, path := sample(t, version), filepath.Join(t.TempDir(), "m.safetensors")
		checking.NoError(t, want.Save(path))
		got, err := Load(path)
		checking.NoError(t, err)
		if !reflect.DeepEqual(got, want) || !bytes.Equal(encode(t, got), encode(t, want)) {
			t.Errorf("feature version %d changed on the way: %+v", version, got.Metadata)
		}
	}
}

func TestInferenceOnlyDropsTheAgeHeadAlone(t *testing.T) {
	want := sample(t, 1)
	want.InferenceOnly = true
	data := encode(t, want)
	got, err := Read(bytes.NewReader(data))
	checking.NoError(t, err)
	for _, l := range paramsOf(want).Age {
		clear(l.All)
	}
	if bytes.Contains(data, []byte(`"age.`)) || !reflect.DeepEqual(got, want) {
		t.Error("the export holds the age head, or lost something else")
	}
}

// rewritten returns a file with a right checksum after an edit of its content.
func rewritten(t testing.TB, as tensorfile.Format, edit func(f *tensorfile.File)) []byte {
	t.Helper()
	f, err := format.Read(bytes.NewReader(encode(t, sample(t, 1))))
	checking.NoError(t, err)
	edit(&f)
	var b bytes.Buffer
	checking.NoError(t, as.Write(&b, f))
	return b.Bytes()
}

func withHeader(header string) []byte {
	return append(binary.LittleEndian.AppendUint64(nil, uint64(len(header))), header...)
}

func TestBadFilesAreRefusedByName(t *testing.T) {
	good := encode(t, sample(t, 1))
	flipped := slices.Clone(good)
	flipped[len(flipped)-9] ^= 1
	edited := func(edit func(f *tensorfile.File)) []byte { return rewritten(t, format, edit) }
	for _, c := range []struct {
		data []byte
		want string
	}{
		{nil, "it is empty"},
		{[]byte("PAR1"), "not a safetensors file"},
		{[]byte(`{"tasks": [], "chains": []}`), "not a safetensors file"},
		{good[:100], "cut short"},
		{good[:len(good)-1], "cut short"},
		{flipped, "checksum does not match"},
		{bytes.Replace(good, []byte("abc"), []byte("abd"), 1), "checksum does not match"},
		{append(binary.LittleEndian.AppendUint64(nil, 1<<62), '{'), "over the limit of 1 MiB"},
		{slices.Concat(good, make([]byte, format.MaxSize)), "size limit of 16 MiB"},
		{withHeader(`{"w":{"dtype":"F32","shape":[1000000000000],"data_offsets":[0,4000000000000]}}`), "cut short"},
		{withHeader(`{}`), `not "jldsynth-checkpoint"`},
		{rewritten(t, tensorfile.Format{Name: format.Name, Version: 2}, func(*tensorfile.File) {}), `format version "2"`},
		{edited(func(f *tensorfile.File) { f.Metadata["feature_version"] = "99" }), "feature version 99 is unknown"},
		{edited(func(f *tensorfile.File) { f.Metadata["feature_version"] = "2" }), "tensor encoder.weight has shape [6 64]"},
		{edited(func(f *tensorfile.File) { f.Metadata["metrics"] = "[" }), "metadata metrics"},
		{edited(func(f *tensorfile.File) { f.Tensors = f.Tensors[1:] }), "tensor age.0.bias is missing"},
		{edited(func(f *tensorfile.File) { f.Tensors[0].Data[0] = float32(math.NaN()) }), "tensor age.0.bias holds NaN"},
		{edited(func(f *tensorfile.File) {
			f.Tensors = append(f.Tensors, network.Tensor{Name: "extra", Dims: []int{1}, Data: []float32{1}})
		}), `tensor "extra" is unknown`},
	} {
		path := filepath.Join(t.TempDir(), "bad.safetensors")
		checking.NoError(t, os.WriteFile(path, c.data, 0o600))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want the file's name and %q", err, c.want)
		}
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	c, path := sample(t, 1), filepath.Join(t.TempDir(), "m.safetensors")
	checking.NoError(t, c.Save(path))
	paramsOf(c).All[0] = float32(math.Inf(1))
	for _, bad := range []*Checkpoint{c, {}, nil} {
		if bad.Save(path) == nil {
			t.Error("a checkpoint without finite weights was saved")
		}
	}
	_, err := Load(path)
	checking.NoError(t, err)
}

// The file is a real model in format 1 with feature version 1. It must keep
// loading, and keep giving these logits.
func TestVersion1FileStillGivesItsAnswers(t *testing.T) {
	c, err := Load("testdata/v1.safetensors")
	checking.NoError(t, err)
	ramp := func(n int, step float32) (x []float32) {
		for i := range n {
			x = append(x, float32(i)*step)
		}
		return x
	}
	w := c.Model.NewWorkspace()
	scores, err := w.Edges(model.Input{Nodes: ramp(18, 1.0/16), Edges: ramp(18, 1.0/32), Reverse: ramp(18, 1.0/64)})
	checking.NoError(t, err)
	got, err := w.Positions([]float32{scores.Logit(0), scores.Logit(1)}, ramp(14, 1.0/16), nil)
	checking.NoError(t, err)
	if want := []float32{3.9946532, 4.09474, 4.942329, 2.373318}; !slices.Equal(got, want) {
		t.Errorf("logits %#v, want %v", got, want)
	}
	if m := c.Metadata; m.Settings.Epochs != 10 || m.Dataset.Records != 12598 || m.PeriodFamilies[0][0] != 5e6 || m.Metrics.Positions.Epoch != 20 {
		t.Errorf("metadata %+v", m)
	}
}

func TestDefaultIsTrained(t *testing.T) {
	c, err := Default()
	checking.NoError(t, err)
	if m := c.Metadata; m.Dataset.Records == 0 || m.Metrics.Edges.Accuracy < 0.7 || len(m.PeriodFamilies) == 0 {
		t.Errorf("metadata %+v", m)
	}
}

// FuzzRead starts from small files, since mutations of a whole checkpoint would
// nearly all land in its weights.
func FuzzRead(f *testing.F) {
	f.Add(rewritten(f, format, func(file *tensorfile.File) { file.Tensors = file.Tensors[2:3] }))
	f.Add(withHeader(`{"__metadata__":{"format":"jldsynth-checkpoint","format_version":"1"},"w":{"dtype":"U8","shape":[0,9],"data_offsets":[0,0]}}`))
	f.Add(withHeader(`{"w":null}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := Read(bytes.NewReader(data)); err == nil {
			encode(t, c)
		}
	})
}
