package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// testdata/released holds what the last release promised. It passed with that
// release's binary, and changes only with the next release.

func TestReleasedScripts(t *testing.T) { runScripts(t, "testdata/released") }

// Each line of the file is a command, then its flags as NAME=DEFAULT.
func TestReleasedFlagsKeepTheirDefaults(t *testing.T) {
	text, err := os.ReadFile("testdata/released/flags")
	must(t, err)
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		cmd, _, err := newRootCommand().Find(words[:1])
		must(t, err)
		for _, word := range words[1:] {
			name, want, _ := strings.Cut(word, "=")
			flag := cmd.Flag(strings.TrimLeft(name, "-"))
			if len(name) == len("-o") {
				flag = cmd.Flags().ShorthandLookup(name[1:])
			}
			if flag == nil {
				t.Errorf("jld %s has lost %s", words[0], name)
			} else if flag.DefValue != want {
				t.Errorf("jld %s %s has the default %q, and was released with %q", words[0], name, flag.DefValue, want)
			}
		}
	}
}

// scriptHolds is `holds FILE JSON`: the file has every field of JSON, with the same
// value, and may have more. In JSON, "STRING", "NUMBER" and "ARRAY" match by type.
func scriptHolds(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: holds FILE JSON")
	}
	var got, want any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &got))
	ts.Check(json.Unmarshal([]byte(args[1]), &want))
	ts.Check(holds(args[0], got, want))
}

func holds(path string, got, want any) error {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if err := holds(path+"."+key, object[key], value); err != nil {
				return err
			}
		}
		return nil
	case []any:
		if list, ok := got.([]any); ok && len(list) == len(want) {
			for i := range list {
				if err := holds(fmt.Sprintf("%s[%d]", path, i), list[i], want[i]); err != nil {
					return err
				}
			}
			return nil
		}
	default:
		types := map[any]string{"STRING": "string", "NUMBER": "float64", "ARRAY": "[]interface {}"}
		if got == want || types[want] == fmt.Sprintf("%T", got) {
			return nil
		}
	}
	return fmt.Errorf("%s is %v, want %v", path, got, want)
}
