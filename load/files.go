package load

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/archive"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// The formats go by their extensions.
const (
	formatJSON     = ".json"
	formatYAML     = ".yaml"
	formatCSV      = ".csv"
	formatAmalthea = ".amxmi"
	formatWorkbook = ".xlsx"
	formatArchive  = ".zip"
)

// formatOf returns the format that a file's name claims, or "".
func formatOf(path string) string {
	switch ext := strings.ToLower(filepath.Ext(path)); ext {
	case ".json", ".jsonl", ".ndjson":
		return formatJSON
	case ".yaml", ".yml":
		return formatYAML
	case ".csv", ".tsv":
		return formatCSV
	case ".xlsx", ".xlsm":
		return formatWorkbook
	case formatAmalthea:
		return ext
	}
	return ""
}

// sniff returns the format of a file that starts with head.
func sniff(head []byte) (string, error) {
	text := bytes.TrimSpace(head)
	line, _, _ := bytes.Cut(bytes.ToLower(text), []byte("\n"))
	switch {
	case archive.Is(head):
		return formatArchive, nil
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return "", errOtherWorkbook
	case bytes.IndexByte(head, 0) >= 0:
		return "", errors.New("not a text file: expected JSON, YAML, CSV, AMALTHEA or an .xlsx workbook")
	case len(text) == 0, text[0] == '{', text[0] == '[', bytes.Contains(text, []byte("\n{\"")):
		return formatJSON, nil
	case text[0] == '<':
		return formatAmalthea, nil
	case bytes.Contains(line, []byte("period")) && !bytes.ContainsAny(line, ":#"):
		return formatCSV, nil
	}
	return formatYAML, nil
}

// groups gathers the paths that form one model, in the place of the first.
func groups(paths []string) (all [][]string) {
	at := map[string]int{}
	for _, path := range paths {
		format := formatOf(path)
		if i, ok := at[format]; ok && !isFolder(path) {
			all[i] = append(all[i], path)
			continue
		}
		if (format == formatCSV || format == formatAmalthea) && !isFolder(path) {
			at[format] = len(all)
		}
		all = append(all, []string{path})
	}
	return all
}

// readFiles reads files that share one size limit, and unpacks zipped AMALTHEA.
func readFiles(paths []string, size textfile.Limit) ([]reading.File, error) {
	var files []reading.File
	room := size.Bytes
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Size() > int64(room) {
			return nil, fileError(path, size.Err())
		}
		f, err := os.Open(path)
		if err != nil {
			return nil, fileError(path, err)
		}
		file, err := readFile(path, textfile.NewReader(f), size)
		if err = errors.Join(err, f.Close()); err != nil {
			return nil, err
		}
		parts := []reading.File{file}
		if archive.Is(file.Text) && formatOf(path) != formatAmalthea {
			return nil, fileError(path, errors.New("a workbook or an archive under the name of a CSV file: rename it, to .xlsx for a workbook"))
		} else if archive.Is(file.Text) {
			if parts, err = unzipModel(file, room); err != nil {
				return nil, err
			}
		}
		for _, part := range parts {
			files, room = append(files, part), room-len(part.Text)
		}
	}
	return files, nil
}

func readFile(path string, r io.Reader, size textfile.Limit) (reading.File, error) {
	text, err := textfile.ReadAll(r, size)
	if err == nil {
		_, err = sniff(text[:min(len(text), 4)])
	}
	return reading.File{Path: path, Text: text}, fileError(path, err)
}

// fileError returns err, if any, with the path before it just once.
func fileError(path string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

// nameOf returns the name that a system takes from its file or folder.
func nameOf(path string) string {
	if absolute, err := filepath.Abs(path); err == nil && isFolder(path) {
		return filepath.Base(absolute)
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}
