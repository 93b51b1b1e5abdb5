package load

import (
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// exclude removes the tasks and chains that the flags name, with their problems.
func exclude(d *reading.Draft, flags []string) {
	out := excluded(d, flags)
	listExcluded(d, out)
	d.Settle(func(k inputerr.Key) bool { return out[k.Subject] })
	d.Chains = slices.DeleteFunc(d.Chains, func(c system.Chain) bool { return out[inputerr.Chain(0, c.Name)] })

	before := d.Tasks
	moved := map[int]int{-1: -1} // A reader leaves -1 for a task that it reported as unknown.
	d.Tasks = nil
	for i, t := range before {
		if !out[inputerr.Task(i, t.Name)] {
			moved[i], d.Tasks = len(d.Tasks), append(d.Tasks, t)
		}
	}
	for i := range d.Chains {
		c := &d.Chains[i]
		members := c.Tasks
		c.Tasks = nil
		for _, t := range members {
			if to, kept := moved[t]; kept {
				c.Tasks = append(c.Tasks, to)
			} else {
				d.Problems.Add(inputerr.Place{}, inputerr.Chain(i, c.Name).Field("tasks"), "it goes through %.100q, which is left out: leave it out too, with %s",
					before[t].Name, reading.Flag("exclude", c.Name))
			}
		}
	}
	jlds := d.JLDs
	d.JLDs = nil
	for _, j := range jlds {
		pred, predKept := moved[j.Pred]
		succ, succKept := moved[j.Succ]
		if j.Pred, j.Succ = pred, succ; predKept && succKept {
			d.JLDs = append(d.JLDs, j)
		} else {
			d.Assume("the JLDs of the tasks that are left out are dropped")
		}
	}
	windows := d.Windows
	d.Windows = nil
	for _, w := range windows {
		if task, kept := moved[w.Task]; kept {
			w.Task = task
			d.Windows = append(d.Windows, w)
		}
	}
}

// excluded returns what the flags name: each a task, a chain, or a list of them.
func excluded(d *reading.Draft, flags []string) map[inputerr.Subject]bool {
	var subjects []inputerr.Subject
	for i, t := range d.Tasks {
		subjects = append(subjects, inputerr.Task(i, t.Name))
	}
	for i, c := range d.Chains {
		subjects = append(subjects, inputerr.Chain(i, c.Name))
	}
	names := inputerr.NamesOf("task or chain", subjects, func(s inputerr.Subject) string { return s.Name })
	named := map[string]bool{}
	for _, flag := range flags {
		list := []string{flag}
		if _, ok := names.Index(flag); !ok {
			list = strings.Split(flag, ",")
		}
		for _, name := range list {
			i, err := names.Find(name)
			if refuse(d, reading.Flag("exclude", flag), err); err == nil {
				named[subjects[i].Name] = true
			}
		}
	}
	out := map[inputerr.Subject]bool{}
	for _, s := range subjects {
		out[s] = named[s.Name]
	}
	return out
}

// listExcluded says what goes with each task and chain that is left out.
func listExcluded(d *reading.Draft, out map[inputerr.Subject]bool) {
	troubled := map[inputerr.Subject]bool{}
	for _, p := range d.Problems.Problems {
		troubled[p.Subject] = true
	}
	for i, t := range d.Tasks {
		if task := inputerr.Task(i, t.Name); out[task] {
			load := ""
			if t.Period > 0 && t.WCET > 0 && !troubled[task] {
				load = ", " + inputerr.Percent(float64(t.WCET)/float64(t.Period))
			}
			d.Assume("--exclude leaves out task %.100q, and the load that it puts on its core%s", t.Name, load)
		}
	}
	for i, c := range d.Chains {
		switch chain := inputerr.Chain(i, c.Name); {
		case !out[chain]:
		case c.Budget > 0:
			d.LeaveUnchecked("the budget of %v of chain %.100q, which --exclude leaves out", c.Budget, c.Name)
		case troubled[chain]:
			d.LeaveUnchecked("chain %.100q, which --exclude leaves out", c.Name)
		default:
			d.Assume("--exclude leaves out chain %.100q", c.Name)
		}
	}
}
