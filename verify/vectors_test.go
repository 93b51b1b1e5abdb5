package verify_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// TestVectors compares the verifier, and the oracle too, with answers that other
// programs computed.
func TestVectors(t *testing.T) {
	for name, cases := range map[string]int{"implicit": 400, "general": 400, "e2e-evaluation": 216, "guenzel": 300, "ecu": 400} {
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join("..", "..", "shared", "vectors", name+".jsonl"))
			if errors.Is(err, fs.ErrNotExist) {
				t.Skip("the vectors are absent")
			}
			if err != nil {
				t.Fatal(err)
			}
			checked := 0
			for line := range bytes.Lines(data) {
				for s, err := range system.Read(bytes.NewReader(line)) {
					if err != nil {
						t.Fatal(err)
					}
					checkVector(t, s, line)
					checked++
				}
			}
			if checked != cases {
				t.Errorf("checked %d cases, want %d", checked, cases)
			}
		})
	}
}

func checkVector(t *testing.T, s *system.System, line []byte) {
	var file struct {
		Result struct {
			Status                   string
			Enforceable, Schedulable bool
			Chains                   []struct{ Latency, Unconstrained json.Number }
		}
	}
	if err := json.Unmarshal(line, &file); err != nil {
		t.Fatal(err)
	}
	want, got, slow := file.Result, check(t, s), oracle.Check(s)
	if !want.Schedulable && s.Scheduler == system.FixedPriority {
		got.Chains = nil // These vectors give no latencies.
	}
	if got.Valid != (want.Status == "valid") || got.Enforceable != want.Enforceable ||
		got.Schedulable != want.Schedulable || len(got.Chains) != len(want.Chains) {
		t.Fatalf("%s: got %+v, want %+v", s.Name, got, want)
	}
	if slow.Holds() != got.Valid || slow.Enforceable != want.Enforceable || slow.Schedulable != want.Schedulable {
		t.Fatalf("%s: the oracle says %+v, want %+v", s.Name, slow, want)
	}
	for i, c := range want.Chains {
		if got.Chains[i].Latency.In(s.Unit) != c.Latency.String() || slow.Latencies[i] != got.Chains[i].Latency ||
			c.Unconstrained != "" && got.Chains[i].Unconstrained.In(s.Unit) != c.Unconstrained.String() {
			t.Errorf("%s: chain %d is %+v and %v by the oracle, want %+v", s.Name, i+1, got.Chains[i], slow.Latencies[i], c)
		}
	}
}

func check(t testing.TB, s *system.System) *verify.Result {
	t.Helper()
	result, err := verify.Check(s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
