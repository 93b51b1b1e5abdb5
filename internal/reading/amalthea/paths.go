package amalthea

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// maxStrands bounds the paths through the parallel parts of one event chain.
const maxStrands = 1000

// A path is a sequence of events.
type path = []*element

var errUnfolding = errors.New("it cannot be unfolded")

// paths returns every way from an event chain's stimulus to its response. Its
// items are a sequence, or are parallel; older versions call those its segments
// and its strands.
func (r *reader) paths(chain *element, depth int) ([]path, error) {
	if !r.step(chain, 1+len(chain.children), depth) {
		return nil, errUnfolding
	}
	stimulus, response := r.lookup(chain, "stimulus"), r.lookup(chain, "response")
	if stimulus == nil || response == nil {
		return nil, fmt.Errorf("the stimulus or the response of %.100q is not defined", chain.name())
	}
	var sequence, parallel []path
	for _, item := range chain.children {
		if item.tag != "items" && item.tag != "segments" && item.tag != "strands" {
			continue
		}
		part, err := r.paths(cmp.Or(r.lookup(item, "eventChain"), item.first("eventChain"), item), depth+1)
		if err != nil {
			return nil, err
		}
		if item.tag == "strands" || chain.attr("itemType") == "parallel" {
			parallel = append(parallel, part...)
		} else if sequence, err = r.join(chain, sequence, part); err != nil {
			return nil, err
		}
	}
	if sequence == nil && parallel == nil {
		if depth == 0 {
			r.note("these event chains have no segments, so data takes the shortest way that their labels show, or else passes through no other task", chain.name())
		}
		return []path{{stimulus, response}}, nil
	}
	paths, err := r.join(chain, []path{{stimulus}}, append(sequence, parallel...))
	if err != nil {
		return nil, err
	}
	return r.join(chain, paths, []path{{response}})
}

// join returns each of heads followed by each of tails. An event that ends one
// and starts the other is there once. It may reuse the memory of heads.
func (r *reader) join(chain *element, heads, tails []path) (joined []path, err error) {
	if heads == nil {
		return tails, nil
	} else if len(heads)*len(tails) > maxStrands {
		return nil, fmt.Errorf("it has more parallel paths than the limit of %d", maxStrands)
	}
	for _, head := range heads {
		for _, tail := range tails {
			if sameEvent(head[len(head)-1], tail[0]) {
				tail = tail[1:]
			} else {
				r.note("the segments of these event chains do not meet end to end, and the data is taken through all their events in order", chain.name())
			}
			work := len(tail)
			if len(tails) > 1 {
				head, work = slices.Clip(head), work+len(head)
			}
			if !r.step(chain, work, 0) {
				return nil, errUnfolding
			}
			joined = append(joined, append(head, tail...))
		}
	}
	return joined, nil
}

// sameEvent also takes two events of different names for one and the same.
func sameEvent(a, b *element) bool {
	return a == b || a.class == b.class && a.attr("eventType") == b.attr("eventType") && a.id("entity") != "" &&
		a.id("entity") == b.id("entity") && a.id("process") == b.id("process") && a.id("runnable") == b.id("runnable")
}
