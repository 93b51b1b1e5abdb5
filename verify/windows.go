package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// windows holds the earliest start r and the latest finish d of each slot.
type windows struct {
	*jobs.Layout
	*watch
	r, d []system.Time
	// response holds, by task, the response time of each free-running one.
	response []system.Time
	// The precedences that releases and deadlines do not already imply.
	preds, succs arcs
	// Every time that the kernel acts on is a multiple of tick.
	tick system.Time
}

// A watch ends long loops when a context does. Once err is set, whatever was computed
// is void.
type watch struct {
	ctx   context.Context
	calls uint
	err   error
}

func (w *watch) stopped() bool {
	if w.calls++; w.calls%256 == 0 {
		w.err = w.ctx.Err()
	}
	return w.err != nil
}

// newWindows returns the nominal windows.
func newWindows(watch *watch, l *jobs.Layout, tick system.Time) *windows {
	w := &windows{Layout: l, watch: watch, tick: tick, response: make([]system.Time, len(l.System.Tasks))}
	w.r, w.d = l.Nominal()
	for task := range w.response {
		w.response[task] = l.System.Tasks[task].RelativeDeadline()
	}
	return w
}

func (w *windows) clone() *windows {
	c := *w
	c.r, c.d, c.response = slices.Clone(w.r), slices.Clone(w.d), slices.Clone(w.response)
	return &c
}

// restore sets the windows to the stored ones, rounded inwards to the grid. A kernel
// with fixed priorities acts on no deadline but those of LET.
func (w *windows) restore() {
	w.r, w.d = w.Windows()
	for slot := 0; w.tick > 1 && slot < w.Slots(); slot++ {
		if w.r[slot] = w.up(w.r[slot]); w.System.Scheduler == system.EDF || w.System.Tasks[w.TaskOf[slot]].LET {
			w.d[slot] = w.down(w.d[slot])
		}
	}
}

// up and down round a time to the grid.
func (w *windows) up(t system.Time) system.Time { return -w.down(-t) }

func (w *windows) down(t system.Time) system.Time {
	if w.tick == 1 {
		return t
	}
	return arith.FloorDiv(t, w.tick) * w.tick
}

// activation returns the latest time at which a slot's job is activated.
func (w *windows) activation(slot int32) system.Time {
	return w.r[slot] + w.System.Tasks[w.TaskOf[slot]].Jitter
}

// responses returns each task's longest time from a nominal release to its d.
func (w *windows) responses() []system.Time {
	responses := make([]system.Time, len(w.response))
	for task := range responses {
		if w.Free(task) {
			responses[task] = w.response[task]
		}
		for j := range w.Count(task) {
			nominal, _ := w.Window(task, j)
			_, d := w.window(task, j)
			responses[task] = max(responses[task], d-nominal)
		}
	}
	return responses
}

// window returns the window of any job.
func (w *windows) window(task int, index int64) (r, d system.Time) {
	slot, shift := w.Locate(task, index)
	return w.r[slot] + shift, w.d[slot] + shift
}

func (w *windows) job(task int, index int64) Job {
	r, d := w.window(task, index)
	return Job{Task: task, Number: index + 1, Release: r, Deadline: d}
}

func (w *windows) name(slot int32) string {
	task, index := w.Job(slot, 0)
	return fmt.Sprintf("job %d of %q", index+1, w.System.Tasks[task].Name)
}
