package load

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// A change is one flag that sets a field of a task or a chain.
type change struct{ flag, name, value string }

func (c change) String() string { return reading.Flag(c.flag, c.name+"="+c.value) }

// changes are the parsed Options.
type changes struct {
	unit            system.Unit
	exclude, chains []string
	// tasks is in the order to apply: a new core may bring a new WCET, and a new
	// period a new deadline, before the flags for those have their say.
	tasks []change
	// budgets also holds the kinds and the starts of chains.
	budgets    []change
	scheduler  *system.Scheduler
	priorities string
}

func (o Options) parse() (changes, error) {
	var errs []error
	if o.Unit.Duration() == 0 {
		errs = append(errs, fmt.Errorf("--time-unit %.40q: use ns, us, ms or s", string(o.Unit)))
	}
	split := func(flag, syntax string, texts []string) (list []change) {
		for _, text := range texts {
			if forAll(flag) && !strings.Contains(text, "=") {
				text = "*=" + text
			}
			at := strings.LastIndex(text, "=")
			c := change{flag, strings.TrimSpace(text[:max(at, 0)]), strings.TrimSpace(text[at+1:])}
			if c.name == "" || c.value == "" {
				errs = append(errs, fmt.Errorf("%s: expected %s", reading.Flag(flag, text), syntax))
			} else if err := c.checkValue(); err != nil {
				errs = append(errs, fmt.Errorf("%v: %w", c, err))
			}
			list = append(list, c)
		}
		// "*" comes last, when the flags that name a task have filled their gaps.
		// For communication, which no task lacks, it comes first as the default.
		slices.SortStableFunc(list, func(a, b change) int { return cmp.Compare(a.rank(), b.rank()) })
		return list
	}
	c := changes{unit: o.Unit, exclude: o.Exclude, chains: o.Chains, priorities: o.Priorities}
	c.budgets = slices.Concat(split("kind", "KIND or CHAIN=KIND", o.Kinds), split("from", "read, release, CHAIN=read or CHAIN=release", o.From),
		split("budget", "CHAIN=TIME", o.Budgets))
	if o.Scheduler != "" {
		scheduler, err := system.ParseScheduler(o.Scheduler)
		c.scheduler, errs = &scheduler, append(errs, flagError("scheduler", err))
	}
	if o.Priorities != "" {
		errs = append(errs, flagError("priorities", new(system.System).AssignPriorities(o.Priorities)))
	}
	c.tasks = slices.Concat(
		split("core", "TASK=CORE", o.Cores), split("period", "TASK=TIME", o.Periods), split("wcet", "TASK=TIME", o.WCETs),
		split("deadline", "TASK=TIME", o.Deadlines), split("offset", "TASK=TIME", o.Offsets),
		split("communication", "let, implicit, TASK=let or TASK=implicit", o.Communication))
	return c, errors.Join(errs...)
}

func flagError(flag string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("--%s: %w", flag, err)
}

// forAll reports whether a flag's value may stand alone, for every task or chain.
func forAll(flag string) bool { return flag == "communication" || flag == "kind" || flag == "from" }

func (c change) rank() int {
	if (c.name == "*") == forAll(c.flag) {
		return 0
	}
	return 1
}

// checkValue finds what is wrong with a value whatever the system.
func (c change) checkValue() error {
	switch c.flag {
	case "core", "budget":
		return nil
	case "kind":
		_, err := system.ParseKind(c.value)
		return err
	case "from":
		_, err := starts().Find(c.value)
		return err
	case "communication":
		_, err := inputerr.NewNames("communication", "let", "implicit").Find(c.value)
		return err
	}
	t, err := system.ParseTime(c.value, "s")
	if err != nil && strings.Trim(c.value, "0123456789") == "" {
		return nil // Too large in seconds, but perhaps not in the system's unit.
	} else if err == nil && (t < 0 || t == 0 && c.flag != "offset") {
		return errors.New("give a positive time")
	}
	return err
}

// apply makes the changes. What goes wrong becomes a problem of the draft.
func (cs changes) apply(d *reading.Draft) {
	d.BareUnit, d.Asked = cmp.Or(cs.unit, d.BareUnit), cs.scheduler
	cs.edit(d)
	cs.schedule(d)
	if d.Finish != nil {
		d.Finish()
	}
	listCores(d)
}

// schedule sets the scheduler and the priorities.
func (cs changes) schedule(d *reading.Draft) {
	if cs.scheduler != nil && *cs.scheduler != d.Scheduler {
		if d.Scheduler = *cs.scheduler; reading.Simplified(d.System) {
			refuse(d, "--scheduler", errors.New("this system lost its blocking and its limits on preemption when it was converted for EDF: pass the flag with the original model"))
		}
		d.Assume("--scheduler sets %v for every core", d.Scheduler)
	}
	if cs.priorities == "" {
		return
	}
	replaced := ""
	if slices.ContainsFunc(d.Tasks, system.Task.HasPriority) {
		replaced = ", in place of the input's"
	}
	refuse(d, "--priorities", d.AssignPriorities(cs.priorities))
	d.Settle(func(k inputerr.Key) bool { return k.Field == "priority" })
	d.Assume("--priorities assigns %s priorities%s", cs.priorities, replaced)
	if d.Scheduler == system.EDF {
		d.Assume("priorities have no effect under EDF: --scheduler fixed-priority uses them")
	}
}

// edit changes the tasks and the chains.
func (cs changes) edit(d *reading.Draft) {
	if len(cs.exclude) > 0 {
		exclude(d, cs.exclude)
	}
	if len(cs.tasks)+len(cs.chains)+len(cs.budgets) == 0 {
		return
	}
	names := taskNames(d)
	for _, c := range cs.tasks {
		refuse(d, c.String(), c.setTasks(d, names))
	}
	for _, text := range cs.chains {
		refuse(d, reading.Flag("chain", text), addChain(d, names, text))
	}
	for _, c := range cs.budgets {
		refuse(d, c.String(), c.setChains(d))
	}
}

func taskNames(d *reading.Draft) *inputerr.Names {
	return inputerr.NamesOf("task", d.Tasks, func(t system.Task) string { return t.Name })
}

func refuse(d *reading.Draft, flag string, err error) {
	if err != nil {
		d.Problems.Add(inputerr.Place{}, inputerr.Key{}, "%s: %v", flag, err)
	}
}

// gaps returns the names of the tasks that have a problem with a field.
func gaps(d *reading.Draft, field string) map[string]bool {
	names := map[string]bool{}
	for _, p := range d.Problems.Problems {
		if p.Kind == "task" && p.Field == field {
			names[p.Name] = true
		}
	}
	return names
}

// targets returns the tasks that c is about.
func (c change) targets(d *reading.Draft, names *inputerr.Names) ([]*system.Task, error) {
	if c.name != "*" {
		i, err := names.Find(c.name)
		if err != nil {
			return nil, err
		}
		return []*system.Task{&d.Tasks[i]}, nil
	}
	var tasks []*system.Task
	gap := gaps(d, c.flag)
	for i, t := range d.Tasks {
		if field := c.field(&t); gap[t.Name] || c.flag == "communication" || c.flag == "core" && t.Core == "" || field != nil && *field == 0 {
			tasks = append(tasks, &d.Tasks[i])
		}
	}
	return tasks, nil
}

// field returns the time that c sets, or nil when it sets something else.
func (c change) field(t *system.Task) *system.Time {
	switch c.flag {
	case "period":
		return &t.Period
	case "wcet":
		return &t.WCET
	case "deadline":
		return &t.Deadline
	case "offset":
		return &t.Offset
	}
	return nil
}

func (c change) setTasks(d *reading.Draft, names *inputerr.Names) error {
	tasks, err := c.targets(d, names)
	if err != nil {
		return err
	} else if len(tasks) == 0 {
		d.Assume("%v changes nothing, since no task lacks that value", c)
		return nil
	}
	shown, time := c.value, system.Time(0)
	if c.field(tasks[0]) != nil {
		if time, err = system.ParseTime(c.value, d.BareUnit); err != nil {
			return err
		}
		shown = time.String()
	}
	changed := map[string]bool{}
	var list []string
	for _, t := range tasks {
		changed[t.Name], list = true, append(list, t.Name)
	}
	d.Settle(func(k inputerr.Key) bool {
		return k.Kind == "task" && changed[k.Name] && (k.Field == c.flag || k.Field == "wcet" && c.flag == "core" && d.Move != nil)
	})
	d.Assume("--%s sets %s for %s", c.flag, shown, inputerr.Quote(list))
	for _, t := range tasks {
		c.set(d, t, time)
	}
	return nil
}

func (c change) set(d *reading.Draft, t *system.Task, time system.Time) {
	switch {
	case c.flag == "communication":
		t.LET = c.value == "let"
	case c.flag == "core" && d.Move != nil:
		d.Move(t, c.value)
	case c.flag == "core":
		t.Core = c.value
	default:
		*c.field(t) = time
	}
	if c.flag == "period" && t.Deadline > t.Period {
		t.Deadline = t.Period
		d.Assume("a deadline that is over the period that --period sets is shortened to it")
	}
}
