package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/networks/kernel"
)

// A benchmark is one of a Go package, or a task of baseline.py.
type benchmark struct {
	pkg, name string
	threads   int
	torch     string
}

// A figure is what a benchmark prints in front of a unit.
type figure struct {
	benchmark
	unit string
}

// measure runs the benchmark. Of several such figures it takes the last, which
// for the kernels is that of the fastest path.
func (f figure) measure(run func(benchmark) (string, error)) (float64, error) {
	output, err := run(f.benchmark)
	if err != nil {
		return 0, err
	}
	words := strings.Fields(output)
	for i, word := range slices.Backward(words) {
		if word == f.unit && i > 0 {
			return strconv.ParseFloat(words[i-1], 64)
		}
	}
	return 0, fmt.Errorf("no figure in %s in this output:\n%s", f.unit, output)
}

var errTorch = errors.New("the PyTorch baseline did not run (see docs/results/speed.md)")

// runner keeps the test binaries in dir, so that each is built once.
type runner struct {
	dir, python string
	namedTorch  bool
}

func (r *runner) run(b benchmark) (string, error) {
	if b.torch != "" {
		return r.runTorch(b.torch)
	}
	binary := filepath.Join(r.dir, filepath.Base(b.pkg)+".exe")
	if _, err := os.Stat(binary); err != nil {
		if _, err := output(exec.Command("go", "test", "-c", "-o", binary, b.pkg)); err != nil {
			return "", err
		}
	}
	cmd := exec.Command(binary, "-test.run=^$", "-test.bench=^Benchmark"+b.name+"$", "-test.cpu="+strconv.Itoa(b.threads))
	cmd.Dir, cmd.Env = b.pkg, append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(b.threads))
	return output(cmd)
}

// runTorch names OpenBLAS's kernel, since it can misjudge a new CPU and run at
// half speed.
func (r *runner) runTorch(task string) (string, error) {
	cmd := exec.Command(r.python, "internal/measuring/speed/baseline.py", task)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS=1")
	switch slices.Max(kernel.Paths()) {
	case kernel.AVX512:
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE=SkylakeX")
	case kernel.AVX2:
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE=Haswell")
	}
	text, err := output(cmd)
	if err != nil {
		return "", errors.Join(errTorch, err)
	}
	if !r.namedTorch {
		name, _, _ := strings.Cut(strings.TrimPrefix(text, "Benchmark"), " ")
		log.Printf("%s, against the %v kernels", name, kernel.Active())
		r.namedTorch = true
	}
	return text, nil
}

func output(cmd *exec.Cmd) (string, error) {
	text, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", cmd, err, text)
	}
	return string(text), nil
}
