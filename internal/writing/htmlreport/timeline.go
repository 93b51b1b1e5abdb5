package htmlreport

import (
	"context"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A timeline is what timeline.js draws from. Its typedefs mirror these types.
// Times are nanoseconds, and jobs count from 0.
type timeline struct {
	Hyperperiod system.Time     `json:"hyperperiod"`
	Tasks       []timelineTask  `json:"tasks"`
	Chains      []timelineChain `json:"chains"`
	Cores       [][]int         `json:"cores"` // the tasks of each, in the order of the page
	JLDs        []timelineJLD   `json:"jlds"`
	Outside     string          `json:"outside"`
}

type timelineTask struct {
	Name     string      `json:"name"`
	Core     string      `json:"core"`
	Period   system.Time `json:"period"`
	WCET     system.Time `json:"wcet"`
	Deadline system.Time `json:"deadline"`
	Offset   system.Time `json:"offset"`
	Gap      system.Time `json:"gap"` // the longest between two arrivals
	Priority *int        `json:"priority,omitempty"`
	Free     bool        `json:"free,omitempty"`
	// Cuts holds what the window lacks at each end of the job's own, for the jobs j
	// with j mod Repeat as the key. Jobs that keep their window are left out.
	Cuts   map[int]cut `json:"cuts"`
	Repeat int         `json:"repeat"`
	// moved counts the later releases of a hyperperiod, and rank is the priority where it
	// matters.
	moved, rank int
}

type cut [2]system.Time

type timelineChain struct {
	Tasks       []int       `json:"tasks"`
	Kind        string      `json:"kind"`
	FromRelease bool        `json:"fromRelease,omitempty"`
	Budget      system.Time `json:"budget"`
	Latency     system.Time `json:"latency"`
	// Path holds each job, or -1 if it runs free, and the two ends of its window. It is
	// empty when the JLDs are not enforceable.
	Path [][3]int64 `json:"path"`
}

type timelineJLD struct {
	Pred        int         `json:"pred"`
	Succ        int         `json:"succ"`
	PredJob     int64       `json:"predJob"`
	SuccJob     int64       `json:"succJob"`
	Hyperperiod system.Time `json:"hyperperiod"`
}

func newTimeline(ctx context.Context, l *jobs.Layout, o *verdict.Outcome) timeline {
	s, words := l.System, verdict.WordsFor(l.System)
	t := timeline{Hyperperiod: l.Hyperperiod, Chains: []timelineChain{}, JLDs: []timelineJLD{}, Outside: words.Outside}
	release, deadline := windows(ctx, l, o.Result)
	for i, task := range s.Tasks {
		drawn := timelineTask{
			Name: task.Name, Core: task.Core, Period: task.Period, WCET: task.WCET, Deadline: task.RelativeDeadline(),
			Offset: task.Offset, Gap: max(task.Period, task.MaxPeriod), Free: l.Free(i), Cuts: map[int]cut{}, Repeat: 1,
		}
		if words.Ranked {
			drawn.Priority, drawn.rank = new(task.Priority), task.Priority
		}
		if !drawn.Free {
			drawn.setCuts(l, i, release, deadline)
		}
		t.Tasks = append(t.Tasks, drawn)
	}
	for _, c := range o.Standings() {
		chain := timelineChain{Tasks: c.Tasks, Kind: c.Kind.String(), FromRelease: c.FromRelease, Budget: c.Budget, Path: [][3]int64{}}
		if c.Result != nil {
			chain.Latency = c.Result.Latency
			for _, j := range c.Result.WorstPath {
				chain.Path = append(chain.Path, [3]int64{j.Number - 1, int64(j.Release), int64(j.Deadline)})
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

// windows returns, by slot, those that the latencies rest on. Where the system has none,
// the jobs are drawn with their stored windows.
func windows(ctx context.Context, l *jobs.Layout, result *verify.Result) (release, deadline []system.Time) {
	release, deadline = l.Windows()
	bare := *l.System
	bare.Chains = nil // A missed budget would make Schedule refuse.
	if bare.Scheduler != system.EDF {
		table, _ := verify.ScheduleContext(ctx, &bare)
		for slot, job := range table {
			release[slot], deadline[slot] = job.Release, job.Deadline
		}
	} else if result.Enforceable && len(bare.JLDs) > 0 {
		// EDF's table is narrower than this where it has split times.
		if tightened, err := state.New(&bare); err == nil {
			for slot := range release {
				release[slot], deadline[slot] = tightened.Window(l.Job(int32(slot), 0))
			}
		}
	}
	return release, deadline
}

func (t *timelineTask) setCuts(l *jobs.Layout, task int, release, deadline []system.Time) {
	cuts := make([]cut, l.Count(task))
	for j := range cuts {
		r, d := l.Window(task, int64(j))
		slot, _ := l.Locate(task, int64(j))
		if cuts[j] = (cut{release[slot] - r, d - deadline[slot]}); cuts[j][0] > 0 {
			t.moved++
		}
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
