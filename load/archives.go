package load

import (
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/archive"
	"github.com/jldsynth/jldsynth/internal/reading/sheet"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/internal/reading/workbook"
	"github.com/jldsynth/jldsynth/system"
)

// archive reads a workbook or a zipped model, whatever its name.
func (l loader) archive(name string, in io.Reader) (*system.System, error) {
	data, err := textfile.ReadAll(in, textfile.ArchiveLimit)
	if err != nil {
		return nil, fileError(name, err)
	}
	file := reading.File{Path: name, Text: data}
	if a, err := archive.Open(data); err == nil && workbook.Is(a) {
		d, err := sheet.ReadWorkbook(file, l.Unit)
		if err == nil && name != stdinName && len(d.Chains) == 0 {
			listUnreadChains(d, []string{name})
		}
		return l.complete(name, d, err)
	}
	files, err := unzipModel(file, textfile.XMLLimit.Bytes)
	if err != nil {
		return nil, err
	}
	d, err := l.importFiles(formatAmalthea, files)
	return l.complete(name, d, err)
}

// unzipModel returns the AMALTHEA files of an archive, which may take up to room bytes.
// APP4MC zips each file of a model by itself, under the name of that file.
func unzipModel(f reading.File, room int) ([]reading.File, error) {
	a, err := archive.Open(f.Text)
	if err != nil {
		return nil, fileError(f.Path, err)
	}
	names := a.Names()
	files, err := a.Unpack(textfile.XMLLimit, func(name string) bool {
		return formatOf(name) == formatAmalthea && !strings.HasPrefix(path.Base(name), ".") || len(names) == 1 && formatOf(name) == "" && formatOf(f.Path) == formatAmalthea
	})
	switch {
	case err != nil:
	case slices.Contains(names, "content.xml"), slices.Contains(names, "xl/workbook.bin"):
		err = errOtherWorkbook
	case len(files) == 0:
		err = errors.New("the archive is no .xlsx workbook, and holds no .amxmi file: unpack it, and pass the folder")
	}
	if err != nil {
		return nil, fileError(f.Path, err)
	}
	for i, inner := range files {
		name := f.Path
		if len(files) > 1 {
			name += "/" + inner.Path
		}
		if room -= len(inner.Text); room < 0 {
			return nil, fileError(f.Path, textfile.XMLLimit.Err())
		} else if files[i], err = readFile(name, textfile.NewReader(bytes.NewReader(inner.Text)), textfile.XMLLimit); err != nil {
			return nil, err
		} else if archive.Is(inner.Text) {
			return nil, fileError(name, errors.New("an archive in an archive is not read: unpack the outer one, and pass the folder"))
		}
	}
	return files, nil
}

var errOtherWorkbook = errors.New("a workbook of another format, or one with a password, cannot be read: save it as a plain .xlsx file")
