package verdict

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/system"
)

type relaxedJSON struct {
	Bound        float64                `json:"bound"`
	Factor       float64                `json:"factor"`
	GivenBudgets map[string]json.Number `json:"given_budgets"`
	ProvenLeast  bool                   `json:"proven_least"`
}

type keptJSON struct {
	Weight     float64    `json:"weight"`
	Total      float64    `json:"total"`
	Bound      float64    `json:"bound"`
	ProvenMost bool       `json:"proven_most"`
	Dropped    []dropJSON `json:"dropped"`
}

type dropJSON struct {
	Chain    string      `json:"chain"`
	Budget   json.Number `json:"budget"`
	Latency  json.Number `json:"latency,omitempty"`
	Reason   infer.Cause `json:"reason"`
	Floor    json.Number `json:"floor,omitempty"`
	Conflict []string    `json:"conflict,omitempty"`
}

// askedJSON holds the options that change what a status or a proof is about.
type askedJSON struct {
	Headroom float64     `json:"headroom,omitempty"` // as a factor
	Tick     json.Number `json:"tick,omitempty"`
	Windows  bool        `json:"windows,omitempty"`
}

// store puts the claims of r into the JSON result, where [Outcome.Recall] finds them.
func (o *Outcome) store(given *system.System, opts infer.Options, r *infer.Result) error {
	add := func(key string, value any) { o.Fields = append(o.Fields, Field{key, value}) }
	asked := askedJSON{Windows: opts.Windows}
	if opts.Headroom > 0 {
		asked.Headroom = tidy(1 + opts.Headroom)
	}
	if opts.Tick > 0 {
		asked.Tick = Number(given, opts.Tick)
	}
	if asked != (askedJSON{}) {
		add("asked", asked)
	}
	if len(r.Conflict) > 0 {
		add("conflict", chainNames(given, r.Conflict))
	}
	if len(r.Impossible) > 0 {
		add("impossible", o.dropsJSON(r.Impossible))
	}
	if k := r.Kept; k != nil {
		weight, bound := tidy(k.Weight), tidy(k.Bound)
		add("kept", keptJSON{weight, tidy(k.Total), bound, weight >= bound, o.dropsJSON(k.Dropped)})
	}
	if x := r.Relaxation; x != nil {
		relaxed := relaxedJSON{x.Bound, x.Factor, map[string]json.Number{}, x.Factor == x.Bound}
		for _, c := range given.Chains {
			if c.Budget > 0 {
				relaxed.GivenBudgets[c.Name] = Number(given, c.Budget)
			}
		}
		add("relaxed", relaxed)
	}
	if o.Status == Valid && len(o.claims) == 0 {
		return nil // A check confirms all of it.
	}
	sum, err := fingerprint(o.System)
	add("fingerprint", sum)
	return err
}

func (o *Outcome) dropsJSON(drops []infer.Drop) []dropJSON {
	s, list := o.System, []dropJSON{}
	for _, d := range drops {
		out := dropJSON{Chain: s.Chains[d.Chain].Name, Budget: Number(s, d.Budget), Reason: d.Cause, Conflict: chainNames(s, d.Conflict)}
		if o.Result.Chains != nil {
			out.Latency = Number(s, o.Result.Chains[d.Chain].Latency)
		}
		if d.Floor > 0 {
			out.Floor = Number(s, d.Floor)
		}
		list = append(list, out)
	}
	return list
}

// fingerprint changes with everything in s but its free text. It shows an edit that
// leaves the latencies as they were and still voids a proof, such as a shorter WCET.
func fingerprint(s *system.System) (string, error) {
	bare, hash := *s, sha256.New()
	bare.Name, bare.Description, bare.Assumptions = "", "", nil
	err := bare.Write(hash, nil)
	return hex.EncodeToString(hash.Sum(nil)[:8]), err
}
