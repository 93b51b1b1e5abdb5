// Package archive unpacks zip files in memory, within a limit on their unpacked size.
package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// maxFiles is far more than a workbook or a model has.
const maxFiles = 10_000

// Is reports whether a file that starts with head is an archive.
func Is(head []byte) bool { return bytes.HasPrefix(head, []byte("PK\x03\x04")) }

// An Archive is a zip file of which only the directory has been read.
type Archive struct{ files []*zip.File }

// Open reads the directory of an archive.
func Open(data []byte) (Archive, error) {
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	// No file is written, so no path is a danger.
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return Archive{}, fmt.Errorf("the archive is damaged or cut short: %w", err)
	} else if len(r.File) > maxFiles {
		return Archive{}, fmt.Errorf("the archive holds more files than the limit of %d", maxFiles)
	}
	return Archive{r.File}, nil
}

// Names returns the paths of the files.
func (a Archive) Names() (names []string) {
	for _, f := range a.files {
		if !f.FileInfo().IsDir() {
			names = append(names, f.Name)
		}
	}
	return names
}

// Unpack returns the files that are wanted, unless together they are over the limit.
func (a Archive) Unpack(size textfile.Limit, wanted func(name string) bool) (files []reading.File, err error) {
	room := uint64(size.Bytes)
	for _, f := range a.files {
		if f.FileInfo().IsDir() || !wanted(f.Name) {
			continue
		}
		// Package zip refuses a file that is longer than it claims.
		if f.UncompressedSize64 > room {
			return nil, fmt.Errorf("unpacked, it is %w", size.Err())
		}
		room -= f.UncompressedSize64
		text, err := read(f)
		if err != nil {
			return nil, fmt.Errorf("cannot unpack %.100q, which is damaged or has a password: %w", f.Name, err)
		}
		files = append(files, reading.File{Path: f.Name, Text: text})
	}
	return files, nil
}

func read(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(r)
	return text, errors.Join(err, r.Close())
}
