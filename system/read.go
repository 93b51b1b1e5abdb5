package system

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"os"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// A Reader reads system files: one JSON object, one a line, or a list of them.
// The zero value is ready to use. Package load reads the other formats.
type Reader struct {
	// File names the input in errors.
	File string
	// Unit is the unit of a system that has no time_unit. When it is empty too,
	// microseconds are assumed, and listed in the system's Assumptions.
	Unit Unit
	// Amend, if set, may change each system before it is validated.
	Amend func(*System) error
	// Result, if set, is given the "result" field of each system that has one, just
	// before that system is yielded. It is only a claim: nothing has verified it.
	Result func(*System, json.RawMessage)
}

// Read streams the systems of r with the zero [Reader].
func Read(r io.Reader) iter.Seq2[*System, error] { return Reader{}.Read(r) }

// ReadFile returns every system of a system file, or an error that lists every
// problem in it.
func ReadFile(path string) ([]*System, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // It was only read.
	var systems []*System
	var errs []error
	for s, err := range (Reader{File: path}).Read(f) {
		systems, errs = append(systems, s), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return systems, nil
}

// Read streams the systems of in. Each has passed [System.Validate]. A bad one
// yields an error that lists all its problems, and reading goes on with the next
// line. An input with no system in it is an error too.
func (r Reader) Read(in io.Reader) iter.Seq2[*System, error] {
	return func(yield func(*System, error) bool) {
		if in == nil {
			yield(nil, errors.New("the reader is nil"))
			return
		}
		empty := true
		emit := func(s *System, err error) bool {
			empty = false
			return yield(s, err)
		}
		for chunk := range rawjson.Chunks(in, isSystem) {
			if !r.readChunk(chunk, emit) {
				return
			}
		}
		if empty {
			yield(nil, inputerr.Place{File: r.File}.Wrap(errors.New("the input is empty: it holds no system")))
		}
	}
}

// isSystem tells a line of JSONL from a task or a chain on a line of its own.
func isSystem(line []byte) bool {
	return bytes.Contains(line, []byte(`"tasks"`)) && bytes.Contains(line, []byte(`"period"`))
}

func (r Reader) readChunk(chunk rawjson.Chunk, yield func(*System, error) bool) bool {
	place := inputerr.Place{File: r.File, Line: chunk.Line}
	if chunk.Err != nil {
		return yield(nil, place.Wrap(chunk.Err))
	}
	text, assumption := textfile.Repair(chunk.Text)
	for value, err := range rawjson.Values(text, place) {
		if err != nil {
			return yield(nil, err)
		}
		for item := range systemsOf(value) {
			if !yield(r.decode(item, assumption)) {
				return false
			}
			if item.Kind() != rawjson.Object {
				return true // What follows is unlikely to be systems, and may be long.
			}
		}
	}
	return true
}

// systemsOf yields the items of a list, and any other value itself.
func systemsOf(v rawjson.Value) iter.Seq[rawjson.Value] {
	if v.Kind() == rawjson.List {
		return v.Items()
	}
	return func(yield func(rawjson.Value) bool) { yield(v) }
}
