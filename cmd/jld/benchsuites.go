package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/measuring/bench"
	"github.com/jldsynth/jldsynth/internal/reading/sheet"
)

type suiteMaker func(context.Context) (bench.Suite, error)

// suiteMakers reads every file now, so that a bad one stops the run before it starts.
func (f *benchFlags) suiteMakers(paths []string) ([]suiteMaker, error) {
	if len(paths) == 0 && len(f.suites) == 0 {
		f.suites = []string{"all"}
	}
	source := bench.Source{Count: f.count, Seed: f.options.Seed, Scheduler: f.options.Scheduler}
	if f.data != nil {
		var err error
		if source.Training, err = dataset.Read(f.data...); err != nil {
			return nil, err
		}
	}
	names, err := source.Suites(f.suites)
	if err != nil {
		return nil, err
	}
	var makers []suiteMaker
	for _, name := range names {
		makers = append(makers, func(ctx context.Context) (bench.Suite, error) { return source.Suite(ctx, name) })
	}
	for _, path := range paths {
		files, isFolder := instances(path)
		systems, err := f.in.all(files)
		if err != nil {
			return nil, err
		}
		if f.count > 0 {
			systems = systems[:min(f.count, len(systems))]
		}
		suite := bench.Suite{Name: suiteName(path, paths), Systems: systems, ByScale: isFolder}
		makers = append(makers, func(context.Context) (bench.Suite, error) { return suite, nil })
	}
	return makers, nil
}

// instances returns the JSON files of a folder, in order of name. For any other path,
// such as a folder that is one model, it returns that path.
func instances(path string) (files []string, isFolder bool) {
	entries, _ := os.ReadDir(path) // The reader says what is wrong with it.
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		switch ext := filepath.Ext(name); {
		case entry.IsDir() || name[0] == '.':
		case ext == ".amxmi" || ext == ".xlsx" || sheet.NamesTasks(name) && (ext == ".csv" || ext == ".tsv"):
			return []string{path}, false
		case ext == ".json" || ext == ".jsonl":
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	if files == nil {
		return []string{path}, false
	}
	return files, true
}

// suiteName returns the last element of path, or all of it if another path ends alike.
func suiteName(path string, paths []string) string {
	for _, other := range paths {
		if other != path && filepath.Base(other) == filepath.Base(path) {
			return path
		}
	}
	if path == "-" {
		return "standard input"
	}
	return filepath.Base(path)
}
