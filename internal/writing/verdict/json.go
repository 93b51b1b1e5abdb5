package verdict

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

type resultJSON struct {
	Status        string         `json:"status"`
	Reason        string         `json:"reason,omitempty"`
	Caveat        string         `json:"caveat,omitempty"`
	Unchecked     []string       `json:"unchecked,omitempty"`
	Enforceable   bool           `json:"enforceable"`
	Schedulable   bool           `json:"schedulable"`
	Chains        []chainJSON    `json:"chains,omitzero"`
	Overload      *overloadJSON  `json:"overload,omitempty"`
	Headroom      float64        `json:"headroom,omitempty"`
	HeadroomLimit limitJSON      `json:"headroom_limit,omitzero"`
	Responses     []responseJSON `json:"responses,omitempty"`
	FreeRunning   []string       `json:"free_running,omitempty"`
	Moved         *int64         `json:"moved,omitempty"`
	Precedences   int64          `json:"precedences"`
	Method        string         `json:"method,omitempty"`
	Notes         []string       `json:"notes,omitempty"`
}

type chainJSON struct {
	Name          string      `json:"name"`
	Latency       json.Number `json:"latency"`
	Unconstrained json.Number `json:"unconstrained"`
	OverBudget    json.Number `json:"over_budget,omitempty"`
	WorstPath     []jobJSON   `json:"worst_path,omitempty"`
}

type jobJSON struct {
	Task     string      `json:"task"`
	Job      int64       `json:"job"`
	Release  json.Number `json:"release"`
	Deadline json.Number `json:"deadline"`
}

type overloadJSON struct {
	Core   string      `json:"core,omitempty"`
	Start  json.Number `json:"start"`
	End    json.Number `json:"end"`
	Demand json.Number `json:"demand"`
}

type limitJSON struct {
	Task  string `json:"task,omitempty"`
	Chain string `json:"chain,omitempty"`
	JLD   int    `json:"jld,omitempty"` // counts from 1
}

type responseJSON struct {
	Task     string      `json:"task"`
	Response json.Number `json:"response"`
}

// Number returns t as an exact JSON number in the unit of s.
func Number(s *system.System, t system.Time) json.Number { return json.Number(t.In(s.Unit)) }

// writeJSON writes the system's file on one line, with its result.
func writeJSON(b *bytes.Buffer, o *Outcome) error {
	var result bytes.Buffer
	if err := encode(&result, newResultJSON(o)); err != nil {
		return err
	}
	for _, f := range o.Fields {
		if err := addMember(&result, f); err != nil {
			return err
		}
	}
	return o.System.Write(b, json.RawMessage(result.Bytes()))
}

// addMember adds f to the object that b ends with, which must not be empty.
func addMember(b *bytes.Buffer, f Field) error {
	b.Truncate(b.Len() - 1)
	comma := b.Len()
	if err := encode(b, map[string]any{f.Key: f.Value}); err != nil {
		return err
	}
	b.Bytes()[comma] = ',' // in place of the opening brace
	return nil
}

// encode writes v with no line end, and leaves names such as "a->b" readable.
func encode(b *bytes.Buffer, v any) error {
	e := json.NewEncoder(b)
	e.SetEscapeHTML(false)
	if err := e.Encode(v); err != nil {
		return err
	}
	b.Truncate(b.Len() - 1)
	return nil
}

func newResultJSON(o *Outcome) resultJSON {
	s := o.System
	r := resultJSON{
		Status: o.Status, Reason: o.Reason, Method: o.Method, Notes: o.Notes,
		Caveat: o.Caveat(), Unchecked: reading.Unchecked(s), FreeRunning: freeRunning(s),
		Enforceable: o.Result.Enforceable, Schedulable: o.Result.Schedulable, Precedences: Precedences(s),
	}
	if r.Enforceable {
		r.Chains = make([]chainJSON, len(o.Result.Chains))
	}
	for i, c := range o.Result.Chains {
		out := &r.Chains[i]
		*out = chainJSON{Name: s.Chains[i].Name, Latency: Number(s, c.Latency), Unconstrained: Number(s, c.Unconstrained)}
		if c.WithinBudget {
			continue
		}
		out.OverBudget = Number(s, c.Latency-s.Chains[i].Budget)
		for _, j := range c.WorstPath {
			out.WorstPath = append(out.WorstPath, jobJSON{s.Tasks[j.Task].Name, j.Number, Number(s, j.Release), Number(s, j.Deadline)})
		}
	}
	if v := o.Result.Overload; v != nil {
		r.Overload = &overloadJSON{v.Core, Number(s, v.Start), Number(s, v.End), Number(s, v.Demand)}
	}
	for task, response := range o.Result.Responses {
		r.Responses = append(r.Responses, responseJSON{s.Tasks[task].Name, Number(s, response)})
	}
	if o.Method != "" || len(s.Windows) > 0 {
		r.Moved = new(Moved(s))
	}
	if h := o.Headroom; h != nil {
		r.Headroom, r.HeadroomLimit = h.Factor, newLimitJSON(s, h)
	} else if o.Status == Valid {
		r.Notes = append(slices.Clip(r.Notes), "headroom: "+o.Room())
	}
	return r
}

func newLimitJSON(s *system.System, h *verify.Headroom) limitJSON {
	limit := limitJSON{JLD: h.JLD + 1}
	if h.Task >= 0 {
		limit.Task = s.Tasks[h.Task].Name
	}
	if h.Chain >= 0 {
		limit.Chain = s.Chains[h.Chain].Name
	}
	return limit
}
