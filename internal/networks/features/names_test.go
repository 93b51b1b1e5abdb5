package features

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// markdown returns the section of docs/reference/model.md that describes a set.
func markdown(set Set) string {
	var b strings.Builder
	for _, term := range set.Terms[len(commonTerms):] {
		fmt.Fprintf(&b, "- %s\n", term)
	}
	for i, list := range [][]Feature{set.Node, set.Edge, set.Position} {
		fmt.Fprintf(&b, "\n| %s feature | Formula |\n|---|---|\n", []string{"Task", "Edge", "Position"}[i])
		for _, f := range list {
			fmt.Fprintf(&b, "| `%s` | %s |\n", f.Name, strings.ReplaceAll(f.Formula, "*", " × "))
		}
	}
	return b.String()
}

func TestDocsGiveEveryFormula(t *testing.T) {
	page, err := os.ReadFile("../../../docs/reference/model.md")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(page), "\r\n", "\n")
	for _, want := range []string{strings.Join(commonTerms, "\n- "), markdown(Describe(1)), markdown(Describe(2)), markdown(Describe(3))} {
		if !strings.Contains(text, want) {
			t.Errorf("docs/reference/model.md lacks this text:\n%s", want)
		}
	}
}
