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
			if !c.is("EventChainLatencyConstraint") && !c.is("DelayConstraint") {
				r.unchecked(c)
			}
		}
	}
}

func (r *reader) unchecked(constraint *element) {
	r.leaveOut(cmp.Or(constraint.class, constraint.tag), constraint.name())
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
				ends, starts := r.points[trigger{pred, end}], r.points[trigger{succ, start}]
				if len(ends) != 1 || len(starts) != 1 || !r.step(c, 1, 0) {
					return nil, false
				} else if inOrder(ends[0], starts[0]) {
					continue
				}
				jld, ok := r.jld(ends[0], starts[0])
				if !ok {
					return nil, false
				}
				jlds = append(jlds, jld)
			}
		}
		before = runnables
	}
	return jlds, true
}

// inOrder reports whether the order of a task's calls already keeps two points in order.
func inOrder(pred, succ *point) bool {
	return pred.task == succ.task && pred.cadence == succ.cadence && !pred.irregular && pred.last < succ.first
}

// jld orders two whole jobs. That is the same as ordering two runnables when one
// ends its job, the other begins its job, and both run equally often.
func (r *reader) jld(pred, succ *point) (system.JLD, bool) {
	if !pred.trails || !succ.leads || r.interval(pred) == 0 || r.interval(pred) != r.interval(succ) {
		return system.JLD{}, false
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
	if p.irregular || p.guard != nil || r.Tasks[p.task].Sporadic || r.irregular[r.processes[p.task]] || period <= 0 || system.Time(p.every) > arith.MaxHyperperiod/period {
		return 0
	}
	return system.Time(p.every) * period
}
