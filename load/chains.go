package load

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

func chainNames(d *reading.Draft) *inputerr.Names {
	return inputerr.NamesOf("chain", d.Chains, func(c system.Chain) string { return c.Name })
}

// addChain adds the chain "[NAME:]TASK,...[=BUDGET[:KIND]]".
func addChain(d *reading.Draft, names *inputerr.Names, text string) error {
	var c system.Chain
	var errs []error
	if at := strings.LastIndex(text, "="); at >= 0 {
		errs = append(errs, parseBudget(&c, text[at+1:], d.BareUnit))
		text = text[:at]
	}
	members := strings.Split(text, ",")
	if _, isTask := names.Index(members[0]); !isTask {
		if name, first, ok := strings.Cut(members[0], ":"); ok {
			c.Name, members[0] = strings.TrimSpace(name), first
		}
	}
	for n, taken := 1, chainNames(d); c.Name == ""; n++ {
		if _, ok := taken.Index(fmt.Sprint("c", n)); !ok {
			c.Name = fmt.Sprint("c", n)
		}
	}
	for _, member := range members {
		task, err := names.Find(strings.TrimSpace(member))
		c.Tasks, errs = append(c.Tasks, task), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return errors.New(strings.ReplaceAll(err.Error(), "\n", "; "))
	}
	d.Chains = append(d.Chains, c)
	d.Assume("--chain adds %.100q, with %s", c.Name, describeBudget(c))
	return nil
}

// parseBudget sets a chain's budget, and its kind if given, from "TIME[:KIND]".
func parseBudget(c *system.Chain, text string, unit system.Unit) (err error) {
	text, kind, hasKind := strings.Cut(text, ":")
	if hasKind {
		i, err := inputerr.NewNames("kind", system.Age.String(), system.Reaction.String()).Find(kind)
		if err != nil {
			return err
		}
		c.Kind = system.Kind(i)
	}
	if strings.TrimSpace(text) == "none" {
		c.Budget = 0
		return nil
	}
	if c.Budget, err = system.ParseTime(text, unit); err == nil && c.Budget <= 0 {
		err = errors.New("give a positive budget, or none")
	}
	return err
}

func describeBudget(c system.Chain) string {
	if c.Budget == 0 {
		return "no budget"
	}
	return fmt.Sprintf("a budget of %v on its %v", c.Budget, c.Kind)
}

func (c change) setBudget(d *reading.Draft) error {
	i, err := chainNames(d).Find(c.name)
	if err != nil {
		return err
	}
	chain := &d.Chains[i]
	if err := parseBudget(chain, c.value, d.BareUnit); err != nil {
		return err
	}
	d.Settle(func(k inputerr.Key) bool { return k == inputerr.Chain(i, chain.Name).Field("budget") })
	d.Assume("--budget gives %.100q %s", chain.Name, describeBudget(*chain))
	return nil
}

// exclude removes the tasks and chains that the flags name, with their problems.
func exclude(d *reading.Draft, flags []string) {
	out := excluded(d, flags)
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
		if named[s.Name] {
			out[s] = true
			d.Assume("--exclude leaves out %s %.100q%s", s.Kind, s.Name, map[string]string{"task": ", and the load that it puts on its core"}[s.Kind])
		}
	}
	return out
}
