package yamljson

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func TestConvert(t *testing.T) {
	for text, want := range map[string]string{
		"# note\na: 0.10\nb:\n  - no\n  - ~\n  - 'x: y'\n": "\n" + `{"a":"0.10","b":` + "\n\n" + `["no",` + "\nnull,\n" + `"x: y"]}`,
		"[&d {p: 1, w: 2}, {<<: *d, w: 3}, *d]":            `[{"p":"1","w":"2"},{"w":"3","p":"1"},{"p":"1","w":"2"}]`,
		"[&a 1, *a, &a 2, *a, !!str 010]":                  `["1","1","2","2","010"]`,
		"{a: 1, a: 2}":                                     `{"a":"1","a":"2"}`,
		"%YAML 1.2\n---\na: |\n  b\n---\nc: 1e3\n":         "\n\n" + `{"a":"b\n"},` + "\n\n\n" + `{"c":"1e3"}`,
	} {
		if got, err := Convert("f", []byte(text)); err != nil || string(got) != "["+want+"]" {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	bomb, merges := "l0: &l0 [x]\n", "l0: &l0 {}\n"
	for i := range 30 {
		bomb += fmt.Sprintf("l%d: &l%[1]d [*l%d, *l%[2]d, *l%[2]d]\n", i+1, i)
		merges += fmt.Sprintf("l%d: &l%[1]d {<<: [*l%d, *l%[2]d]}\n", i+1, i)
	}
	for text, want := range map[string]string{
		"a: 1\nb: @\n":                   "f: line 2: not valid YAML",
		"a: *b":                          "unknown anchor 'b'",
		"a: &a [*a]":                     "limit of 100 levels",
		"a: {<<: 1}":                     "merges only mappings",
		strings.Repeat("a,", maxItems+1): "more lines and list items",
		strings.Repeat("[", 20_000):      "limit of 100 levels",
		strings.Repeat("- ", 1000):       "limit of 100 levels",
		bomb:                             "aliases expand past the limit",
		merges:                           "aliases expand past the limit",
	} {
		if _, err := Convert("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzConvert(f *testing.F) {
	for _, seed := range []string{"a: &x\n  - {b: 1, ? c : *x}\n  - !t |\n    d\n", "<<: [&a {}]\n---\n- - 'e'\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if got, err := Convert("f", text); err == nil && got != nil && !json.Valid(got) {
			t.Errorf("not JSON: %q", got)
		}
	})
}
