package dataset

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// A Summary describes the records of a file.
type Summary struct {
	// Version is the file's schema version.
	Version int `json:"version"`
	Records int `json:"records"`
	Systems int `json:"systems"`
	// Dropped counts the systems that were drawn and got no label.
	Dropped int `json:"dropped_systems"`
	// Labellers counts the records of each labeller.
	Labellers map[string]int `json:"labellers"`
	// ChainLength and JLDs are the tasks and the JLDs of a record's own chain.
	ChainLength Spread `json:"chain_length"`
	JLDs        Spread `json:"jlds_per_chain"`
	// Families and Hash are as in [Dataset].
	Families [][]system.Time `json:"period_families_ns"`
	Hash     string          `json:"hash"`
	// FixedPriority counts the systems that have that scheduler.
	FixedPriority int `json:"fixed_priority_systems"`
	// NoMetadata is set for a copy that lost the file's metadata. No stored hash then
	// shows that the records are complete, Dropped is 0, and Families holds the periods
	// that the systems have.
	NoMetadata bool `json:"no_metadata,omitempty"`
}

// A Spread describes a count over all records.
type Spread struct {
	Min  int     `json:"min"`
	Max  int     `json:"max"`
	Mean float64 `json:"mean"`
}

// add makes value the nth one.
func (s *Spread) add(value, n int) {
	if n == 1 {
		s.Min = value
	}
	s.Min, s.Max = min(s.Min, value), max(s.Max, value)
	s.Mean += (float64(value) - s.Mean) / float64(n)
}

// A tally is a summary in the making.
type tally struct {
	Summary
	digest digest
}

func (t *tally) add(r Record) {
	if t.Labellers == nil {
		t.Labellers = map[string]int{}
	}
	if r.Labelled != t.digest.last {
		t.Systems++
		if r.System.Scheduler == system.FixedPriority {
			t.FixedPriority++
		}
		if t.NoMetadata {
			t.Families = coverPeriods(t.Families, r.System)
		}
	}
	t.Records++
	t.Labellers[r.Labeller]++
	t.ChainLength.add(len(r.System.Chains[r.Chain].Tasks), t.Records)
	t.JLDs.add(len(r.JLDs[r.Chain]), t.Records)
	t.digest.add(r)
}

// maxFoundFamilies bounds the work of coverPeriods.
const maxFoundFamilies = 1000

// coverPeriods returns families of which one holds every period of s, and none holds another.
func coverPeriods(families [][]system.Time, s *system.System) [][]system.Time {
	var periods []system.Time
	for _, t := range s.Tasks {
		periods = append(periods, t.Period)
	}
	holds := func(family, periods []system.Time) bool {
		return !slices.ContainsFunc(periods, func(p system.Time) bool {
			_, found := slices.BinarySearch(family, p)
			return !found
		})
	}
	if len(families) >= maxFoundFamilies || slices.ContainsFunc(families, func(f []system.Time) bool { return holds(f, periods) }) {
		return families
	}
	slices.Sort(periods)
	families = slices.DeleteFunc(families, func(f []system.Time) bool { return holds(periods, f) })
	return append(families, slices.Clip(slices.Compact(periods)))
}

func (t *tally) result() *Summary {
	s := t.Summary
	s.Hash = t.digest.String()
	return &s
}

// Summarize reads a file in bounded memory and describes it.
func Summarize(ctx context.Context, path string) (*Summary, error) {
	if ctx == nil {
		return nil, errNoContext
	}
	return scan(path, func([]Record) error { return ctx.Err() })
}

// Verify is [Summarize] that also checks every record from scratch, on every
// core: its system is valid, and its latencies are the stored ones. It returns
// the records that fail, as errors, in order.
func Verify(ctx context.Context, path string) (summary *Summary, failures []error, err error) {
	if ctx == nil {
		return nil, nil, errNoContext
	}
	systems := func(yield func([]Record) bool) {
		summary, err = scan(path, func(records []Record) error {
			if !yield(records) {
				return io.EOF
			}
			return ctx.Err()
		})
	}
	for failed := range parallel.Map(systems, verifySystem) {
		failures = append(failures, failed...)
	}
	return summary, failures, err
}

// verifySystem checks the records of one system.
func verifySystem(records []Record) (failures []error) {
	result, err := verify.Check(records[0].Solved())
	for _, r := range records {
		var reason string
		switch {
		case err != nil:
			reason = err.Error()
		case !result.Valid:
			reason = result.Reason
		case result.Chains[r.Chain].Latency != r.Latency:
			reason = fmt.Sprintf("the latency is %v, not %v", result.Chains[r.Chain].Latency, r.Latency)
		case result.Chains[r.Chain].Unconstrained != r.Unconstrained:
			reason = fmt.Sprintf("the unconstrained latency is %v, not %v", result.Chains[r.Chain].Unconstrained, r.Unconstrained)
		default:
			continue
		}
		failures = append(failures, fmt.Errorf("record %d (system %q): %s", r.Number, r.System.Name, reason))
	}
	return failures
}
