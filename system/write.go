package system

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

type fileSystem struct {
	Name        string       `json:"name"`
	Description string       `json:"description,omitempty"`
	Assumptions []string     `json:"assumptions,omitempty"`
	Unit        Unit         `json:"time_unit"`
	Scheduler   string       `json:"scheduler,omitempty"`
	Tasks       []fileTask   `json:"tasks"`
	Chains      []fileChain  `json:"chains"`
	JLDs        []fileJLD    `json:"jlds"`
	Windows     []fileWindow `json:"windows,omitempty"`
	Result      any          `json:"result,omitempty"`
}

type fileTask struct {
	Name          string      `json:"name"`
	Period        json.Number `json:"period"`
	WCET          json.Number `json:"wcet"`
	Deadline      json.Number `json:"deadline,omitempty"`
	Offset        json.Number `json:"offset,omitempty"`
	Core          string      `json:"core,omitempty"`
	Communication string      `json:"communication,omitempty"`
	Priority      *int        `json:"priority,omitempty"`
	Jitter        json.Number `json:"jitter,omitempty"`
	Blocking      json.Number `json:"blocking,omitempty"`
	Preemptive    *bool       `json:"preemptive,omitempty"`
	Sporadic      bool        `json:"sporadic,omitempty"`
	MaxPeriod     json.Number `json:"max_period,omitempty"`
}

type fileChain struct {
	Name   string      `json:"name"`
	Tasks  []string    `json:"tasks"`
	Budget json.Number `json:"budget,omitempty"`
	Kind   string      `json:"kind,omitempty"`
	From   string      `json:"from,omitempty"`
	Weight *float64    `json:"weight,omitempty"`
}

type fileWindow struct {
	Task        string      `json:"task"`
	Job         int64       `json:"job"`
	Release     json.Number `json:"release,omitempty"`
	Deadline    json.Number `json:"deadline,omitempty"`
	Hyperperiod json.Number `json:"hyperperiod"`
}

type fileJLD struct {
	Pred        string      `json:"pred"`
	Succ        string      `json:"succ"`
	PredJob     int64       `json:"pred_job"`
	SuccJob     int64       `json:"succ_job"`
	Hyperperiod json.Number `json:"hyperperiod"`
}

// Write writes s as one line of a system file, with its times as exact decimals
// of s.Unit. A result that is not nil is marshalled as the "result" field; give
// its times as json.Number(t.In(s.Unit)). Write refuses a system that does not
// pass [System.Validate], unless its only fault is a WCET over a deadline.
func (s *System) Write(w io.Writer, result any) error {
	if w == nil {
		return errors.New("the writer is nil")
	}
	if err := s.Validate(); err != nil && !inputerr.OnlyOverruns(err) {
		return err
	}
	f := fileSystem{
		Name: s.Name, Description: s.Description, Assumptions: s.Assumptions, Unit: cmp.Or(s.Unit, "us"),
		Chains: []fileChain{}, JLDs: []fileJLD{}, Result: result,
	}
	for _, t := range s.Tasks {
		task := fileTask{
			Name: t.Name, Period: s.number(t.Period), WCET: s.number(t.WCET),
			Deadline: s.number(t.Deadline), Offset: s.number(t.Offset), Core: t.Core,
			Jitter: s.number(t.Jitter), Blocking: s.number(t.Blocking), Sporadic: t.Sporadic, MaxPeriod: s.number(t.MaxPeriod),
		}
		if t.HasPriority() {
			task.Priority = &t.Priority
		}
		if t.NonPreemptive {
			task.Preemptive = new(false)
		}
		if t.LET {
			task.Communication = "let"
		}
		f.Tasks = append(f.Tasks, task)
	}
	for _, c := range s.Chains {
		chain := fileChain{Name: c.Name, Budget: s.number(c.Budget), Weight: c.Weight}
		for _, t := range c.Tasks {
			chain.Tasks = append(chain.Tasks, s.Tasks[t].Name)
		}
		if c.Kind != Age {
			chain.Kind = c.Kind.String()
		}
		if c.FromRelease {
			chain.From = "release"
		}
		f.Chains = append(f.Chains, chain)
	}
	for _, j := range s.JLDs {
		f.JLDs = append(f.JLDs, fileJLD{s.Tasks[j.Pred].Name, s.Tasks[j.Succ].Name, j.PredJob, j.SuccJob, s.number(j.Hyperperiod)})
	}
	for _, w := range s.Windows {
		f.Windows = append(f.Windows, fileWindow{s.Tasks[w.Task].Name, w.Job, s.number(w.Release), s.number(w.Deadline), s.number(w.Hyperperiod)})
	}
	if s.Scheduler != EDF {
		f.Scheduler = s.Scheduler.String()
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(f)
}

// number returns t in the system's unit, or nothing for zero, which files omit.
func (s *System) number(t Time) json.Number {
	if t == 0 {
		return ""
	}
	return json.Number(t.In(s.Unit))
}
