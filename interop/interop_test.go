//go:build interop

package interop

import (
	"encoding/json"
	"io"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
	"github.com/jldsynth/jldsynth/internal/writing/weightexport"
	"github.com/jldsynth/jldsynth/model"
)

func node(t *testing.T, args ...string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "node", args...).CombinedOutput()
	t.Logf("%s", out)
	checking.NoError(t, err)
}

// noisy returns a model in which every weight matters, the layer norms' included.
func noisy(t *testing.T, featureVersion int) *checkpoints.Checkpoint {
	shape, err := network.ShapeOf(featureVersion)
	checking.NoError(t, err)
	p, rng := network.RandomParams(shape, 1), rand.New(rand.NewPCG(1, 1))
	for i := range p.All {
		p.All[i] += float32(rng.NormFloat64() / 8)
	}
	return &checkpoints.Checkpoint{Model: (*model.Model)(network.New(p))}
}

func TestExports(t *testing.T) {
	embedded, err := checkpoints.Default()
	checking.NoError(t, err)
	fixed, err := checkpoints.DefaultFixedPriority()
	checking.NoError(t, err)
	for name, c := range map[string]*checkpoints.Checkpoint{"embedded": embedded, "features1": noisy(t, 1), "features2": noisy(t, 2), "features3": noisy(t, 3), "fixed-priority": fixed} {
		for _, format := range []string{"onnx", "safetensors"} {
			t.Run(name+"/"+format, func(t *testing.T) {
				path := filepath.Join(t.TempDir(), "model."+format)
				checking.NoError(t, weightexport.Save(path, format, c))
				node(t, format+".js", path)
			})
		}
	}
}

func TestDuckDB(t *testing.T) {
	multicore, err := generate.Suite("multicore")
	checking.NoError(t, err)
	path := filepath.Join(t.TempDir(), "data.parquet")
	var summary *dataset.Summary
	checking.NoError(t, atomicfile.Write(path, func(w io.Writer) error {
		summary, err = dataset.Write(t.Context(), w, dataset.Options{Records: 300, Recipes: []generate.Recipe{generate.Paper(), multicore}})
		return err
	}))
	expected, err := json.Marshal(summary)
	checking.NoError(t, err)
	node(t, "duckdb.js", path, string(expected))
	copies, _ := filepath.Glob(path + ".*.copy")
	if len(copies) == 0 {
		t.Error("DuckDB wrote no copy")
	}
	for _, copied := range copies {
		if got, err := dataset.Summarize(t.Context(), copied); err != nil || got.Hash != summary.Hash {
			t.Errorf("%s: got %+v, %v", copied, got, err)
		}
	}
}
