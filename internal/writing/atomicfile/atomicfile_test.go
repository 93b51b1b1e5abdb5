package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// existing returns a file that holds "old", alone in its folder.
func existing(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "file")
	checking.NoError(t, os.WriteFile(path, []byte("old"), 0o644))
	return path
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %.20q (%v), want %q", path, got, err, want)
	}
}

func wantAlone(t *testing.T, path string) {
	t.Helper()
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

// child returns a command that runs the calling test again, with $TARGET set.
func child(t *testing.T, target string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "TARGET="+target)
	return cmd
}

func TestWriteReplacesTheFile(t *testing.T) {
	path := existing(t)
	checking.NoError(t, Check(path))
	wantContent(t, path, "old")
	checking.NoError(t, Write(path, text("new")))
	wantContent(t, path, "new")
	wantAlone(t, path)
}

func TestWriteTakesTheLongestName(t *testing.T) {
	path := filepath.Join(t.TempDir(), strings.Repeat("n", 255))
	checking.NoError(t, Write(path, text("new")))
	wantContent(t, path, "new")
}

func TestAnErrorOfFillChangesNothing(t *testing.T) {
	path, own := existing(t), errors.New("own")
	err := Write(path, func(w io.Writer) error { return errors.Join(text(strings.Repeat("x", 1<<20))(w), own) })
	if !errors.Is(err, own) || err.Error() != "own" {
		t.Errorf("got %v, want fill's error", err)
	}
	wantContent(t, path, "old")
	wantAlone(t, path)
}

func TestFilesThatBelongTogetherAreReplacedTogether(t *testing.T) {
	first, second := existing(t), existing(t)
	broken := func(io.Writer) error { return io.ErrShortWrite }
	if err := WriteAll(File{first, text("new")}, File{second, broken}); !errors.Is(err, io.ErrShortWrite) {
		t.Fatalf("got %v", err)
	}
	for _, path := range []string{first, second} {
		wantContent(t, path, "old")
		wantAlone(t, path)
	}
	checking.NoError(t, WriteAll(File{first, text("one")}, File{second, text("two")}))
	wantContent(t, first, "one")
	wantContent(t, second, "two")
}

func TestABadPathFailsBeforeFill(t *testing.T) {
	dir := t.TempDir()
	for path, cause := range map[string]string{
		"":                               "the file name is empty",
		dir:                              "it is a folder",
		filepath.Join(dir, "no", "file"): "its folder does not exist",
	} {
		want := fmt.Sprintf("cannot write %s: %s", path, cause)
		for _, err := range []error{Check(path), Write(path, nil)} {
			if err == nil || err.Error() != want {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}

func TestAKillLeavesTheOldContent(t *testing.T) {
	if target := os.Getenv("TARGET"); target != "" {
		checking.NoError(t, Write(target, func(w io.Writer) error {
			checking.NoError(t, text(strings.Repeat("x", 1<<20))(w))
			fmt.Println("halfway")
			_, err := os.Stdin.Read(make([]byte, 1))
			return err
		}))
	}
	path := existing(t)
	cmd := child(t, path)
	_, err := cmd.StdinPipe()
	checking.NoError(t, err)
	stdout, err := cmd.StdoutPipe()
	checking.NoError(t, err)
	checking.NoError(t, cmd.Start())
	if line, _ := bufio.NewReader(stdout).ReadString('\n'); line != "halfway\n" {
		t.Fatalf("the child said %q", line)
	}
	checking.NoError(t, cmd.Process.Kill())
	_ = cmd.Wait() // It reports the kill.
	wantContent(t, path, "old")
}
