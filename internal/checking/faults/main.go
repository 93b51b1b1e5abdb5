// Command faults shows that the verifier's tests can fail. It plants one small
// fault at a time in package verify, through `go test -overlay` so that no file
// changes, and fails if the tests miss any. Run it as `make faults`. Arguments
// select the faults whose description holds one of them.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "faults:", err)
		os.Exit(1)
	}
}

func run() error {
	dir, err := os.MkdirTemp("", "faults")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if failed, err := test(); err != nil {
		return err
	} else if failed != "" {
		return fmt.Errorf("%s fails with no fault planted", failed)
	}
	planted, survivors := 0, 0
	for _, f := range faults {
		if len(os.Args) > 1 && !slices.ContainsFunc(os.Args[1:], func(part string) bool { return strings.Contains(f.String(), part) }) {
			continue
		}
		planted++
		overlay, err := f.overlay(dir)
		if err != nil {
			return err
		}
		failed, err := test("-overlay", overlay)
		if err != nil {
			return fmt.Errorf("%v: %w", f, err)
		}
		if failed == "" {
			failed = "SURVIVED"
			survivors++
		}
		fmt.Printf("%-38s %v\n", failed, f)
	}
	if survivors > 0 {
		return fmt.Errorf("the tests missed %d of %d faults", survivors, planted)
	}
	fmt.Printf("The tests caught all %d faults.\n", planted)
	return nil
}

var failure = regexp.MustCompile(`(?m)^--- FAIL: (\w+)|^panic: (test timed out)`)

// test runs the verifier's tests, without those that need outside files, and
// returns the first that fails. A build failure is an error, not a catch.
func test(flags ...string) (failed string, err error) {
	args := append([]string{"test", "./verify", "-failfast", "-vet=off", "-timeout=2m", "-skip=TestVectors"}, flags...)
	out, err := exec.Command("go", args...).CombinedOutput()
	if err == nil {
		return "", nil
	}
	if m := failure.FindSubmatch(out); m != nil {
		return string(m[1]) + string(m[2]), nil
	}
	return "", fmt.Errorf("%w\n%s", err, out)
}

// A fault replaces one piece of a file of package verify.
type fault struct{ file, right, wrong string }

func (f fault) String() string { return fmt.Sprintf("%s: %s", f.file, f.wrong) }

// plant returns the faulty text of the file, which lies in dir.
func (f fault) plant(dir string) (string, error) {
	text, err := os.ReadFile(filepath.Join(dir, f.file))
	if err != nil {
		return "", err
	}
	if n := strings.Count(string(text), f.right); n != 1 {
		return "", fmt.Errorf("%s has %q %d times, not once: update internal/checking/faults/list.go", f.file, f.right, n)
	}
	return strings.Replace(string(text), f.right, f.wrong, 1), nil
}

// overlay writes the faulty file to scratch, and returns the path for -overlay.
func (f fault) overlay(scratch string) (string, error) {
	text, err := f.plant("verify")
	if err != nil {
		return "", err
	}
	faulty, overlay := filepath.Join(scratch, f.file), filepath.Join(scratch, "overlay.json")
	if err := os.WriteFile(faulty, []byte(text), 0o644); err != nil {
		return "", err
	}
	index, err := json.Marshal(map[string]map[string]string{"Replace": {filepath.Join("verify", f.file): faulty}})
	if err != nil {
		return "", err
	}
	return overlay, os.WriteFile(overlay, index, 0o644)
}
