package dataset

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/system"
)

const (
	versionOne = "testdata/v1.parquet"
	versionTwo = "testdata/v2.parquet"
	duckDBCopy = "testdata/duckdb-copy.parquet"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func encode(t *testing.T, o Options) []byte {
	t.Helper()
	var file bytes.Buffer
	must(Write(t.Context(), &file, o))(t)
	return file.Bytes()
}

func save(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.parquet")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAFileHoldsWhatWasLabelled(t *testing.T) {
	o := Options{Records: 150, Seed: 3, Recipes: []generate.Recipe{generate.Paper(), must(generate.Suite("multicore"))(t)}}
	path := save(t, encode(t, o))
	if got, want := must(Read(path))(t), must(Make(t.Context(), o))(t); !reflect.DeepEqual(got, want) || len(got.Records) != 150 {
		t.Errorf("read %d records with hash %s, made %d with hash %s", len(got.Records), got.Hash, len(want.Records), want.Hash)
	}
	if summary, failures, err := Verify(t.Context(), path); err != nil || failures != nil || summary.Records != 150 {
		t.Errorf("got %+v, %v, %v", summary, failures, err)
	}
}

func TestThreadsChangeNoByte(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := encode(t, Options{Records: 300})
	runtime.GOMAXPROCS(5)
	if !bytes.Equal(one, encode(t, Options{Records: 300})) {
		t.Error("five threads wrote another file than one")
	}
}

func TestShardsHoldTheUnshardedRecords(t *testing.T) {
	want := must(Make(t.Context(), Options{Records: 300}))(t)
	for _, shards := range []int{2, 7} { // With 7, some are empty.
		var paths []string
		size := 0
		for shard := shards - 1; shard >= 0; shard-- {
			o := Options{Records: 300, Shard: shard, Shards: shards}
			paths, size = append(paths, save(t, encode(t, o))), size+o.Size()
		}
		if got := must(Read(paths...))(t); !reflect.DeepEqual(got, want) || size != 300 {
			t.Errorf("%d shards hold other records: %d of them, of %d announced", shards, len(got.Records), size)
		}
	}
	if start := must(Make(t.Context(), Options{Records: 70}))(t); !reflect.DeepEqual(start.Records, want.Records[:70]) {
		t.Error("a smaller dataset is not the start of a larger one")
	}
}

func TestSplitKeepsASystemOnOneSide(t *testing.T) {
	d := must(Make(t.Context(), Options{Records: 1000}))(t)
	train, heldOut := d.Split(0.2)
	if len(train)+len(heldOut) != 1000 || len(heldOut) < 130 || len(heldOut) > 270 {
		t.Errorf("split into %d and %d records", len(train), len(heldOut))
	}
	if len(Systems(train))+len(Systems(heldOut)) != len(Systems(d.Records)) {
		t.Error("a system is on both sides")
	}
	if _, some := (&Dataset{Records: d.Records[:500]}).Split(0.2); !reflect.DeepEqual(some, heldOut[:len(some)]) {
		t.Error("a system's side depends on the other systems")
	}
	for _, share := range []float64{0.001, 0.999} {
		if train, heldOut := (&Dataset{Records: d.Records[:20]}).Split(share); len(train) == 0 || len(heldOut) == 0 {
			t.Errorf("a share of %v left a side empty", share)
		}
	}
}

func TestNoLabellerIsTrusted(t *testing.T) {
	for want, label := range map[string]func(*system.System) *labels.Label{
		"are not valid":         func(s *system.System) *labels.Label { return &labels.Label{JLDs: make([][]system.JLD, len(s.Chains))} },
		"gave JLDs for 0 of":    func(*system.System) *labels.Label { return &labels.Label{} },
		"1000 systems in a row": func(*system.System) *labels.Label { return nil },
	} {
		labeller := func(_ context.Context, s *system.System, _ uint64) (*labels.Label, error) { return label(s), nil }
		_, err := Make(t.Context(), Options{Records: 10, Labeller: labeller})
		checking.ErrorHas(t, err, want)
	}
}

func TestBadOptionsAndCancellation(t *testing.T) {
	for want, o := range map[string]Options{
		"-1 records":       {Records: -1},
		"no shard 2 of 2":  {Shard: 2, Shards: 2},
		"in more shards":   {Records: maxFileRecords + 1},
		"periods is empty": {Recipes: []generate.Recipe{{}}},
	} {
		_, err := Write(t.Context(), io.Discard, o)
		checking.ErrorHas(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Write(ctx, io.Discard, Options{Records: maxFileRecords, Progress: func(int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestVerifyFindsWrongRecords(t *testing.T) {
	d := must(Read(versionOne))(t)
	first, last := &d.Records[0], &d.Records[len(d.Records)-1]
	first.JLDs = make([][]system.JLD, len(first.JLDs))
	last.Latency++
	var file bytes.Buffer
	w := newWriter(&file)
	if err := w.write(d.Records); err != nil {
		t.Fatal(err)
	}
	must(w.close())(t)
	_, failures, err := Verify(t.Context(), save(t, file.Bytes()))
	if err != nil || len(failures) != len(first.System.Chains)+1 {
		t.Fatalf("got %v, %v", failures, err)
	}
	checking.ErrorHas(t, failures[0], "over its budget")
	checking.ErrorHas(t, failures[len(failures)-1], fmt.Sprintf("record %d (system %q): the latency is", last.Number, last.System.Name))
}

func TestVersionOneStillReads(t *testing.T) {
	summary, failures, err := Verify(t.Context(), versionOne)
	if err != nil || failures != nil || summary.Records != 12 || len(summary.Families) != 4 {
		t.Errorf("got %+v, %v, %v", summary, failures, err)
	}
}
