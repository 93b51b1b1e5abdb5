package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSystemFileGuide(t *testing.T) { runGuide(t, "docs/reference/system-file.md") }

func TestImportingGuide(t *testing.T) { runGuide(t, "docs/guide/importing.md") }

func TestSearchGuide(t *testing.T) { runGuide(t, "docs/guide/search.md") }

func TestDatasetGuide(t *testing.T) { runGuide(t, "docs/reference/dataset.md") }

func TestExportGuide(t *testing.T) { runGuide(t, "docs/guide/export.md") }

func TestTrainingGuide(t *testing.T) {
	runGuide(t, "docs/reference/training.md", "dataset --out data.parquet", "dataset --out data.parquet --records 40")
}

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)([^\n]*)\n(.*?)^```$")

// runGuide runs the fenced blocks of a page of the repository, in order, in an
// empty folder that holds a copy of examples/. It returns that folder. The shell
// finds jld on its path and the repository in $ROOT.
//
//	```sh            every command must succeed
//	```console       the same for the lines that start with "$ "; the other lines,
//	                 except "...", must be among their output, in order
//	```c file=x.c    is saved under that name
//	```sh needs=gcc  is left out when that program is missing
//	```sh skip       is left out, like any other block
//
// replace holds pairs of old and new text, to make long commands short.
func runGuide(t *testing.T, page string, replace ...string) string {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the guides need a POSIX shell")
	}
	root, err := filepath.Abs("../..")
	must(t, err)
	text, err := os.ReadFile(filepath.Join(root, page))
	must(t, err)
	dir, ran := t.TempDir(), 0
	must(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(root, "examples"))))
	for _, block := range fencedBlock.FindAllStringSubmatch(string(text), -1) {
		language, body := block[1], block[3]
		option, value, _ := strings.Cut(strings.TrimSpace(block[2]), "=")
		if option == "file" {
			must(t, os.WriteFile(filepath.Join(dir, value), []byte(body), 0o644))
			continue
		}
		if _, err := exec.LookPath(value); option == "needs" && err != nil || option == "skip" {
			continue
		}
		script, want := splitBlock(language, body)
		if script == "" {
			continue
		}
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", strings.NewReplacer(replace...).Replace(script))
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "ROOT="+root)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s:\n%s\n%s\n%v", page, script, out, err)
		}
		if line, missing := firstMissing(want, string(out)); missing {
			t.Errorf("%s shows the line\n%s\nbut\n%s\nprinted\n%s", page, line, script, out)
		}
		ran++
	}
	if ran == 0 {
		t.Errorf("%s has no commands", page)
	}
	return dir
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// splitBlock returns the commands of a block, and the output that it shows.
func splitBlock(language, body string) (script string, output []string) {
	switch language {
	case "sh":
		return body, nil
	case "console":
		for line := range strings.Lines(body) {
			if command, ok := strings.CutPrefix(line, "$ "); ok {
				script += command
			} else if line = strings.TrimSpace(line); line != "..." {
				output = append(output, line)
			}
		}
	}
	return script, output
}

func firstMissing(want []string, output string) (line string, missing bool) {
	for line := range strings.Lines(output) {
		if len(want) > 0 && strings.TrimSpace(line) == want[0] {
			want = want[1:]
		}
	}
	if len(want) == 0 {
		return "", false
	}
	return want[0], true
}

func TestScheduleGuide(t *testing.T) { runGuide(t, "docs/guide/schedule.md") }

func TestRetrainingGuide(t *testing.T) {
	runGuide(t, "docs/guide/retraining.md",
		"--records 12598", "--records 24", "--records 6000", "--records 24", "--records 3000", "--records 24", "--count 500", "--count 2")
}
