package dataset

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

var errNoContext = errors.New("the context is nil")

// A block holds consecutive records.
type block struct {
	number, size int
	records      []Record
	dropped      int
}

// eachBlock labels the blocks of the shard on every core, and visits them in
// order.
func (o Options) eachBlock(ctx context.Context, visit func(block) error) error {
	if ctx == nil {
		return errNoContext
	}
	if err := o.Validate(); err != nil {
		return err
	}
	o = o.withDefaults()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	empty := func(yield func(block, error) bool) {
		o.quotas()(func(number, size int) bool { return yield(block{number: number, size: size}, nil) })
	}
	for b, err := range parallel.TryMap(empty, func(b block) (block, error) { return o.fill(ctx, b) }) {
		if err == nil {
			err = visit(b)
		}
		if err != nil {
			cancel() // Leaving the loop waits for the blocks under way.
			return err
		}
		if o.Progress != nil {
			o.Progress(len(b.records))
		}
	}
	return nil
}

// fill draws and labels systems until b is full.
func (o Options) fill(ctx context.Context, b block) (block, error) {
	for draw, drops := 0, 0; len(b.records) < b.size; draw++ {
		if err := ctx.Err(); err != nil {
			return b, err
		}
		recipe := o.Recipes[(b.number+draw)%len(o.Recipes)]
		s, err := recipe.System(generate.Training, o.Seed, b.number*blockDraws+draw)
		if err != nil {
			return b, err
		}
		records, err := o.label(ctx, s)
		if err != nil {
			return b, fmt.Errorf("label system %s: %w", s.Name, err)
		}
		if records == nil {
			b.dropped++
			if drops++; drops == maxDrops {
				return b, fmt.Errorf("found no valid JLDs for %d systems in a row: raise the recipe's budgets or lower its loads", drops)
			}
			continue
		}
		drops = 0
		for _, r := range records[:min(len(records), b.size-len(b.records))] {
			r.Number = int64(b.number*blockRecords + len(b.records))
			b.records = append(b.records, r)
		}
	}
	return b, nil
}

// label returns a record for each chain of s, or nil if s gets no label. It takes
// no labeller's word that the label is valid.
func (o Options) label(ctx context.Context, s *system.System) ([]Record, error) {
	id := systemID(s)
	label, err := o.Labeller(ctx, s, uint64(id))
	if err != nil || label == nil {
		return nil, err
	}
	if len(label.JLDs) != len(s.Chains) {
		return nil, fmt.Errorf("labeller %q gave JLDs for %d of %d chains", label.Labeller, len(label.JLDs), len(s.Chains))
	}
	for i, chain := range label.Dropped {
		if chain < 0 || chain >= len(s.Chains) || i > 0 && chain <= label.Dropped[i-1] {
			return nil, fmt.Errorf("labeller %q dropped the chains %v: give indices below %d, in rising order", label.Labeller, label.Dropped, len(s.Chains))
		}
	}
	l := &Labelled{ID: id, Labeller: label.Labeller, System: s, JLDs: label.JLDs, Windows: label.Windows, Dropped: label.Dropped}
	result, err := verify.CheckContext(ctx, l.Solved())
	if err != nil {
		return nil, err
	}
	if !result.Valid {
		return nil, fmt.Errorf("the JLDs of labeller %q are not valid: %s", label.Labeller, result.Reason)
	}
	records := make([]Record, len(s.Chains))
	for i, c := range result.Chains {
		records[i] = Record{Labelled: l, Chain: i, Unconstrained: c.Unconstrained, Latency: c.Latency}
	}
	return records, nil
}

// systemID hashes the timing of s's tasks and chains.
func systemID(s *system.System) int64 {
	h := sha256.Sum256(appendTiming(nil, s))
	return int64(binary.BigEndian.Uint64(h[:]) >> 1)
}

// Make labels the records of o in memory. It returns what [Read] would return of
// the file that [Write] makes.
func Make(ctx context.Context, o Options) (*Dataset, error) {
	d := &Dataset{Families: o.families()}
	err := o.eachBlock(ctx, func(b block) error {
		d.Records = append(d.Records, b.records...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	d.Hash = hashOf(d.Records)
	return d, nil
}
