package load

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/adas"
	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/sheet"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/internal/reading/yamljson"
	"github.com/jldsynth/jldsynth/system"
)

type results = iter.Seq2[*system.System, error]

const stdinName = "standard input"

type loader struct {
	Options
	changes changes
}

func only(s *system.System, err error) results {
	return func(yield func(*system.System, error) bool) { yield(s, err) }
}

// read streams the systems of one group of paths.
func (l loader) read(paths []string) results {
	switch path := paths[0]; {
	case path == "-" && l.Stdin == nil:
		return only(nil, errors.New(`the path "-" needs Options.Stdin`))
	case path == "-":
		return l.stream(stdinName, l.Stdin)
	case isFolder(path):
		return l.folder(path)
	case formatOf(path) == formatAmalthea:
		return only(l.amalthea(path, paths))
	case formatOf(path) == formatCSV && len(paths) == 1:
		return only(l.tables(filepath.Dir(path), withFamily(path)))
	case formatOf(path) == formatCSV:
		return only(l.tables(filepath.Dir(path), paths))
	}
	return func(yield func(*system.System, error) bool) {
		f, err := os.Open(paths[0])
		if err != nil {
			yield(nil, fileError(paths[0], err))
			return
		}
		defer f.Close()
		l.stream(paths[0], f)(yield)
	}
}

// stream reads one file, in the format that its name or else its start shows.
func (l loader) stream(name string, r io.Reader) results {
	in := textfile.NewReader(r)
	format, err := sniff(head(in))
	if err != nil {
		return only(nil, fileError(name, err))
	} else if format == formatArchive {
		return only(l.archive(name, in))
	} else if formatOf(name) == formatWorkbook {
		return only(nil, fileError(name, errors.New("not a workbook, which is a zip file: if it is a table in text, rename it to .csv")))
	}
	if format = cmp.Or(formatOf(name), format); format == formatJSON {
		return l.json(name, in, "")
	}
	size := map[string]textfile.Limit{formatYAML: textfile.YAMLLimit, formatCSV: textfile.CSVLimit, formatAmalthea: textfile.XMLLimit}[format]
	file, err := readFile(name, in, size)
	if err != nil {
		return only(nil, err)
	} else if format == formatYAML {
		return l.yaml(file)
	}
	d, err := l.importFiles(format, []reading.File{file})
	return only(l.complete(name, d, err))
}

// head returns the bytes that have arrived, so that a pipe is never kept waiting.
func head(in *bufio.Reader) []byte {
	_, _ = in.Peek(1) // A read error shows again at the next read.
	text, _ := in.Peek(min(in.Buffered(), 4096))
	return text
}

// json reads system files, and the TrustMotion instances that come in their place.
func (l loader) json(name string, r io.Reader, assumption string) results {
	var amended *system.System
	reader := system.Reader{File: name, Unit: l.Unit, Result: l.Result, Amend: func(s *system.System) error {
		d := &reading.Draft{System: s, BareUnit: s.Unit}
		d.Assume("%s", assumption)
		l.changes.apply(d)
		amended = s
		return d.Problems.Err()
	}}
	return func(yield func(*system.System, error) bool) {
		for s, err := range reader.Read(r) {
			if foreign, ok := errors.AsType[*rawjson.ForeignError](err); ok && foreign.Format == rawjson.TrustMotion {
				d, problems := adas.Read(name, foreign.Value)
				s, err = l.complete(name, d, problems)
			} else if l.forgives(err) {
				s, err = amended, nil
			}
			if !yield(s, err) {
				return
			}
		}
	}
}

func (l loader) yaml(file reading.File) results {
	text, assumption := textfile.Repair(file.Text)
	text, err := yamljson.Convert(file.Path, textfile.UnixLines(text))
	if err != nil {
		return only(nil, err)
	}
	return l.json(file.Path, bytes.NewReader(text), assumption)
}

func (l loader) importFiles(format string, files []reading.File) (*reading.Draft, error) {
	if format == formatCSV {
		return sheet.Read(files, l.Unit)
	}
	d, err := amalthea.Read(files, l.changes.scheduler)
	if err == nil {
		d.Unit = cmp.Or(l.Unit, d.Unit)
	}
	return d, err
}

// complete turns what an importer returned for path into a valid system.
func (l loader) complete(path string, d *reading.Draft, err error) (*system.System, error) {
	if err != nil {
		return nil, err
	}
	d.Name = cmp.Or(d.Name, nameOf(path))
	l.changes.apply(d)
	d.Problems.Merge(withHints(d, d.Validate()), inputerr.Place{File: path})
	if err := d.Problems.Err(); err != nil && !l.forgives(err) {
		return nil, err
	}
	return d.System, nil
}

func (l loader) forgives(err error) bool { return l.KeepOverruns && inputerr.OnlyOverruns(err) }
