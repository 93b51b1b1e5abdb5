package amalthea

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// maxStrands bounds the paths through the parallel parts of one event chain.
const maxStrands = 1000

// A path is a sequence of events.
type path = []*element

// readChains makes a chain for each path of each event chain and each kind of
// latency that is constrained. An event chain with no constraint is analysed
// too, unless it is only a part of another.
func (r *reader) readChains() {
	constraints := map[*element][]*element{}
	for c := range r.model.all("constraintsModel", "timingConstraints") {
		if !c.is("EventChainLatencyConstraint") {
			continue
		}
		scope := r.followOne(c, "scope", inputerr.Key{})
		if scope == nil || scope.tag != "eventChains" {
			r.unchecked(c)
			continue
		}
		constraints[scope] = append(constraints[scope], c)
		if cmp.Or(c.first("minimum").attr("value"), "0") != "0" {
			r.note("only the maximum of these latency constraints is checked, not the minimum", c.name())
		}
	}
	parts := map[*element]bool{}
	for chain := range r.model.all("constraintsModel", "eventChains") {
		r.findParts(chain, chain, parts)
	}
	for chain := range r.model.all("constraintsModel", "eventChains") {
		if (constraints[chain] != nil || !parts[chain]) && len(r.Chains) <= arith.MaxChains {
			r.chain(chain, constraints[chain])
		}
	}
	if len(r.Chains) > arith.MaxChains { // The rest were not read, so leaving some out must not help.
		r.Problems.Add(inputerr.Place{}, inputerr.Subject{}.Field("chains"), "more chains than the limit of %d", arith.MaxChains)
	}
	for chain := range r.model.all("swModel", "processChains") {
		r.note("these process chains are not analysed, since they define no data flow; --chain adds one", chain.name())
	}
}

func (r *reader) findParts(chain, e *element, parts map[*element]bool) {
	if part := r.lookup(e, "eventChain"); part != chain {
		parts[part] = true
	}
	for _, child := range e.children {
		r.findParts(chain, child, parts)
	}
}

func (r *reader) chain(e *element, constraints []*element) {
	byKind := map[system.Kind][]*element{}
	for _, c := range constraints {
		kind := system.Age
		if c.attr("type") != "Age" {
			kind = system.Reaction
		}
		if kind == system.Reaction && c.attr("type") != "Reaction" {
			r.note("these latency constraints have no type, and bound the reaction time, which is never below the age", c.name())
		}
		byKind[kind] = append(byKind[kind], c)
	}
	if constraints == nil {
		byKind[system.Age] = nil
	}
	paths, err := r.paths(e, 0)
	if err != nil {
		paths = []path{nil}
	} else if len(paths) > 1 {
		r.note("these event chains have parallel parts, and every path through them is a chain with the whole budget", e.name())
	}
	for _, kind := range slices.Sorted(maps.Keys(byKind)) {
		for i, events := range paths {
			c := system.Chain{Name: cmp.Or(e.name(), "chain"), Kind: kind}
			if len(byKind) > 1 {
				c.Name += "/" + kind.String()
			}
			if len(paths) > 1 {
				c.Name += fmt.Sprintf("/%d", i+1)
			}
			r.addChain(c, e, events, err, byKind[kind])
		}
	}
}

// addChain completes c from its events, or from the error that stands for them.
func (r *reader) addChain(c system.Chain, e *element, events path, err error, constraints []*element) {
	chain := inputerr.Chain(len(r.Chains), c.Name)
	r.Problems.Locate(chain, e.place)
	r.step(e, len(events)+len(constraints), 0)
	for _, constraint := range constraints {
		if constraint.first("maximum") == nil {
			continue
		}
		if budget := r.bound(constraint, constraint.first("maximum"), chain.Field("budget")); c.Budget == 0 || budget < c.Budget {
			c.Budget = budget
		}
	}
	var points []point
	if err == nil && r.steps <= maxSteps {
		points, err = r.resolve(events)
	}
	if err != nil && c.Budget == 0 {
		r.Assume("event chain %.100q, which has no budget, is not analysed: %v", c.Name, err)
		return
	} else if err != nil {
		r.Problems.Add(e.place, chain.Field("tasks"), "%v: leave the chain out with %s, and give its tasks with --chain", err, reading.Flag("exclude", c.Name))
	}
	c.Tasks = r.tasksOf(points, c.Name)
	r.Chains = append(r.Chains, c)
}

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
			r.note("these event chains have no segments, so data passes from the stimulus to the response through no other task", chain.name())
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
