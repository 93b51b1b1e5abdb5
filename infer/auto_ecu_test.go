package infer_test

import (
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/system"
)

func TestSearchDecidesAsEnumerationDoesOnTheWholeTaskModel(t *testing.T) {
	seen := map[infer.Status]int{}
	for seed := range uint64(1200) {
		s := oracle.RandomECU(seed, tinyOnOneCore, system.EDF)
		r := search(t, s, infer.Options{Seed: seed})
		seen[r.Status]++
		if _, valid, complete := heaviest(s, jldOptions(s)); complete && valid != (r.Status == infer.Valid) {
			t.Fatalf("seed %d: %s (%s), but solvable is %v", seed, r.Status, r.Reason, valid)
		}
	}
	if seen[infer.Valid] < 300 || seen[infer.Infeasible] < 100 || seen[infer.Unsolved] > 0 {
		t.Errorf("statuses: %v", seen)
	}
}

// withCamera returns a chain of two tasks on the core of a 30 Hz camera, which runs free.
func withCamera(wcet, budget system.Time) *system.System {
	const ms = system.Millisecond
	return &system.System{
		Tasks: []system.Task{
			{Name: "a", Period: 10 * ms, WCET: ms}, {Name: "b", Period: 10 * ms, WCET: ms},
			{Name: "camera", Period: 33_333_333, WCET: wcet, Deadline: wcet + ms},
			{Name: "log", Period: 1000 * ms, WCET: ms, Core: "other"},
		},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: budget}},
	}
}

func TestAnAwkwardPeriodIsNeverToBlameForAProof(t *testing.T) {
	const ms = system.Millisecond
	s := withCamera(ms, 10*ms)
	if r := search(t, s, infer.Options{}); r.Status != infer.Valid {
		t.Errorf("with room for the camera: %s: %s", r.Status, r.Reason)
	}
	// No JLD brings the age under a period, with or without the camera.
	if r := search(t, withCamera(ms, 9*ms), infer.Options{}); r.Status != infer.Infeasible {
		t.Errorf("with a budget that no JLDs meet: %s: %s", r.Status, r.Reason)
	}
	// The JLD leaves b from 5 to 10 ms, and in the camera's worst phase that is too short.
	s = withCamera(5*ms, 10*ms)
	s.Tasks[0].WCET, s.Tasks[0].Core, s.Tasks[2].Deadline = 5*ms, "other", 5*ms
	if r := search(t, s, infer.Options{}); r.Status != infer.Unsolved || !strings.Contains(r.Reason, "any phase") {
		t.Errorf("with the camera in the way: %s: %s", r.Status, r.Reason)
	}
	s.Tasks[2].Sporadic = true
	if r := search(t, s, infer.Options{}); r.Status != infer.Infeasible {
		t.Errorf("with a sporadic task in the way: %s: %s", r.Status, r.Reason)
	}
}

func TestATickIsKeptOrNamed(t *testing.T) {
	seen := map[infer.Status]int{}
	for seed := range uint64(700) {
		s := oracle.RandomECU(seed, oracle.Tiny, system.EDF)
		tick := s.Hyperperiod()
		for _, task := range s.Tasks {
			for _, at := range []system.Time{task.Period, task.Offset} {
				for !task.Sporadic && at != 0 {
					tick, at = at, tick%at
				}
			}
		}
		tick /= 2 - tick%2
		opts := infer.Options{Tick: tick, Windows: seed%2 == 0}
		r := search(t, s, opts)
		if opts.Tick = 0; opts.Windows && r.Status == infer.Unsolved && !strings.Contains(r.Reason, "grid") {
			t.Fatalf("seed %d: %s", seed, r.Reason)
		}
		if seen[r.Status]++; r.Status == infer.Infeasible && !strings.Contains(r.Reason, "grid") && search(t, s, opts).Status != infer.Infeasible {
			t.Fatalf("seed %d: the tick is to blame, but the reason is: %s", seed, r.Reason)
		}
	}
	if seen[infer.Valid] < 200 || seen[infer.Infeasible] < 100 {
		t.Errorf("statuses: %v", seen)
	}
}
