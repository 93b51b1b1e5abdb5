// Package atomicfile writes a file so that its name holds either the old
// content or the whole new content, whenever the process stops.
//
// A process that is killed while it writes leaves a hidden file, .jld-*.tmp,
// beside the target.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Write calls fill on a temporary file beside path, then renames that file to
// path. On any error it removes the temporary file and leaves path as it was.
// An error of fill's own is returned as it is.
//
// A file that exists keeps its permissions, and a symbolic link stays a link. A
// device, a pipe or /dev/stdout cannot be replaced, and is written in place.
func Write(path string, fill func(io.Writer) error) error {
	return WriteAll(File{path, fill})
}

// A File is a path and the function that writes its content.
type File struct {
	Path string
	Fill func(io.Writer) error
}

// WriteAll is [Write] for files that belong together. It renames none of them
// until all are on the disk, so a failed write leaves each as it was.
func WriteAll(files ...File) error {
	var renames []func() error
	for _, file := range files {
		t, err := findTarget(file.Path)
		if err != nil {
			return failed(file.Path, err)
		}
		if t.inPlace {
			if err := writeInPlace(file.Path, t, file.Fill); err != nil {
				return err
			}
			continue
		}
		f, err := createBeside(t)
		if err != nil {
			return failed(file.Path, err)
		}
		defer discard(f)
		if err := fillFile(file.Path, f, file.Fill); err != nil {
			return err
		}
		if err := finish(f, t); err != nil {
			return failed(file.Path, err)
		}
		renames = append(renames, func() error { return failed(file.Path, os.Rename(f.Name(), t.path)) })
	}
	for _, rename := range renames {
		if err := rename(); err != nil {
			return err
		}
	}
	return nil
}

// Check returns the error that [Write] would give before it calls fill, and
// changes nothing. Call it before long work whose result goes to path.
func Check(path string) error {
	t, err := findTarget(path)
	if err != nil || t.inPlace { // Opening and closing a pipe would end its reader.
		return failed(path, err)
	}
	f, err := createBeside(t)
	if err == nil {
		discard(f)
	}
	return failed(path, err)
}

// createBeside creates the temporary file, never more readable than the target.
// os.CreateTemp would ignore the umask.
func createBeside(t target) (*os.File, error) {
	mode := os.FileMode(0o666)
	if t.old != nil {
		mode = t.old.Mode().Perm()
	}
	dir, _ := filepath.Split(t.path)
	f, err := os.OpenFile(dir+".jld-"+rand.Text()[:12]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, os.ErrNotExist) {
		return nil, errors.New("its folder does not exist")
	}
	return f, err
}

// finish puts the temporary file on the disk, ready to be renamed.
func finish(f *os.File, t target) error {
	if t.old != nil {
		_ = f.Chmod(t.old.Mode().Perm()) // Undoes the umask. Some file systems have no permissions.
	}
	if err := f.Sync(); err != nil {
		return err
	}
	return f.Close()
}

// discard does nothing to a file that has been renamed.
func discard(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

func writeInPlace(path string, t target, fill func(io.Writer) error) error {
	// Our own streams must not be opened again: they would get a second offset.
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, t.old) {
			return fillFile(path, stream, fill)
		}
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return failed(path, err)
	}
	if err := fillFile(path, f, fill); err != nil {
		_ = f.Close() // The first error is the one to report.
		return err
	}
	return failed(path, f.Close())
}

// fillFile reports a failed write even when fill ignores or rewords it.
func fillFile(path string, f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 64<<10)
	fillErr := fill(w)
	if _, err := w.Write(nil); err != nil { // A bufio.Writer keeps its first error.
		return failed(path, err)
	}
	if fillErr != nil {
		return fillErr
	}
	return failed(path, w.Flush())
}

// failed names path in err, in place of the temporary file.
func failed(path string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*os.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return &os.PathError{Op: "cannot write", Path: path, Err: err}
}
