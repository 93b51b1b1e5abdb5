//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
)

func TestPermissions(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	shared := existing(t)
	checking.NoError(t, os.Chmod(shared, 0o775))
	for path, want := range map[string]os.FileMode{shared: 0o775, shared + ".new": 0o640} {
		checking.NoError(t, Write(path, text("new")))
		if info, _ := os.Stat(path); info.Mode() != want {
			t.Errorf("%s has mode %v, want %v", path, info.Mode(), want)
		}
	}
}

func TestALinkStaysALink(t *testing.T) {
	file := existing(t)
	for _, target := range []string{file, file + ".new"} {
		dir := t.TempDir()
		link := filepath.Join(dir, "link")
		checking.NoError(t, errors.Join(os.Symlink("hop", link), os.Symlink(target, filepath.Join(dir, "hop"))))
		checking.NoError(t, Write(link, text("new")))
		wantContent(t, target, "new")
		if _, err := os.Readlink(link); err != nil {
			t.Error(err)
		}
	}
}

func TestAPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	checking.NoError(t, syscall.Mkfifo(path, 0o600))
	checking.NoError(t, Check(path))
	done := make(chan error)
	go func() { done <- Write(path, text("new")) }()
	f, err := os.Open(path)
	checking.NoError(t, err)
	defer f.Close()
	if got, _ := io.ReadAll(f); string(got) != "new" {
		t.Errorf("read %q", got)
	}
	checking.NoError(t, <-done)
}

func TestStandardOutputThatIsAFileIsAppendedTo(t *testing.T) {
	if target := os.Getenv("TARGET"); target != "" {
		checking.NoError(t, Write(target, text(" new")))
		syscall.Exit(0) // before the test's own PASS
	}
	path := existing(t)
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	checking.NoError(t, err)
	defer f.Close()
	cmd := child(t, "/dev/stdout")
	cmd.Stdout = f
	checking.NoError(t, cmd.Run())
	wantContent(t, path, "old new")
}

// A limit on file size fails a write halfway, as a full disk does. It is set in a
// child, because it holds for the whole process.
func TestAFullDiskChangesNothing(t *testing.T) {
	if target := os.Getenv("TARGET"); target != "" {
		checking.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4096, Max: 4096}))
		for _, size := range []int{8 << 10, 1 << 20} { // within the buffer, and beyond
			err := Write(target, func(w io.Writer) error {
				_, _ = w.Write(make([]byte, size)) // Even a fill that ignores it must fail.
				return nil
			})
			if !errors.Is(err, syscall.EFBIG) || strings.Contains(err.Error(), ".tmp") {
				t.Fatalf("got %v", err)
			}
		}
		syscall.Exit(0) // before any coverage file meets the limit
	}
	path := existing(t)
	if out, err := child(t, path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	wantContent(t, path, "old")
	wantAlone(t, path)
}

func TestWhatIsReadOnlyIsRefused(t *testing.T) {
	if target := os.Getenv("TARGET"); target != "" {
		checking.NoError(t, os.Chdir(target)) //nolint:usetesting // The child cannot change back once it has given up root.
		if os.Geteuid() == 0 {                // Root may write anything.
			checking.NoError(t, syscall.Setuid(65534))
		}
		for _, path := range []string{"file", "locked/file"} {
			if err := Write(path, nil); err == nil || err.Error() != "cannot write "+path+": permission denied" {
				t.Fatalf("got %v", err)
			}
		}
		syscall.Exit(0)
	}
	path := existing(t)
	dir := filepath.Dir(path)
	checking.NoError(t, errors.Join(os.Chmod(dir, 0o777), os.Chmod(path, 0o444), os.Mkdir(filepath.Join(dir, "locked"), 0o555)))
	if out, err := child(t, dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	wantContent(t, path, "old")
}
