package verdict

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/system"
)

func printed(t *testing.T, o *Outcome, format Format) string {
	var b strings.Builder
	if err := NewPrinter(&b, format).Print(o); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestSynthesisAdditions(t *testing.T) {
	s := &system.System{
		Unit:   "ms",
		Tasks:  []system.Task{{Name: "a<b", Period: 10 * ms, WCET: ms}, {Name: "c", Period: 10 * ms, WCET: ms}, {Name: "d", Period: 30 * ms, WCET: ms}},
		Chains: []system.Chain{{Name: "chain", Tasks: []int{0, 1}, Budget: 12 * ms}},
		JLDs:   []system.JLD{{Pred: 0, Succ: 1, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * ms}},
	}
	o, err := Check(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	o.Method, o.Notes = "auto", []string{"budgets were relaxed"}
	o.Fields = []Field{{"least", Number(s, 2500*system.Microsecond)}, {"conflict", []string{"a<b"}}}

	line := printed(t, o, JSON)
	want := `"precedences":3,"method":"auto","notes":["budgets were relaxed"],"least":2.5,"conflict":["a<b"]}}` + "\n"
	if !json.Valid([]byte(line)) || !strings.HasSuffix(line, want) {
		t.Errorf("got %swant it to end in %s", line, want)
	}
	text := printed(t, o, Text)
	for _, want := range []string{"1 JLD, 3 precedences a hyperperiod (method auto)", "note: budgets were relaxed\nvalid: "} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	for in, want := range map[string]string{"Bremse ü": "Bremse ü", "a\nvalid": `"a\nvalid"`, "\x1b[2J": `"\x1b[2J"`} {
		if got := name(in); got != want {
			t.Errorf("name(%q) = %s, want %s", in, got, want)
		}
	}
}
