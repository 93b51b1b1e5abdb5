package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestEveryCommandHasAnExample(t *testing.T) {
	root := newRootCommand()
	addCompletion(root)
	for _, cmd := range append(root.Commands(), root) {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s needs a summary and an example that runs it", cmd.CommandPath())
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestAFailedWriteToStandardOutputIsAnError(t *testing.T) {
	for _, args := range [][]string{{"check", "../../examples/brake-by-wire.json"}, {"--help"}, {"--version"}} {
		var stderr bytes.Buffer
		status := run(t.Context(), args, nil, fullDisk{}, &stderr)
		if status != exitError || !strings.Contains(stderr.String(), "jld: cannot write standard output: ") {
			t.Errorf("%v: exit status %d with %q", args, status, &stderr)
		}
	}
}

// A stalledInput interrupts the command, and never delivers.
type stalledInput struct {
	interrupt context.CancelFunc
	release   <-chan struct{}
}

func (s stalledInput) Read([]byte) (int, error) {
	s.interrupt()
	<-s.release
	return 0, io.EOF
}

func TestAnInterruptEndsAWaitForStandardInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin := stalledInput{interrupt, t.Context().Done()}
	if status := run(ctx, []string{"check", "-"}, stdin, io.Discard, io.Discard); status != exitInterrupted {
		t.Errorf("exit status %d, want %d", status, exitInterrupted)
	}
}

func TestCommandsReportAndBenchmarkPages(t *testing.T) {
	runGuide(t, "docs/reference/commands.md")
	runGuide(t, "docs/results/benchmark.md", "--count 20", "--count 1")
	if _, err := os.Stat(filepath.Join(runGuide(t, "docs/guide/report.md"), "report.html")); err != nil {
		t.Error(err)
	}
}

func TestReadme(t *testing.T) { runGuide(t, "README.md") }
