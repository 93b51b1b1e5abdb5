package amalthea

import (
	"cmp"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// readConstraints takes the JLDs, and lists the constraints that have no
// counterpart in a system.
func (r *reader) readConstraints() {
	for c := range r.model.all("constraintsModel", "runnableSequencingConstraints") {
		if jlds, ok := r.sequencing(c); ok {
			r.JLDs = append(r.JLDs, jlds...)
		} else {
			r.unchecked(c)
		}
	}
	for _, tag := range []string{"timingConstraints", "dataAgeConstraints"} {
		for c := range r.model.all("constraintsModel", tag) {
			if !c.is("EventChainLatencyConstraint") {
				r.unchecked(c)
			}
		}
	}
}

func (r *reader) unchecked(constraint *element) {
	r.note("these constraints of type "+cmp.Or(constraint.class, constraint.tag)+" are not checked", constraint.name())
}

// sequencing returns the JLDs that say exactly what a sequencing constraint
// says, if there are any: each group of runnables runs before the next.
func (r *reader) sequencing(c *element) (jlds []system.JLD, ok bool) {
	if c.attr("orderType") != "successor" || c.id("processScope") != "" {
		return nil, false
	}
	var before []*element
	for group := range c.all("runnableGroups") {
		runnables := r.follow(group, "runnables", inputerr.Key{})
		for _, pred := range before {
			for _, succ := range runnables {
				jld, ok := r.jld(r.points[trigger{element: pred, phase: end}], r.points[trigger{element: succ, phase: start}])
				if !ok || !r.step(c, 1, 0) {
					return nil, false
				}
				jlds = append(jlds, jld)
			}
		}
		before = runnables
	}
	return jlds, true
}

// jld orders two whole jobs. That is the same as ordering two runnables when one
// ends its job, the other begins its job, and both run equally often.
func (r *reader) jld(ends, starts []*point) (system.JLD, bool) {
	if len(ends) != 1 || len(starts) != 1 || !ends[0].trails || !starts[0].leads {
		return system.JLD{}, false
	}
	pred, succ := ends[0], starts[0]
	if r.interval(pred) == 0 || r.interval(pred) != r.interval(succ) {
		return system.JLD{}, false
	}
	if pred.task == succ.task && pred.job() == succ.job() && pred.last < succ.first {
		return system.JLD{}, false // The order of the calls sees to that.
	}
	for _, p := range []*point{pred, succ} {
		if p.every > 1 && p.offset == 0 {
			r.note("these runnables have a counter with prescaler n and offset 0, and first run in job n", p.runnable.name())
		}
	}
	return system.JLD{Pred: pred.task, Succ: succ.task, PredJob: pred.job(), SuccJob: succ.job(), Hyperperiod: r.interval(pred)}, true
}

// job returns the first job that has the point. There is no job 0.
func (p *point) job() int64 { return cmp.Or(p.offset, p.every) }

// interval returns the time after which a point recurs, or 0 if it is not fixed.
func (r *reader) interval(p *point) system.Time {
	period := r.Tasks[p.task].Period
	if p.conditional || p.first != p.last || period <= 0 || system.Time(p.every) > arith.MaxHyperperiod/period {
		return 0
	}
	return system.Time(p.every) * period
}
