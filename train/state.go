package train

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/networks/tensorfile"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
)

// The header holds the history, and so must have room for maxEpochs of each level.
var stateFormat = tensorfile.Format{Name: "jldsynth-training-state", Version: 1, MaxHeader: 40 << 20, MaxSize: 48 << 20}

// runState is all that the rest of a run depends on, as of the end of an epoch. The
// random order of an epoch follows from the seed and the epoch's number.
type runState struct {
	// identity is what must be the same for a run to go on from another's state.
	identity map[string]string
	// Each of these is laid out like Params.All.
	weights, best, m, v []float32
	record
}

// record is the part of a state that is stored as JSON.
type record struct {
	Steps   [2]int // of Adam, by level
	Best    [2]checkpoints.LevelMetrics
	History []Epoch
}

func newState(params *network.Params, meta checkpoints.Metadata) *runState {
	size, s := len(params.All), meta.Settings
	return &runState{
		identity: map[string]string{
			"dataset":          meta.Dataset.Hash,
			"feature version":  strconv.Itoa(params.Shape.Version),
			"epochs":           strconv.Itoa(s.Epochs),
			"position epochs":  strconv.Itoa(s.PositionEpochs),
			"learning rate":    fmt.Sprint(s.LearningRate),
			"seed":             fmt.Sprint(s.Seed),
			"start checkpoint": s.Init,
			"kept epoch":       map[bool]string{true: "last"}[s.KeepLast],
		},
		weights: slices.Clone(params.All), best: slices.Clone(params.All),
		m: make([]float32, size), v: make([]float32, size),
	}
}

// epochsDone counts the finished epochs of a level.
func (s *runState) epochsDone(level int) (n int) {
	for _, e := range s.History {
		if e.Level == level {
			n++
		}
	}
	return n
}

// tensors lists the arrays in the order of their names, as a file has them.
func (s *runState) tensors() []network.Tensor {
	dims := []int{len(s.weights)}
	return []network.Tensor{
		{Name: "adam.m", Dims: dims, Data: s.m},
		{Name: "adam.v", Dims: dims, Data: s.v},
		{Name: "best", Dims: dims, Data: s.best},
		{Name: "weights", Dims: dims, Data: s.weights},
	}
}

func (s *runState) save(path string) error {
	text, err := json.Marshal(s.record)
	if err != nil {
		return err
	}
	metadata := maps.Clone(s.identity)
	metadata["record"] = string(text)
	return atomicfile.Write(path, func(w io.Writer) error {
		return stateFormat.Write(w, tensorfile.File{Metadata: metadata, Tensors: s.tensors()})
	})
}

// restore replaces s by the state at path, which must be of the same run.
func (s *runState) restore(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	f, err := stateFormat.Read(file)
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(s.identity)) {
		if f.Metadata[key] != s.identity[key] {
			return fmt.Errorf("that run had %s %.16q, and this one has %.16q", key, f.Metadata[key], s.identity[key])
		}
	}
	sameShape := func(a, b network.Tensor) bool { return a.Name == b.Name && len(a.Data) == len(b.Data) }
	if !slices.EqualFunc(f.Tensors, s.tensors(), sameShape) {
		return errors.New("its tensors do not fit the networks")
	}
	for i, t := range s.tensors() {
		copy(t.Data, f.Tensors[i].Data)
	}
	return json.Unmarshal([]byte(f.Metadata["record"]), &s.record)
}
