package rawjson

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// A Chunk is text that stands or falls alone: a line of JSONL, or all of a file
// that spreads its values over lines.
type Chunk struct {
	Text []byte
	Line int
	// Err is set in place of Text when the chunk cannot be read.
	Err error
}

// Chunks cuts a stream into chunks, and skips blank lines. The first lines show
// whether it is JSONL, even when the very first is damaged: isRecord reports
// whether a well-formed line is a whole record rather than a part of one.
func Chunks(r io.Reader, isRecord func(line []byte) bool) iter.Seq[Chunk] {
	return func(yield func(Chunk) bool) {
		lines := &lineReader{in: textfile.NewReader(r)}
		head, oneALine := lines.head(isRecord)
		if !oneALine {
			yield(lines.rest(head))
			return
		}
		for _, line := range head {
			if !yield(line) {
				return
			}
		}
		for line, ok := lines.next(); ok; line, ok = lines.next() {
			if !yield(line) {
				return
			}
		}
	}
}

type lineReader struct {
	in   *bufio.Reader
	line int
	done bool
}

// head reads as few lines as it takes to tell JSONL from a single document.
func (l *lineReader) head(isRecord func([]byte) bool) (head []Chunk, oneALine bool) {
	const lookahead = 4
	for size := 0; len(head) < lookahead && size <= textfile.JSONLimit.Bytes; {
		line, ok := l.next()
		if !ok {
			return head, len(head) <= 1
		}
		head, size = append(head, line), size+len(line.Text)
		switch {
		case line.Err != nil:
			return head, len(head) == 1
		case len(head) == 1 && json.Valid(line.Text):
			return head, true
		case len(head) > 1 && head[0].Text[0] != '[' && line.Text[0] == '{' && isRecord(line.Text) && json.Valid(line.Text):
			return head, true
		}
	}
	return head, false
}

// rest joins head and all that follows it into one chunk.
func (l *lineReader) rest(head []Chunk) Chunk {
	whole := Chunk{Line: head[0].Line}
	next, room := whole.Line, textfile.JSONLimit.Bytes
	var parts [][]byte
	for _, line := range head {
		if room -= line.Line - next + len(line.Text); line.Err != nil {
			return line
		} else if room < 0 {
			return Chunk{Err: textfile.JSONLimit.Err()}
		}
		parts, next = append(parts, bytes.Repeat([]byte("\n"), line.Line-next), line.Text), line.Line+1
	}
	tail, err := io.ReadAll(io.LimitReader(l.in, int64(room)+1))
	if len(tail) > room {
		err = textfile.JSONLimit.Err()
	}
	if err != nil {
		return Chunk{Err: err}
	}
	whole.Text = slices.Concat(append(parts, tail)...)
	return whole
}

// next returns the next line that is not blank.
func (l *lineReader) next() (Chunk, bool) {
	for !l.done {
		l.line++
		text, err := l.read()
		// Files that were joined keep their byte-order marks.
		text = bytes.TrimPrefix(text, []byte(textfile.BOM))
		if err != nil || len(bytes.TrimSpace(text)) > 0 {
			return Chunk{text, l.line, err}, true
		}
	}
	return Chunk{}, false
}

// read returns one line. It skips a line that is over the size limit, and gives
// up on the stream when the line goes on for several times as long.
func (l *lineReader) read() ([]byte, error) {
	var parts [][]byte
	for size := 0; size < 4*textfile.JSONLimit.Bytes; {
		part, err := l.in.ReadSlice('\n')
		if size += len(part); size <= textfile.JSONLimit.Bytes {
			parts = append(parts, slices.Clone(part))
		}
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if l.done = err != nil; l.done && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if size > textfile.JSONLimit.Bytes {
			return nil, textfile.JSONLimit.Err()
		}
		return slices.Concat(parts...), nil
	}
	l.done = true
	return nil, textfile.JSONLimit.Err()
}
