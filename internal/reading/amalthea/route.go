package amalthea

import (
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// A route is where in the jobs the events of one chain happen.
type route struct {
	place  inputerr.Place
	points []point
}

// lay gives c its tasks, as indices of processes.
func (r *reader) lay(c *system.Chain, way route) error {
	points, err := r.trace(slices.Clone(way.points), c.Name)
	if err != nil {
		return err
	}
	err = r.anchor(points, *c)
	c.Tasks = r.tasksOf(points, c.Name)
	for i, t := range c.Tasks[1:] {
		from, to := r.processes[c.Tasks[i]], r.processes[t]
		if r.networked(from, to) {
			return fmt.Errorf("its data goes from %.100q to %.100q over a connection between ECUs, whose delay is not modelled", from.name(), to.name())
		}
	}
	// The latency may have no bound. But one wait for a task's next job may be over the
	// budget already, and that is an answer.
	for i, t := range c.Tasks[1:] {
		if err != nil && t == c.Tasks[i] && c.Budget > 0 && r.byProcess[t].Period >= c.Budget {
			r.leaveOut("the longer latency, when jobs skip a part, of", c.Name)
			return nil
		}
	}
	return err
}

// refuseChain reports why c has no tasks, and whether it stays. With no budget it does not.
func (r *reader) refuseChain(c *system.Chain, way route, err error) (stays bool) {
	if c.Tasks = nil; c.Budget == 0 {
		r.Assume("event chain %.100q, which has no budget, is not analysed: %v", c.Name, err)
		return false
	}
	add := c.Name + ":TASK,...=" + compact(c.Budget) + ":" + c.Kind.String()
	if c.FromRelease {
		add += ":release"
	}
	r.Problems.Add(way.place, inputerr.Chain(len(r.Chains), c.Name).Field("tasks"),
		"%v: leave the chain out with %s; to check it all the same, add %s with each task once for every job that the data may wait for in it",
		err, reading.Flag("exclude", c.Name), reading.Flag("chain", add))
	return true
}

// reroute lays the chains again, since the jobs that data waits for depend on what flags
// change: the chain's kind and budget, and the cores and communication of its tasks.
func (r *reader) reroute() {
	if len(r.Problems.Problems) > 0 {
		return
	}
	place := map[int]int{}
	for i, t := range r.Tasks {
		process := r.taskOf[r.named[t.Name]]
		r.byProcess[process], place[process] = t, i
	}
	own := len(r.Chains) - r.AddedChains
	chains, added := r.Chains[:own], r.Chains[own:]
	r.Chains, r.steps = nil, 0
	for _, c := range chains {
		way := r.routes[c.Name]
		err := r.lay(&c, way)
		for i, process := range c.Tasks {
			t := r.byProcess[process]
			at, kept := place[process]
			if c.Tasks[i] = at; !kept {
				err = fmt.Errorf("it goes through %.100q, which is left out", t.Name)
			} else if c.Budget == 0 && t.Sporadic && t.MaxPeriod == 0 && i+1 < len(c.Tasks) {
				err = fmt.Errorf("it may wait for %.100q without end, unless --max-period bounds that", t.Name)
			}
		}
		if err == nil || r.refuseChain(&c, way, err) {
			r.Chains = append(r.Chains, c)
		}
	}
	for _, c := range added {
		for i, t := range c.Tasks[1:] {
			if r.networked(r.named[r.Tasks[c.Tasks[i]].Name], r.named[r.Tasks[t].Name]) {
				r.leaveOut("the delay between the ECUs of", c.Name)
			}
		}
	}
	r.Chains = append(r.Chains, added...)
}
