package jobs

import (
	"math/bits"

	"github.com/jldsynth/jldsynth/system"
)

// An Event is an entry of a Queue.
type Event struct {
	At system.Time
	ID int
}

func (e Event) before(o Event) bool { return e.lead(o) != 0 }

// lead returns 1 if e comes before o, else 0. It subtracts the two as 128-bit
// numbers, since a branch here would be mispredicted half the time.
func (e Event) lead(o Event) int {
	const sign = 1 << 63
	_, borrow := bits.Sub64(uint64(e.ID)^sign, uint64(o.ID)^sign, 0)
	_, borrow = bits.Sub64(uint64(e.At)^sign, uint64(o.At)^sign, borrow)
	return int(borrow)
}

// A Queue is a min-heap of events by time, then by ID; element 0 is the least.
// Playing EDF spends its time here, and container/heap would box each event.
type Queue []Event

// Push adds an event.
func (q *Queue) Push(e Event) {
	h := append(*q, e)
	i := len(h) - 1
	for ; i > 0 && e.before(h[(i-1)/2]); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = e
	*q = h
}

// Pop removes the least event.
func (q *Queue) Pop() {
	n := len(*q) - 1
	last := (*q)[n]
	if *q = (*q)[:n]; n > 0 {
		q.Replace(last)
	}
}

// Replace removes the least event and adds e.
func (q *Queue) Replace(e Event) {
	h, i := *q, 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) {
			child += h[child+1].lead(h[child])
		}
		if !h[child].before(e) {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = e
}
