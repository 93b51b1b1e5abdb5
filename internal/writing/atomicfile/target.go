package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// A target is the file that a path leads to.
type target struct {
	path    string      // with no symbolic link as its last element
	old     os.FileInfo // nil for a new file
	inPlace bool        // set for what a rename cannot replace
}

func findTarget(path string) (target, error) {
	if path == "" {
		return target{}, errors.New("the file name is empty")
	}
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
	case err != nil: // This includes a loop of links.
		return target{}, err
	case old.IsDir():
		return target{}, errors.New("it is a folder")
	case !old.Mode().IsRegular():
		return target{path, old, true}, nil
	}
	path, isDescriptor := followLinks(path)
	if old == nil || isDescriptor {
		return target{path, old, old != nil}, nil
	}
	// A rename would replace a file that its owner has made read-only.
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, os.ErrPermission) {
		return target{}, err
	} else if err == nil {
		_ = f.Close() // Nothing was written.
	}
	return target{path, old, false}, nil
}

// followLinks follows path to a name that is no link, which need not exist. It
// stops at the name of an open descriptor, which is where /dev/stdout leads.
func followLinks(path string) (_ string, isDescriptor bool) {
	const maxLinks = 255
	for range maxLinks {
		if strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/") {
			return path, true
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			dir, _ := filepath.Split(path)
			link = dir + link // Not Join: ".." after a linked folder must not be cleaned away.
		}
		path = link
	}
	return path, false
}
