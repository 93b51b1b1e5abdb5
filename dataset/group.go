package dataset

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/jldsynth/jldsynth/system"
)

// A grouper gathers the consecutive records of one system.
type grouper struct {
	visit   func([]Record) error
	last    *row
	records []Record
}

// record converts r. If r has the system of the row before, they share it.
func (g *grouper) record(r *row) (record Record, err error) {
	record = Record{Number: r.Record, Chain: int(r.Chain), Unconstrained: system.Time(r.Unconstrained), Latency: system.Time(r.Latency)}
	if r.Chain < 0 || int(r.Chain) >= len(r.Chains) {
		return record, fmt.Errorf("chain %d does not exist", r.Chain)
	}
	if g.last != nil && sameSystem(g.last, r) {
		record.Labelled = g.records[0].Labelled
	} else {
		record.Labelled, err = r.labelled()
	}
	g.last = r
	return record, err
}

func sameSystem(a, b *row) bool {
	return a.Chain < b.Chain && a.SystemID == b.SystemID && a.System == b.System && a.Labeller == b.Labeller &&
		a.Scheduler == b.Scheduler && slices.Equal(a.JLDs, b.JLDs) && slices.Equal(a.Windows, b.Windows) &&
		reflect.DeepEqual(a.Tasks, b.Tasks) && reflect.DeepEqual(a.Chains, b.Chains)
}

func (g *grouper) add(r Record) error {
	if len(g.records) > 0 && g.records[0].Labelled != r.Labelled {
		if err := g.flush(); err != nil {
			return err
		}
	}
	g.records = append(g.records, r)
	return nil
}

func (g *grouper) flush() error {
	records := g.records
	if g.records = nil; len(records) == 0 {
		return nil
	}
	return g.visit(records)
}
