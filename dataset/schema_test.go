package dataset

import (
	"bytes"
	"flag"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var update = flag.Bool("update", false, "write "+versionTwo+" anew")

// everyField returns the records of a system that sets every field of schema 2.
func everyField(t *testing.T) []Record {
	const ms = 1_000_000
	s := &system.System{
		Name: "every-field", Unit: "us", Scheduler: system.FixedPriority,
		Tasks: []system.Task{
			{Name: "irq", Period: 5 * ms, WCET: ms / 10, Priority: 9, Sporadic: true, MaxPeriod: 6 * ms, Core: "a"},
			{Name: "sense", Period: 10 * ms, WCET: ms, Priority: 2, Jitter: ms / 2, Blocking: ms / 5, Core: "a"},
			{Name: "log", Period: 20 * ms, WCET: ms, ZeroPriority: true, NonPreemptive: true, Core: "a"},
			{Name: "act", Period: 10 * ms, WCET: ms, Deadline: 9 * ms, Offset: ms, Priority: -1, LET: true, Core: "b"},
		},
		Chains: []system.Chain{
			{Name: "control", Tasks: []int{1, 3}, Budget: 10 * ms, Kind: system.ReducedReaction, FromRelease: true, Weight: new(0.5)},
			{Name: "hopeless", Tasks: []int{0, 1, 2}, Budget: ms, Weight: new(0.0)},
		},
	}
	l := &Labelled{
		ID: systemID(s), Labeller: "test", System: s, Dropped: []int{1},
		JLDs:    [][]system.JLD{{{Pred: 1, Succ: 3, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * ms}}, nil},
		Windows: []system.Window{{Task: 3, Job: 1, Release: 4 * ms, Hyperperiod: 10 * ms}},
	}
	var records []Record
	for i, c := range must(verify.Check(l.Solved()))(t).Chains {
		records = append(records, Record{l, int64(i), i, c.Unconstrained, c.Latency})
	}
	return records
}

func store(t *testing.T, records []Record) []byte {
	var file bytes.Buffer
	w := newWriter(&file)
	if err := w.write(records); err != nil {
		t.Fatal(err)
	}
	must(w.close())(t)
	return file.Bytes()
}

func TestVersionTwoHoldsEveryField(t *testing.T) {
	want := everyField(t)
	if *update {
		if err := os.WriteFile(versionTwo, store(t, want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, path := range []string{versionTwo, save(t, store(t, want))} {
		if got := must(Read(path))(t).Records; !reflect.DeepEqual(got, want) {
			t.Errorf("%s holds %+v", path, got[0].Labelled)
		}
		if summary, failures, err := Verify(t.Context(), path); err != nil || failures != nil || summary.Version != 2 || summary.FixedPriority != 1 {
			t.Errorf("got %+v, %v, %v", summary, failures, err)
		}
	}
}

func TestVersionsMixAndAgreeOnHashes(t *testing.T) {
	old := must(Read(versionOne))(t)
	for _, r := range old.Records {
		if r.ID != systemID(r.System) {
			t.Fatalf("system %s has another ID than when it was stored", r.System.Name)
		}
	}
	if again := must(Read(save(t, store(t, old.Records))))(t); again.Hash != old.Hash {
		t.Error("the same records have another hash in version 2")
	}
	if mixed := must(Read(versionOne, versionTwo))(t); len(mixed.Records) != len(old.Records)+2 {
		t.Errorf("the mix has %d records", len(mixed.Records))
	}
}

// A field that is added to a task or a chain fails this test until the hash has it.
func TestHashesTellEveryFieldApart(t *testing.T) {
	l := &Labelled{
		System:  &system.System{Tasks: []system.Task{{Period: 10}}, Chains: make([]system.Chain, 1)},
		Windows: make([]system.Window, 1),
	}
	seen := map[string]bool{string(appendLabelled(nil, l)): true}
	for _, target := range []any{&l.System.Tasks[0], &l.System.Chains[0], &l.Windows[0], l.System, l} {
		for f, v := range reflect.ValueOf(target).Elem().Fields() {
			if f.Name == "Name" || target == l.System && f.Name != "Scheduler" || target == l && f.Name != "Dropped" {
				continue
			}
			old := reflect.ValueOf(v.Interface())
			values := []any{1, true, "x", []int{0}, new(2.0)}
			v.Set(reflect.ValueOf(values[slices.IndexFunc(values, func(x any) bool {
				return reflect.TypeOf(x).Kind() == f.Type.Kind() || x == 1 && v.CanInt()
			})]).Convert(f.Type))
			if key := string(appendLabelled(nil, l)); seen[key] {
				t.Errorf("the hash misses %T.%s", target, f.Name)
			} else {
				seen[key] = true
			}
			v.Set(old)
		}
	}
}
