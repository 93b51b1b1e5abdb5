// Package yamljson rewrites YAML as JSON with every value on its original line,
// so that one reader checks both and its errors point into the YAML.
package yamljson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
)

const (
	// maxItems bounds the memory of the parser, which takes about 200 bytes a node.
	maxItems = 200_000
	// maxNodes and maxBytes bound what aliases may expand to.
	maxNodes = 1_000_000
	maxBytes = 16 << 20
)

var errExpansion = fmt.Errorf("its aliases expand past the limit of %d values or %d MiB", maxNodes, maxBytes>>20)

// The parser refuses a file that declares YAML 1.2. That version differs in the
// types of scalars, which are all text here.
var versionDirective = regexp.MustCompile(`(?m)^%YAML +1\.2`)

// Convert returns the documents of text as a JSON list, or nothing when there
// are none. Every scalar but null becomes a string as it was written, so no
// number passes through a float and a task may be called "no" or "1e3".
func Convert(file string, text []byte) ([]byte, error) {
	items := 0
	for _, mark := range []string{"\n", ",", "[", "{", "- ", "? "} {
		if items += bytes.Count(text, []byte(mark)); items > maxItems {
			return nil, inputerr.Place{File: file}.Wrap(fmt.Errorf("more lines and list items than the limit of %d for YAML: use JSON", maxItems))
		}
	}
	var documents []*yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(versionDirective.ReplaceAll(text, nil))); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(file, text, err)
		}
		if len(document.Content) == 1 && !isNull(document.Content[0]) {
			documents = append(documents, document.Content[0])
		}
	}
	if documents == nil {
		return nil, nil
	}
	w := &writer{line: 1}
	if err := w.list(documents, 0); err != nil {
		return nil, inputerr.Place{File: file, Line: w.line}.Wrap(err)
	}
	return w.out.Bytes(), nil
}

// syntaxError rewords an error of the parser, and adds the likely causes that an
// editor does not show.
func syntaxError(file string, text []byte, err error) error {
	place, cause := inputerr.Place{File: file}, strings.TrimPrefix(err.Error(), "yaml: ")
	if _, err := fmt.Sscanf(cause, "line %d:", &place.Line); err == nil {
		_, cause, _ = strings.Cut(cause, ": ")
	}
	switch {
	case strings.Contains(cause, "max depth"):
		return place.Wrap(textfile.ErrNesting)
	case bytes.Contains(text, []byte("\n\t")):
		cause += "; indent with spaces, not tabs"
	case bytes.Contains(text, []byte(":\u00a0")):
		cause += "; a no-break space follows a colon"
	}
	return place.Wrap(fmt.Errorf("not valid YAML, here or just below: %.200s", cause))
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

type writer struct {
	out   bytes.Buffer
	line  int
	steps int
}

// resolve returns the node that n stands for, and enforces the limits.
func (w *writer) resolve(n *yaml.Node, depth int) (*yaml.Node, error) {
	if w.steps++; w.steps > maxNodes || w.out.Len() > maxBytes {
		return nil, errExpansion
	} else if depth > textfile.MaxNesting {
		return nil, textfile.ErrNesting
	} else if n.Kind == yaml.AliasNode {
		return n.Alias, nil
	}
	return n, nil
}

func (w *writer) value(n *yaml.Node, depth int) error {
	for ; w.line < n.Line; w.line++ {
		w.out.WriteByte('\n')
	}
	n, err := w.resolve(n, depth)
	switch {
	case err != nil:
		return err
	case n.Kind == yaml.SequenceNode:
		return w.list(n.Content, depth)
	case n.Kind == yaml.MappingNode:
		return w.object(n, depth)
	case isNull(n):
		w.out.WriteString("null")
	default:
		w.text(n.Value)
	}
	return nil
}

func (w *writer) text(value string) {
	quoted, _ := json.Marshal(value) // A string always marshals.
	w.out.Write(quoted)
}

func (w *writer) list(items []*yaml.Node, depth int) error {
	w.out.WriteByte('[')
	for i, item := range items {
		if i > 0 {
			w.out.WriteByte(',')
		}
		if err := w.value(item, depth+1); err != nil {
			return err
		}
	}
	w.out.WriteByte(']')
	return nil
}

func (w *writer) object(n *yaml.Node, depth int) error {
	members, err := w.members(n, depth)
	if err != nil {
		return err
	}
	w.out.WriteByte('{')
	for i, m := range members {
		if i > 0 {
			w.out.WriteByte(',')
		}
		w.text(m.key)
		w.out.WriteByte(':')
		if err := w.value(m.value, depth+1); err != nil {
			return err
		}
	}
	w.out.WriteByte('}')
	return nil
}

type member struct {
	key   string
	value *yaml.Node
}

// members returns a mapping's own members, repeated keys included, and then
// those that "<<" merges in and that it does not have yet.
func (w *writer) members(n *yaml.Node, depth int) ([]member, error) {
	n, err := w.resolve(n, depth)
	if err != nil {
		return nil, err
	} else if n.Kind != yaml.MappingNode {
		return nil, errors.New(`"<<" merges only mappings`)
	}
	var members []member
	var sources []*yaml.Node
	has := map[string]bool{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, err := w.resolve(n.Content[i], depth)
		switch value := n.Content[i+1]; {
		case err != nil:
			return nil, err
		case key.Tag != "!!merge":
			members, has[key.Value] = append(members, member{key.Value, value}), true
		case value.Kind == yaml.SequenceNode:
			sources = append(sources, value.Content...)
		default:
			sources = append(sources, value)
		}
	}
	for _, source := range sources {
		merged, err := w.members(source, depth+1)
		if err != nil {
			return nil, err
		}
		for _, m := range merged {
			if w.steps++; !has[m.key] {
				members, has[m.key] = append(members, m), true
			}
		}
	}
	return members, nil
}
