package amalthea

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// readChains makes a chain for each path of each event chain and each kind of
// latency that is constrained. An event chain with no constraint is analysed
// too, unless it is only a part of another.
func (r *reader) readChains() {
	chains := slices.Collect(r.model.all("constraintsModel", "eventChains"))
	constraints, parts, between := map[*element][]*element{}, map[*element]bool{}, map[[2]*element]*element{}
	for _, chain := range slices.Backward(chains) {
		r.findParts(chain, chain, parts)
		between[[2]*element{r.lookup(chain, "stimulus"), r.lookup(chain, "response")}] = chain
	}
	for c := range r.model.all("constraintsModel", "timingConstraints") {
		var scope *element
		switch c.class {
		case "EventChainLatencyConstraint":
			scope = r.followOne(c, "scope", inputerr.Key{})
		case "DelayConstraint":
			if ends := r.delayed(c); ends[0] != nil && ends[1] != nil {
				if scope = between[ends]; scope == nil {
					scope = &element{tag: "eventChains", place: c.place, attrs: []attribute{{"name", c.name()}, {"stimulus", c.reference("source")}, {"response", c.reference("target")}}}
					chains = append(chains, scope)
				}
			}
		default:
			continue
		}
		if scope == nil || scope.tag != "eventChains" {
			r.unchecked(c)
			continue
		}
		constraints[scope] = append(constraints[scope], c)
		if cmp.Or(cmp.Or(c.first("minimum"), c.first("lower")).attr("value"), "0") != "0" {
			r.leaveOut("the minimum of", c.name())
		}
	}
	for _, chain := range chains {
		if (constraints[chain] != nil || !parts[chain]) && len(r.Chains) <= arith.MaxChains {
			r.chain(chain, constraints[chain])
		}
	}
	if len(r.Chains) > arith.MaxChains { // The rest were not read, so leaving some out must not help.
		r.Problems.Add(inputerr.Place{}, inputerr.Subject{}.Field("chains"), "more chains than the limit of %d", arith.MaxChains)
	}
}

// delayed returns the source and the target of a delay constraint, if a reaction
// time bounds it. It does not when the target may come before the job that reacts.
func (r *reader) delayed(c *element) [2]*element {
	source, target := r.followOne(c, "source", inputerr.Key{}), r.followOne(c, "target", inputerr.Key{})
	if c.first("upper") == nil || target.is("StimulusEvent") || target.attr("eventType") == "activate" {
		return [2]*element{}
	}
	if mapping := c.attr("mappingType"); mapping == "OneToOne" || mapping == "UniqueReaction" {
		r.leaveOut("the one target for each source of", c.name())
	}
	return [2]*element{source, target}
}

func (r *reader) findParts(chain, e *element, parts map[*element]bool) {
	if part := r.lookup(e, "eventChain"); part != chain {
		parts[part] = true
	}
	for _, child := range e.children {
		r.findParts(chain, child, parts)
	}
}

// kindOf returns the latency that a constraint bounds. The format's reaction runs
// from the stimulus event, with no wait for it. Write has a property for the other
// one, which its first version left out.
func (r *reader) kindOf(c *element) system.Kind {
	written := c.property("jld.kind")
	switch kind := c.attr("type"); {
	case kind == "Age":
		return system.Age
	case kind != "Reaction" && !c.is("DelayConstraint"):
		r.note("these latency constraints have no type, and bound the reaction time, which is never below the others", c.name())
	case written.attr("value") == system.ReducedReaction.String() || written == nil && !r.ours:
		return system.ReducedReaction
	}
	return system.Reaction
}

func (r *reader) chain(e *element, constraints []*element) {
	byKind := map[system.Kind][]*element{}
	for _, c := range constraints {
		byKind[r.kindOf(c)] = append(byKind[r.kindOf(c)], c)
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
		suffix := kind.String()
		if byKind[system.Reaction] == nil {
			suffix = strings.TrimPrefix(suffix, "reduced-")
		}
		for i, events := range paths {
			c := system.Chain{Name: cmp.Or(e.name(), "chain"), Kind: kind}
			if len(byKind) > 1 {
				c.Name += "/" + suffix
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
	c.Weight = r.weight(e, chain.Field("weight"))
	for _, constraint := range constraints {
		most := cmp.Or(constraint.first("maximum"), constraint.first("upper"))
		if most == nil {
			continue
		}
		if budget := r.bound(constraint, most, chain.Field("budget")); c.Budget == 0 || budget < c.Budget {
			c.Budget = budget
		}
	}
	way := route{place: e.place}
	if err == nil && r.steps <= maxSteps {
		first := events[0]
		c.FromRelease = first.is("StimulusEvent") || first.is("ProcessEvent") && among("activate _all_", cmp.Or(first.attr("eventType"), "_all_"))
		if way.points, err = r.resolve(events); err == nil {
			err = r.lay(&c, way)
		}
	}
	if err != nil && !r.refuseChain(&c, way, err) {
		return
	} else if err == nil && c.Kind == system.ReducedReaction && !r.ours {
		r.note("the reaction of these chains runs from their stimulus event; --kind 'CHAIN=reaction' adds the wait for that event", c.Name)
	}
	r.Chains, r.routes[c.Name] = append(r.Chains, c), way
}

// compact writes a time for a flag.
func compact(t system.Time) string { return strings.ReplaceAll(t.String(), " ", "") }
