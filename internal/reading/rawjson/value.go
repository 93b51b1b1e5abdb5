// Package rawjson walks JSON text in place. Unlike decoding into structs, that
// keeps what a good error needs (lines, repeated keys, numbers as written) and
// takes no memory for the parts that a reader skips or refuses.
//
// Start with [Values]. encoding/json checks the syntax.
package rawjson

import (
	"bytes"
	"encoding/json"
	"iter"
)

// A document is JSON text with a cursor that makes line numbers cheap to find
// while walking it.
type document struct {
	text         []byte
	offset, line int
}

func (d *document) lineAt(offset int) int {
	if offset >= d.offset {
		d.line += bytes.Count(d.text[d.offset:offset], []byte("\n"))
	} else {
		d.line -= bytes.Count(d.text[offset:d.offset], []byte("\n"))
	}
	d.offset = offset
	return d.line
}

// A Value is a well-formed JSON value. The zero Value is null.
type Value struct {
	doc        *document
	start, end int
}

// A Kind is a type of JSON value, as a message names it.
type Kind string

// The kinds of value.
const (
	Null    Kind = "null"
	Boolean Kind = "true or false"
	Number  Kind = "a number"
	String  Kind = "a string"
	List    Kind = "a list"
	Object  Kind = "an object"
)

// Kind returns the type of v.
func (v Value) Kind() Kind {
	if v.doc == nil {
		return Null
	}
	switch v.doc.text[v.start] {
	case 'n':
		return Null
	case 't', 'f':
		return Boolean
	case '"':
		return String
	case '[':
		return List
	case '{':
		return Object
	}
	return Number
}

// Line returns the line on which v starts, or 0 for the zero Value.
func (v Value) Line() int {
	if v.doc == nil {
		return 0
	}
	return v.doc.lineAt(v.start)
}

// Text returns the content of a string, a number as written, and otherwise "".
func (v Value) Text() string {
	kind := v.Kind()
	if kind != String && kind != Number {
		return ""
	}
	raw := v.doc.text[v.start:v.end]
	switch {
	case kind == Number:
		return string(raw)
	case bytes.IndexByte(raw, '\\') < 0:
		return string(raw[1 : len(raw)-1])
	}
	var text string
	_ = json.Unmarshal(raw, &text) // The syntax has been checked.
	return text
}

// True reports whether v is the value true.
func (v Value) True() bool { return v.doc != nil && v.doc.text[v.start] == 't' }

// Items yields the items of a list. For an object it yields keys and values in
// turn, and for any other value nothing.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if kind := v.Kind(); kind != List && kind != Object {
			return
		}
		for at := v.start + 1; at < v.end-1; {
			if c := v.doc.text[at]; isSpace(c) || c == ',' || c == ':' {
				at++
				continue
			}
			end, _ := valueEnd(v.doc.text, at)
			if !yield(Value{v.doc, at, end}) {
				return
			}
			at = end
		}
	}
}

// Members yields the keys and values of an object, repeated keys included.
func (v Value) Members() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		var key Value
		for item := range v.Items() {
			if key.doc == nil {
				key = item
				continue
			}
			if !yield(key.Text(), item) {
				return
			}
			key = Value{}
		}
	}
}

// Member returns the first value of that key in an object, or the zero Value.
func (v Value) Member(key string) Value {
	if v.Kind() == Object {
		for name, value := range v.Members() {
			if name == key {
				return value
			}
		}
	}
	return Value{}
}

// Raw returns a copy of the text of v, or nil for null.
func (v Value) Raw() []byte {
	if v.Kind() == Null {
		return nil
	}
	return bytes.Clone(v.doc.text[v.start:v.end])
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

// valueEnd returns where the value at start ends, and how deeply it nests. It
// only matches quotes and brackets, so the text need not be well-formed.
func valueEnd(text []byte, start int) (end, deepest int) {
	depth := 0
	for at := start; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			at = closingQuote(text, at)
		case c == '[' || c == '{':
			depth++
			deepest = max(deepest, depth)
		case depth > 0 && (c == ']' || c == '}'):
			depth--
		case depth == 0:
			return scalarEnd(text, at), 0
		}
		if depth == 0 {
			return min(at+1, len(text)), deepest
		}
	}
	return len(text), deepest
}

func closingQuote(text []byte, at int) int {
	for at++; at < len(text) && text[at] != '"'; at++ {
		if text[at] == '\\' {
			at++
		}
	}
	return at
}

func scalarEnd(text []byte, start int) int {
	if n := bytes.IndexAny(text[start+1:], " \t\r\n,]}"); n >= 0 {
		return start + 1 + n
	}
	return len(text)
}
