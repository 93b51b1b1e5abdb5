package dataset

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/jldsynth/jldsynth/system"
)

// A digest is the sum of the SHA-256 hashes of some records, in 64-bit lanes. It
// depends neither on their order nor on how files divide them. It guards against
// accidents, not against forgery.
type digest struct {
	lanes [4]uint64
	// last is the system that prefix encodes.
	last   *Labelled
	prefix [sha256.Size]byte
}

func (d *digest) add(r Record) {
	if r.Labelled != d.last {
		d.last, d.prefix = r.Labelled, sha256.Sum256(appendLabelled(nil, r.Labelled))
	}
	h := sha256.Sum256(appendInts(d.prefix[:], r.Number, int64(r.Chain), int64(r.Unconstrained), int64(r.Latency)))
	for i := range d.lanes {
		d.lanes[i] += binary.BigEndian.Uint64(h[8*i:])
	}
}

func (d *digest) String() string {
	return fmt.Sprintf("%016x%016x%016x%016x", d.lanes[0], d.lanes[1], d.lanes[2], d.lanes[3])
}

func hashOf(records []Record) string {
	var d digest
	for _, r := range records {
		d.add(r)
	}
	return d.String()
}

func appendInts[T ~int | ~int64](b []byte, values ...T) []byte {
	for _, v := range values {
		b = binary.AppendVarint(b, int64(v))
	}
	return b
}

func appendString(b []byte, s string) []byte { return append(appendInts(b, len(s)), s...) }

// appendTiming encodes the tasks and chains of s, without their names.
func appendTiming(b []byte, s *system.System) []byte {
	b = appendInts(appendLater(b, s), len(s.Tasks), len(s.Chains))
	for _, t := range s.Tasks {
		b = appendString(appendInts(b, t.Period, t.WCET, t.RelativeDeadline(), t.Offset), t.Core)
	}
	for _, c := range s.Chains {
		b = appendInts(appendInts(b, int64(c.Budget), int64(c.Kind), int64(len(c.Tasks))), c.Tasks...)
	}
	return b
}

// The fields that schema 2 added are encoded only where they are set, each group
// after a mark of its own, so a system without them has the same hash in both schemas.
// What schema 1 encodes starts with a count, which is not negative.
const (
	schedulerMark = -1 - iota
	taskMark
	chainMark
	windowMark
	droppedMark
)

// appendLater encodes the fields of s that schema 1 lacks.
func appendLater(b []byte, s *system.System) []byte {
	if s.Scheduler != system.EDF {
		b = appendInts(b, schedulerMark, s.Scheduler)
	}
	for i, t := range s.Tasks {
		fields := [...]int64{
			bit(t.LET), bit(t.HasPriority()), int64(t.Priority), int64(t.Jitter), int64(t.Blocking),
			bit(t.NonPreemptive), bit(t.Sporadic), int64(t.MaxPeriod),
		}
		if fields != [len(fields)]int64{} {
			b = appendInts(appendInts(b, taskMark, i), fields[:]...)
		}
	}
	for i, c := range s.Chains {
		if c.FromRelease || c.Importance() != 1 {
			b = appendInts(b, chainMark, int64(i), bit(c.FromRelease), int64(math.Float64bits(c.Importance())))
		}
	}
	return b
}

func bit(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

func appendLabelled(b []byte, l *Labelled) []byte {
	for _, w := range l.Windows {
		b = appendInts(b, windowMark, int64(w.Task), w.Job, int64(w.Release), int64(w.Deadline), int64(w.Hyperperiod))
	}
	for _, chain := range l.Dropped {
		b = appendInts(b, droppedMark, chain)
	}
	b = appendString(appendInts(appendTiming(b, l.System), l.ID), l.Labeller)
	for _, jlds := range l.JLDs {
		b = appendInts(b, len(jlds))
		for _, j := range jlds {
			b = appendInts(b, int64(j.Pred), int64(j.Succ), j.PredJob, j.SuccJob, int64(j.Hyperperiod))
		}
	}
	return b
}
