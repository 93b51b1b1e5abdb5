package amalthea

import (
	"cmp"
	_ "embed"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"text/template"

	"github.com/jldsynth/jldsynth/system"
)

//go:embed model.amxmi.tmpl
var modelText string

var modelTemplate = template.Must(template.New("model").Funcs(template.FuncMap{
	"text": escape,
	"id":   url.QueryEscape,
	"next": func(i int) int { return i + 1 },
	"time": timeAttributes,
	"stimulus": func(t system.Task) string {
		if t.Sporadic {
			return "ArrivalCurveStimulus"
		}
		return "PeriodicStimulus"
	},
}).Parse(modelText))

// An export is a system with what the template needs worked out.
type export struct {
	*system.System
	Cores         []string
	HasPriorities bool
	// Unnamed is the name that the core with no name takes.
	Unnamed string
	// Waits and Signals hold each task's markers, before and after its work.
	Waits, Signals [][]marker
}

// A marker is a runnable that takes no time and stands for one end of a JLD. A
// counter has it run in just the jobs that the JLD orders.
type marker struct {
	Name              string
	Prescaler, Offset int64
}

// Write writes s as an AMALTHEA 3.0 model that [Read] takes back.
//
// The format orders runnables, not numbered jobs. So each JLD becomes a
// RunnableSequencingConstraint between two markers: one that ends the jobs of its
// predecessor, and one that begins those of its successor. Every core runs at
// 1 GHz, which makes a tick a nanosecond. What the format has no words for, such as
// windows, blocking and weights, goes into custom properties.
func Write(w io.Writer, s *system.System) error {
	if err := s.Validate(); err != nil {
		return err
	}
	e := export{System: s, Unnamed: "core", Waits: make([][]marker, len(s.Tasks)), Signals: make([][]marker, len(s.Tasks))}
	for _, t := range s.Tasks {
		if t.Priority != int(int32(t.Priority)) {
			return fmt.Errorf("task %.100q: AMALTHEA cannot hold priority %d: keep it within 32 bits", t.Name, t.Priority)
		}
		e.Cores, e.HasPriorities = append(e.Cores, t.Core), e.HasPriorities || t.HasPriority()
	}
	slices.Sort(e.Cores)
	e.Cores = slices.Compact(e.Cores)
	for slices.Contains(e.Cores, e.Unnamed) {
		e.Unnamed += "_"
	}
	for i, j := range s.JLDs {
		e.Signals[j.Pred] = append(e.Signals[j.Pred], marker{fmt.Sprintf("jld%d_pred", i+1), int64(j.Hyperperiod / s.Tasks[j.Pred].Period), j.PredJob})
		e.Waits[j.Succ] = append(e.Waits[j.Succ], marker{fmt.Sprintf("jld%d_succ", i+1), int64(j.Hyperperiod / s.Tasks[j.Succ].Period), j.SuccJob})
	}
	err := modelTemplate.Execute(w, e)
	if bad, ok := errors.AsType[badTextError](err); ok {
		return bad // Without its place in the template.
	}
	return err
}

// Core returns the name of a core in the model.
func (e export) Core(name string) string { return cmp.Or(name, e.Unnamed) }

// Algorithm returns the format's name for the scheduler.
func (e export) Algorithm() string {
	return map[system.Scheduler]string{system.EDF: "EarliestDeadlineFirst", system.FixedPriority: "FixedPriorityPreemptive"}[e.Scheduler]
}

// Abbreviation returns what ends the name of each core's scheduler.
func (e export) Abbreviation() string {
	return map[system.Scheduler]string{system.EDF: "EDF", system.FixedPriority: "FPP"}[e.Scheduler]
}

// Window returns the value of a window's property.
func (e export) Window(w system.Window) string {
	return fmt.Sprintf(windowFormat, e.Tasks[w.Task].Name, w.Job, int64(w.Release), int64(w.Deadline), int64(w.Hyperperiod))
}

// ChainName returns the name of the chain at index i in the model.
func (e export) ChainName(i int) string { return cmp.Or(e.Chains[i].Name, fmt.Sprintf("c%d", i+1)) }

// Events returns the identifiers of a chain's events: each task starts, then
// terminates. A chain from the release begins with an activation instead.
func (e export) Events(c system.Chain) (ids []string) {
	for _, t := range c.Tasks {
		name := url.QueryEscape(e.Tasks[t].Name)
		ids = append(ids, name+"_start?type=ProcessEvent", name+"_terminate?type=ProcessEvent")
	}
	if c.FromRelease {
		ids[0] = strings.TrimSuffix(ids[0], "start?type=ProcessEvent") + "activate?type=ProcessEvent"
	}
	return ids
}

// A badTextError is a text with a character that XML cannot hold.
type badTextError string

func (e badTextError) Error() string {
	return fmt.Sprintf("XML cannot hold a character of %.100q: change it", string(e))
}

// escape returns text for an attribute. It refuses the characters that XML cannot
// hold, which would otherwise change a name.
func escape(text string) (string, error) {
	var b strings.Builder
	err := xml.EscapeText(&b, []byte(text))
	if strings.Count(b.String(), "\uFFFD") != strings.Count(text, "\uFFFD") {
		err = badTextError(text)
	}
	return b.String(), err
}

// timeAttributes writes t in the largest unit that keeps it whole.
func timeAttributes(t system.Time) string {
	unit := system.Unit("ns")
	for _, larger := range []system.Unit{"us", "ms"} {
		if t%larger.Duration() == 0 {
			unit = larger
		}
	}
	return fmt.Sprintf("value=%q unit=%q", t.In(unit), unit)
}
