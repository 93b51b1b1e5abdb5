package amalthea

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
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

// useEveryField adds what the first version of the system file did not have.
func useEveryField(s *system.System, r *rand.Rand) {
	s.Scheduler = system.Scheduler(r.IntN(2))
	s.Tasks = append(s.Tasks, system.Task{Name: "sporadic", Period: 9, WCET: 1, Offset: system.Time(r.IntN(2)), Sporadic: true, MaxPeriod: system.Time(9 * r.IntN(3))})
	for i := range s.Tasks {
		t := &s.Tasks[i]
		t.Jitter = system.Time(r.IntN(3))
		if s.Scheduler == system.FixedPriority {
			t.Blocking, t.NonPreemptive = system.Time(r.IntN(3)), r.IntN(3) == 0
		}
		if s.Scheduler == system.FixedPriority || r.IntN(2) == 0 {
			t.SetPriority(r.IntN(5) - 2)
		}
		if !t.Sporadic && r.IntN(2) == 0 {
			s.Windows = append(s.Windows, system.Window{Task: i, Job: 2, Release: t.Offset + t.Period, Deadline: t.Offset + t.Period + t.WCET, Hyperperiod: 2 * t.Period})
		}
	}
	for i := range s.Chains {
		c := &s.Chains[i]
		if c.Kind, c.FromRelease = system.Kind(r.IntN(3)), r.IntN(2) == 0; r.IntN(2) == 0 {
			c.Weight = new(float64(r.IntN(3)) / 3)
		}
	}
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
		if seed%2 == 1 {
			useEveryField(s, rand.New(rand.NewPCG(seed, 2)))
		}
		d, err := Read([]reading.File{{Text: written(t, s)}}, nil)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if d.Finish(); d.Problems.Err() != nil || reading.Unchecked(d.System) != nil {
			t.Fatalf("seed %d: %v, %q", seed, d.Problems.Err(), d.Assumptions)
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
	f.Add(file("3.0.0", platform, kernel("OSEK"), semaphore, through("Process.a.start Process.b.terminate", "Age", 9),
		ranked("a", 1, lock("request"), ticks(1), access("write", "x", ""), lock("release"), item("TerminateProcess")),
		ranked("b", 2, lock("request"), access("read", "x", ""), ticks(1), lock("release"))).Text)
	cases, _ := filepath.Glob("testdata/*.amxmi")
	for _, path := range cases {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		scheduler := system.Scheduler(len(text) % 2)
		d, err := Read([]reading.File{{Text: text}}, &scheduler)
		if err != nil || len(d.Tasks) == 0 {
			return
		}
		d.Move(&d.Tasks[0], "turbo")
		d.Scheduler = scheduler
		d.Finish()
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
