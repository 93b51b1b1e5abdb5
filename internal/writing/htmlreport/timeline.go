package htmlreport

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A timeline is what timeline.js draws from. Its typedefs mirror these types.
// Times are nanoseconds, and jobs count from 0.
type timeline struct {
	Hyperperiod system.Time     `json:"hyperperiod"`
	Tasks       []timelineTask  `json:"tasks"`
	Chains      []timelineChain `json:"chains"`
	JLDs        []timelineJLD   `json:"jlds"`
}

type timelineTask struct {
	Name     string      `json:"name"`
	Core     string      `json:"core"`
	Period   system.Time `json:"period"`
	WCET     system.Time `json:"wcet"`
	Deadline system.Time `json:"deadline"`
	Offset   system.Time `json:"offset"`
	// Cuts holds what the JLDs take off each end of a window, for the jobs j with
	// j mod Repeat as the key. Jobs that keep their window are left out.
	Cuts   map[int]cut `json:"cuts"`
	Repeat int         `json:"repeat"`
}

type cut [2]system.Time

type timelineChain struct {
	Tasks   []int       `json:"tasks"`
	Kind    string      `json:"kind"`
	Budget  system.Time `json:"budget"`
	Latency system.Time `json:"latency"`
	Path    []int64     `json:"path"` // empty when the JLDs are not enforceable
}

type timelineJLD struct {
	Pred        int         `json:"pred"`
	Succ        int         `json:"succ"`
	PredJob     int64       `json:"predJob"`
	SuccJob     int64       `json:"succJob"`
	Hyperperiod system.Time `json:"hyperperiod"`
}

func newTimeline(l *jobs.Layout, result *verify.Result) timeline {
	s := l.System
	t := timeline{Hyperperiod: l.Hyperperiod, Chains: []timelineChain{}, JLDs: []timelineJLD{}}
	for _, task := range s.Tasks {
		t.Tasks = append(t.Tasks, timelineTask{
			task.Name, task.Core, task.Period, task.WCET, task.RelativeDeadline(), task.Offset, map[int]cut{}, 1,
		})
	}
	// JLDs that are not enforceable leave no windows: they are drawn on the tasks' own.
	if result.Enforceable && len(s.JLDs) > 0 {
		if windows, err := state.New(s); err == nil {
			for i := range t.Tasks {
				t.Tasks[i].setCuts(windows, i)
			}
		}
	}
	for i, c := range s.Chains {
		chain := timelineChain{Tasks: c.Tasks, Kind: c.Kind.String(), Budget: c.Budget, Path: []int64{}}
		if result.Enforceable {
			chain.Latency = result.Chains[i].Latency
			for _, j := range result.Chains[i].WorstPath {
				chain.Path = append(chain.Path, j.Number-1)
			}
		}
		t.Chains = append(t.Chains, chain)
	}
	for _, j := range s.JLDs {
		// The first repetition keeps job numbers within JavaScript's integers.
		predJobs, succJobs := int64(j.Hyperperiod/s.Tasks[j.Pred].Period), int64(j.Hyperperiod/s.Tasks[j.Succ].Period)
		laps := (j.SuccJob - 1) / succJobs
		t.JLDs = append(t.JLDs, timelineJLD{j.Pred, j.Succ, j.PredJob - 1 - laps*predJobs, j.SuccJob - 1 - laps*succJobs, j.Hyperperiod})
	}
	return t
}

func (t *timelineTask) setCuts(windows *state.State, task int) {
	cuts := make([]cut, windows.Count(task))
	for j := range cuts {
		release, deadline := windows.Layout.Window(task, int64(j))
		r, d := windows.Window(task, int64(j))
		cuts[j] = cut{r - release, deadline - d}
	}
	t.Repeat = shortestRepeat(cuts)
	for j, c := range cuts[:t.Repeat] {
		if c != (cut{}) {
			t.Cuts[j] = c
		}
	}
}

// shortestRepeat returns the length of the shortest prefix that cuts is made of.
func shortestRepeat(cuts []cut) int {
	for n := 1; ; n++ {
		if len(cuts)%n == 0 && slices.Equal(cuts[n:], cuts[:len(cuts)-n]) {
			return n
		}
	}
}
