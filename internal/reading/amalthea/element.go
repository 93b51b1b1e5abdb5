package amalthea

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/ianaindex"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

// An element is one XML element. The methods of a nil element return nothing,
// so that a path through optional parts needs no checks on the way.
type element struct {
	tag string
	// class is the xsi:type without its prefix, or the type that the rules imply.
	class string
	// xmiID is the identifier that the file gives it, if any.
	xmiID    string
	hasText  bool
	attrs    []attribute
	children []*element
	place    inputerr.Place
}

type attribute struct{ name, value string }

func (e *element) attr(name string) string {
	if e != nil {
		for _, a := range e.attrs {
			if a.name == name {
				return a.value
			}
		}
	}
	return ""
}

func (e *element) name() string { return e.attr("name") }

func (e *element) is(class string) bool { return e != nil && e.class == class }

// all yields the elements at a path of tags below e.
func (e *element) all(path ...string) iter.Seq[*element] {
	return func(yield func(*element) bool) { e.visit(path, yield) }
}

func (e *element) visit(path []string, yield func(*element) bool) bool {
	if e == nil {
		return true
	} else if len(path) == 0 {
		return yield(e)
	}
	for _, child := range e.children {
		if child.tag == path[0] && !child.visit(path[1:], yield) {
			return false
		}
	}
	return true
}

// first returns the first element at a path of tags below e.
func (e *element) first(path ...string) *element {
	for found := range e.all(path...) {
		return found
	}
	return nil
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// decode returns text in UTF-8. Valid UTF-8 is taken as that whatever the file
// declares, since editors change the encoding and leave the declaration.
func decode(text []byte) (decoded []byte, assumption string) {
	m := declaredEncoding.FindSubmatch(text[:min(len(text), 200)])
	if m != nil && !utf8.Valid(text) && !strings.HasPrefix(strings.ToLower(string(m[1])), "utf") {
		if e, _ := ianaindex.IANA.Encoding(string(m[1])); e != nil {
			if decoded, err := e.NewDecoder().Bytes(text); err == nil {
				return decoded, ""
			}
		}
	}
	return textfile.Repair(text)
}

// parse returns the root element of UTF-8 text, and its namespace. The decoder
// expands no entities of the file's own, so there are none to multiply.
func parse(file string, text []byte) (root *element, namespace string, err error) {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	document := &element{}
	open := []*element{document}
	for {
		line, _ := decoder.InputPos()
		place := inputerr.Place{File: file, Line: line}
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, "", inputerr.Place{File: file, Line: syntax.Line}.Wrap(fmt.Errorf("not valid XML: %.200s", syntax.Msg))
		} else if err != nil {
			return nil, "", place.Wrap(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if len(open) > textfile.MaxNesting {
				return nil, "", place.Wrap(textfile.ErrNesting)
			} else if len(open) == 1 {
				namespace = t.Name.Space
			}
			e, parent := newElement(t, place), open[len(open)-1]
			parent.children, open = append(parent.children, e), append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			e := open[len(open)-1]
			e.hasText = e.hasText || len(bytes.TrimSpace(t)) > 0
		}
	}
	if len(document.children) != 1 || document.children[0].tag != "Amalthea" {
		return nil, "", inputerr.Place{File: file}.Wrap(errors.New("not an AMALTHEA model: it needs one root element, am:Amalthea"))
	}
	return document.children[0], namespace, nil
}

func newElement(t xml.StartElement, place inputerr.Place) *element {
	e := &element{tag: t.Name.Local, place: place, attrs: make([]attribute, 0, len(t.Attr))}
	for _, a := range t.Attr {
		switch name := a.Name.Local; {
		case a.Name.Space != "" && name == "type":
			e.class = a.Value[strings.LastIndex(a.Value, ":")+1:]
		case name == "id":
			e.xmiID = a.Value
		case a.Name.Space == "xmlns" || name == "xmlns" || a.Name.Space != "" && (name == "version" || name == "schemaLocation" || name == "uuid"):
		default:
			e.attrs = append(e.attrs, attribute{name, a.Value})
		}
	}
	return e
}
