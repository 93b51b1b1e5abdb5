package load

import (
	"errors"
	"fmt"
	"maps"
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

func starts() *inputerr.Names { return inputerr.NewNames("start", "read", "release") }

// setReading sets a chain's kind or its start, whichever word names.
func setReading(c *system.Chain, word string) error {
	i, err := inputerr.NewNames("kind", system.Age.String(), system.Reaction.String(), system.ReducedReaction.String(), "read", "release").Find(word)
	if start, ok := starts().Index(word); ok {
		c.FromRelease = start == 1
	} else if err == nil {
		c.Kind = system.Kind(i)
	}
	return err
}

// parseBudget sets a chain's budget from "TIME[:KIND][:START]", and its kind and
// start if they are given.
func parseBudget(c *system.Chain, text string, unit system.Unit) (err error) {
	words := strings.Split(text, ":")
	for _, word := range words[1:] {
		if err := setReading(c, word); err != nil {
			return err
		}
	}
	text = words[0]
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
	return fmt.Sprintf("a budget of %v on its %s", c.Budget, describeReading(c))
}

func describeReading(c system.Chain) string {
	if c.FromRelease {
		return c.Kind.String() + " from the release"
	}
	return c.Kind.String()
}

// setChains applies --budget, --kind or --from.
func (c change) setChains(d *reading.Draft) error {
	if c.name == "*" && forAll(c.flag) {
		return c.setReadings(d, d.Chains)
	}
	i, err := chainNames(d).Find(c.name)
	if err != nil {
		return err
	} else if c.flag != "budget" {
		return c.setReadings(d, d.Chains[i:i+1])
	}
	chain, before := &d.Chains[i], d.Chains[i]
	if err := parseBudget(chain, c.value, d.BareUnit); err != nil {
		return err
	}
	d.Settle(func(k inputerr.Key) bool { return k == inputerr.Chain(i, chain.Name).Field("budget") })
	replaced := ""
	if before.Budget != 0 && (chain.Budget == 0 || chain.Budget > before.Budget || describeReading(*chain) != describeReading(before)) {
		replaced = ", in place of " + describeBudget(before)
	}
	d.Assume("--budget gives %.100q %s%s", chain.Name, describeBudget(*chain), replaced)
	return nil
}

// setReadings applies --kind or --from, and lists what each chain had before.
func (c change) setReadings(d *reading.Draft, chains []system.Chain) error {
	changed := map[string][]string{}
	for i := range chains {
		chain, before := &chains[i], describeReading(chains[i])
		if err := setReading(chain, c.value); err != nil {
			return err
		}
		if after := describeReading(*chain); after != before {
			what := after + ", in place of the " + before
			changed[what] = append(changed[what], chain.Name)
		}
	}
	d.Settle(func(k inputerr.Key) bool { return k.Field == c.flag && (c.name == "*" || k.Name == chains[0].Name) })
	for _, what := range slices.Sorted(maps.Keys(changed)) {
		d.Assume("--%s takes the %s, for %s", c.flag, what, inputerr.Quote(changed[what]))
	}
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
		if named[s.Name] {
			out[s] = true
			d.Assume("--exclude leaves out %s %.100q%s", s.Kind, s.Name, map[string]string{"task": ", and the load that it puts on its core"}[s.Kind])
		}
	}
	return out
}
