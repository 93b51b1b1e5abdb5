package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	repository = os.DirFS("../..")

	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)`)
	heading     = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// prose returns a page without its fenced blocks.
func prose(t *testing.T, page string) string {
	t.Helper()
	text, err := fs.ReadFile(repository, page)
	must(t, err)
	return fencedBlock.ReplaceAllString(string(text), "")
}

// anchors returns the names that GitHub gives the headings of a page.
func anchors(t *testing.T, page string) (names []string) {
	t.Helper()
	for _, h := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		name := notInAnchor.ReplaceAllString(strings.ToLower(h[1]), "")
		names = append(names, strings.ReplaceAll(name, " ", "-"))
	}
	return names
}

func TestRelativeLinksResolve(t *testing.T) {
	pages, err := fs.Glob(repository, "docs/*/*.md")
	must(t, err)
	links := 0
	for _, page := range append(pages, "README.md", "docs/README.md") {
		for _, l := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(prose(t, page), ""), -1) {
			if strings.Contains(l[1], ":") {
				continue
			}
			links++
			target := page
			file, anchor, _ := strings.Cut(l[1], "#")
			if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			if _, err := fs.Stat(repository, target); err != nil {
				t.Errorf("%s links to %s: %v", page, l[1], err)
			} else if anchor != "" && !slices.Contains(anchors(t, target), anchor) {
				t.Errorf("%s links to %s: there is no such heading", page, l[1])
			}
		}
	}
	if links == 0 {
		t.Error("found no links")
	}
}

func TestArchitectureNamesEveryPackage(t *testing.T) {
	text := prose(t, "docs/reference/architecture.md")
	for _, pattern := range []string{"*/*.go", "internal/*/*.go", "internal/*/*/*.go"} {
		files, err := fs.Glob(repository, pattern)
		must(t, err)
		for i, file := range files {
			files[i] = path.Base(path.Dir(file))
		}
		for _, name := range slices.Compact(files) {
			if !strings.Contains(text, "`"+name+"`") {
				t.Errorf("docs/reference/architecture.md does not name the package %s", name)
			}
		}
	}
}
