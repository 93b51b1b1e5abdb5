package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesFile = "THIRD-PARTY-NOTICES.txt"

const noticesHead = `jld is built with the Go toolchain and the modules below, some of which hold fonts.
These are their licences and notices, as each ships them.

Where FreeType-Go offers a choice, jld takes it under the FreeType License: it is based
in part on the work of the FreeType Team.
`

// noticeName matches the files that hold a notice, and the folders of such files.
var noticeName = regexp.MustCompile(`(?i)^(third.party.)?(licen[cs]es?|copying|notice|patents)(-\w+)?(\.md|\.txt)?$`)

// strayNotices gives, for the packages in a folder, a notice that noticeName misses.
var strayNotices = map[string]string{"golang.org/x/image/font/gofont": "ttfs/README"}

// A component is Go itself, or a module.
type component struct {
	dir string
	// folders holds those of its linked packages and all above them, relative to dir.
	folders map[string]bool
	stray   []string
}

// notices returns the notices of all that is linked into pkg on a platform. It fails
// for a module that has none.
func notices(platform, pkg string) ([]byte, error) {
	components, err := linked(platform, pkg)
	if err != nil {
		return nil, err
	}
	text := bytes.NewBufferString(noticesHead)
	for _, name := range slices.Sorted(maps.Keys(components)) {
		if err := components[name].write(text, name); err != nil {
			return nil, fmt.Errorf("the licence of %s: %w", name, err)
		}
	}
	return text.Bytes(), nil
}

// linked returns the components of pkg by name and version, less our own module.
func linked(platform, pkg string) (map[string]*component, error) {
	version, err := goFor(platform, "env", "GOVERSION").Output()
	if err != nil {
		return nil, err
	}
	list, err := goFor(platform, "list", "-deps", "-json=ImportPath,Dir,Root,Module", pkg).Output()
	if err != nil {
		return nil, err
	}
	components := map[string]*component{}
	for packages := json.NewDecoder(bytes.NewReader(list)); packages.More(); {
		var p struct {
			ImportPath, Dir, Root string
			Module                *struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := packages.Decode(&p); err != nil {
			return nil, err
		}
		name, dir := "Go "+strings.TrimSpace(string(version)), p.Root
		if m := p.Module; m != nil && m.Main {
			continue
		} else if m != nil {
			name, dir = m.Path+" "+m.Version, m.Dir
		}
		if components[name] == nil {
			components[name] = &component{dir: dir, folders: map[string]bool{".": true}}
		}
		folder, err := filepath.Rel(dir, p.Dir)
		if err != nil {
			return nil, err
		}
		components[name].add(p.ImportPath, filepath.ToSlash(folder))
	}
	return components, nil
}

func (c *component) add(importPath, folder string) {
	if stray := strayNotices[path.Dir(importPath)]; stray != "" {
		c.stray = append(c.stray, path.Join(path.Dir(folder), stray))
	}
	for ; !c.folders[folder]; folder = path.Dir(folder) {
		c.folders[folder] = true
	}
}

func (c *component) write(text *bytes.Buffer, name string) error {
	root, files := os.DirFS(c.dir), slices.Clone(c.stray)
	err := fs.WalkDir(root, ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !c.folders[file] && !noticeName.MatchString(entry.Name()):
			return fs.SkipDir
		case !entry.IsDir() && (noticeName.MatchString(entry.Name()) || !c.folders[path.Dir(file)]):
			files = append(files, file)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(files) == 0 {
		return fmt.Errorf("%s holds no licence file", c.dir)
	}
	slices.Sort(files)
	for _, file := range slices.Compact(files) {
		notice, err := fs.ReadFile(root, file)
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n======== %s: %s\n\n%s\n", name, file, bytes.TrimRight(notice, "\r\n"))
	}
	return nil
}
