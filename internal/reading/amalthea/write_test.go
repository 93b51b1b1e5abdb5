package amalthea

import (
	"bytes"
	"io"
	"reflect"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

func written(tb testing.TB, s *system.System) []byte {
	tb.Helper()
	var model bytes.Buffer
	if err := Write(&model, s); err != nil {
		tb.Fatal(err)
	}
	return model.Bytes()
}

func TestWriteThenRead(t *testing.T) {
	awkward := []string{`<a href="x">&amp;`, "two words + 100%", "é#?type=Task", "am:Task", "line\nbreak"}
	jlds := 0
	for seed := range uint64(200) {
		s := oracle.Random(seed, oracle.Small)
		s.Unit, s.Description = "ns", awkward[0]
		for i := range min(len(s.Tasks), len(awkward)) {
			s.Tasks[i].Name = awkward[i]
		}
		d, err := Read([]reading.File{{Text: written(t, s)}})
		if err != nil || d.Problems.Err() != nil {
			t.Fatalf("seed %d: %v, %v", seed, err, d)
		}
		if d.Assumptions = nil; !reflect.DeepEqual(d.System, s) {
			t.Fatalf("seed %d: wrote\n%+v\nread\n%+v", seed, s, d.System)
		}
		jlds += len(s.JLDs)
	}
	if jlds < 100 {
		t.Errorf("only %d JLDs were tried", jlds)
	}
}

func TestWriteRefusesWhatXMLCannotHold(t *testing.T) {
	s := &system.System{Tasks: []system.Task{{Name: "bell\a", Period: 2, WCET: 1}}}
	if err := Write(io.Discard, s); err == nil || err.Error() != `XML cannot hold a character of "bell\a": change it` {
		t.Errorf("got %v", err)
	}
}

// FuzzRead checks that a model with no problems has chains and JLDs that refer to
// its tasks, and that nothing panics on the way.
func FuzzRead(f *testing.F) {
	f.Add(written(f, &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 2, WCET: 1, Deadline: 2, LET: true}},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 0}, Budget: 9}},
		JLDs:   []system.JLD{{PredJob: 1, SuccJob: 2, Hyperperiod: 4}},
	}))
	f.Add(file("0.9.9", platform, task("a", item("Switch", in("entries", call("r")))), runnable("r", ticks(1))).Text)
	f.Fuzz(func(t *testing.T, text []byte) {
		d, err := Read([]reading.File{{Text: text}})
		if err != nil || len(d.Tasks) == 0 {
			return
		}
		d.Move(&d.Tasks[0], "turbo")
		for _, c := range d.Chains {
			for _, task := range c.Tasks {
				if task < 0 || task >= len(d.Tasks) {
					t.Fatalf("chain %+v", c)
				}
			}
		}
		for _, j := range d.JLDs {
			if j.Hyperperiod%d.Tasks[j.Pred].Period != 0 || j.Hyperperiod%d.Tasks[j.Succ].Period != 0 {
				t.Fatalf("JLD %+v", j)
			}
		}
	})
}
