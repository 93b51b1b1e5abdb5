package rawjson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"unicode/utf8"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// Values yields the values that follow each other in text, which starts at the
// given place. It ends with the first that is malformed or nested too deeply.
func Values(text []byte, place inputerr.Place) iter.Seq2[Value, error] {
	return func(yield func(Value, error) bool) {
		doc := &document{text: text, line: place.Line}
		for at := 0; at < len(text); {
			if isSpace(text[at]) {
				at++
				continue
			}
			end, depth := valueEnd(text, at)
			if offset, err := check(text[at:end], depth); err != nil {
				yield(Value{}, inputerr.Place{File: place.File, Line: doc.lineAt(at + offset)}.Wrap(err))
				return
			}
			if !yield(Value{doc, at, end}, nil) {
				return
			}
			at = end
		}
	}
}

// check returns the fault in one value, and its offset.
func check(text []byte, depth int) (int, error) {
	if depth > textfile.MaxNesting {
		return 0, textfile.ErrNesting
	}
	if json.Valid(text) {
		return 0, nil
	}
	err := json.Unmarshal(text, new(struct{}))
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return 0, err
	}
	at := min(max(int(syntax.Offset)-1, 0), len(text)-1)
	before := bytes.TrimSpace(text[:at])
	cause := syntax.Error()
	switch c, _ := utf8.DecodeRune(text[at:]); {
	case cause == "unexpected end of JSON input":
		cause = "it ends before a closing quote or bracket; is it cut short?"
	case (c == ']' || c == '}') && bytes.HasSuffix(before, []byte(",")):
		cause = fmt.Sprintf("remove the comma before %q", c)
	case c == '/' || c == '#':
		cause = `it allows no comments; use "description", or YAML`
	case c == '\'' || c == '“' || c == '”' || c == '„':
		cause = fmt.Sprintf(`write straight double quotes (") in place of %c`, c)
	case c >= utf8.RuneSelf:
		cause = fmt.Sprintf("unexpected character %+q", c)
	}
	return at, fmt.Errorf("not valid JSON: %s", cause)
}
