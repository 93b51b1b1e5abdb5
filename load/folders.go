package load

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/sheet"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/system"
)

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() && path != "-"
}

// list returns the files of some formats in a folder, but for those that editors
// and file managers leave behind.
func list(folder string, formats ...string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var paths []string
	for _, entry := range entries {
		if name := entry.Name(); slices.Contains(formats, cmp.Or(formatOf(name), strings.ToLower(filepath.Ext(name)))) && !entry.IsDir() && name[0] != '.' && name[0] != '~' {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths, fileError(folder, err)
}

// others returns the files of some formats beside the first of paths.
func others(paths []string, formats ...string) []string {
	beside, _ := list(filepath.Dir(paths[0]), formats...) // A file may be readable where its folder is not.
	return slices.DeleteFunc(beside, func(other string) bool {
		return slices.ContainsFunc(paths, func(path string) bool { return filepath.Base(path) == filepath.Base(other) })
	})
}

func (l loader) folder(path string) results {
	models, err := list(path, formatAmalthea)
	if err != nil {
		return only(nil, err)
	}
	tables, _ := list(path, formatCSV) // The folder has just been read.
	books, _ := list(path, formatWorkbook)
	firsts := slices.DeleteFunc(slices.Clone(tables), func(table string) bool { return !sheet.NamesTasks(table) })
	// tasks.csv comes before any table with a longer name. Without it, a chains.csv is
	// still read, so that the error names what is missing.
	plain := slices.IndexFunc(tables, func(table string) bool {
		return family(table) == sheet.Plain+formatCSV && (sheet.NamesTasks(table) || len(firsts) == 0)
	})
	if plain >= 0 {
		firsts = tables[plain : plain+1]
	}
	switch {
	case len(models) > 0 && plain >= 0:
		err = errors.New("the folder holds both an AMALTHEA model and CSV tables")
	case len(models) > 0:
		return only(l.amalthea(path, models))
	case len(firsts) > 1:
		err = fmt.Errorf("the folder holds the tasks of several systems (%s)", baseNames(firsts))
	case len(firsts) == 1:
		return only(l.tables(path, withFamily(firsts[0])))
	case len(books) == 1:
		return l.read(books)
	default:
		err = errors.New("the folder holds no tasks.csv, no .amxmi file and no single workbook")
	}
	return only(nil, fileError(path, fmt.Errorf("%w: name the files to read", err)))
}

// family returns what the names of one system's tables have in common, or "".
func family(path string) string {
	if name := sheet.Family(path); name != "" {
		return name + strings.ToLower(filepath.Ext(path))
	}
	return ""
}

// withFamily returns a table and those that go with it: tasks.csv is never read without
// the chains.csv beside it.
func withFamily(path string) []string {
	paths := []string{path}
	return append(paths, slices.DeleteFunc(others(paths, formatCSV), func(other string) bool {
		return family(other) == "" || family(other) != family(path)
	})...)
}

func (l loader) amalthea(name string, paths []string) (*system.System, error) {
	files, err := readFiles(paths, textfile.XMLLimit)
	if err != nil {
		return nil, err
	}
	if len(paths) > 1 && !isFolder(name) {
		name = filepath.Dir(name)
	}
	d, err := l.importFiles(formatAmalthea, files)
	if err != nil || d.Name != "" { // Only a model that we wrote has a name, and it is whole.
		return l.complete(name, d, err)
	}
	unread := others(paths, formatAmalthea)
	if len(unread) > 0 {
		d.Assume("the other .amxmi files of the folder are no part of the model (pass the folder to read them): %s", baseNames(unread))
	}
	for _, path := range unread {
		if holdsOnlyConstraints(path) {
			d.LeaveUnchecked("the constraints of %.100q beside the model", filepath.Base(path))
		}
	}
	listUnreadChains(d, paths)
	return l.complete(name, d, nil)
}

// holdsOnlyConstraints reports whether an AMALTHEA file constrains the tasks of another.
func holdsOnlyConstraints(path string) bool {
	files, _ := readFiles([]string{path}, textfile.XMLLimit) // What cannot be read has been listed by name.
	has := func(tag string) bool {
		return slices.ContainsFunc(files, func(f reading.File) bool { return bytes.Contains(f.Text, []byte(tag)) })
	}
	return (has("<timingConstraints") || has("<requirements") || has("<dataAgeConstraints")) && !has("<tasks")
}

func (l loader) tables(folder string, paths []string) (*system.System, error) {
	files, err := readFiles(paths, textfile.CSVLimit)
	if err != nil {
		return nil, err
	}
	d, err := l.importFiles(formatCSV, files)
	if err != nil {
		return nil, err
	}
	if unread := others(paths, formatCSV); len(unread) > 0 {
		d.Assume("the other CSV files of the folder are no part of the system: %s", baseNames(unread))
	}
	if unread := others(paths, formatWorkbook); len(unread) > 0 {
		d.Assume("the workbooks of the folder are no part of the system: %s", baseNames(unread))
	}
	listUnreadChains(d, paths)
	return l.complete(folder, d, nil)
}

// listUnreadChains marks the tables of chains or interrupts beside paths as unchecked, but
// for those that go with another system's table of tasks.
func listUnreadChains(d *reading.Draft, paths []string) {
	unread, taken := others(paths, formatCSV, formatWorkbook, ".xls", ".xlsb", ".ods", ".txt"), map[string]bool{}
	for _, path := range unread {
		taken[family(path)] = taken[family(path)] || sheet.NamesTasks(path)
	}
	for _, path := range unread {
		switch name := filepath.Base(path); {
		case taken[family(path)], filepath.Ext(path) == ".txt" && family(path) == "": // Only its name makes a text a table.
		case sheet.MayHoldChains(path, start(path)):
			d.LeaveUnchecked("%.100q, which may hold chains, and is not read with the tasks", name)
		case sheet.NamesInterrupts(name):
			d.LeaveUnchecked("the load of %.100q, whose interrupts belong among the tasks", name)
		}
	}
}

// start returns the first rows of a CSV file, or nothing if it is none.
func start(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || formatOf(path) != formatCSV {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	text, _ := io.ReadAll(io.LimitReader(textfile.NewReader(f), 16<<10)) // Its name still counts.
	return textfile.UnixLines(text)
}

func baseNames(paths []string) string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	return inputerr.Quote(names)
}
