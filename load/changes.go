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

// field returns the name in a system file of what c sets.
func (c change) field() string { return strings.ReplaceAll(c.flag, "-", "_") }

// changes are the parsed Options.
type changes struct {
	Options
	scheduler *system.Scheduler
	// tasks and chains are in the order to apply: a new core may bring a new WCET, and
	// a new period a new deadline, before the flags for those have their say.
	tasks, chains []change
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
		// For a value that nothing lacks, it comes first as the default.
		slices.SortStableFunc(list, func(a, b change) int { return cmp.Compare(a.rank(), b.rank()) })
		return list
	}
	c := changes{Options: o}
	c.tasks = slices.Concat(
		split("core", "TASK=CORE", o.Cores), split("communication", "let, implicit, TASK=let or TASK=implicit", o.Communication),
		split("sporadic", "TASK=yes or TASK=no", o.Sporadic), split("preemptive", "TASK=yes or TASK=no", o.Preemptive),
		split("period", "TASK=TIME", o.Periods), split("max-period", "TASK=TIME", o.MaxPeriods), split("wcet", "TASK=TIME", o.WCETs),
		split("deadline", "TASK=TIME", o.Deadlines), split("offset", "TASK=TIME", o.Offsets), split("jitter", "TASK=TIME", o.Jitters),
		split("blocking", "TASK=TIME", o.Blockings), split("priority", "TASK=NUMBER", o.TaskPriorities))
	c.chains = slices.Concat(
		split("kind", "KIND or CHAIN=KIND", o.Kinds), split("from", "read, release, CHAIN=read or CHAIN=release", o.From),
		split("budget", "CHAIN=TIME", o.Budgets), split("weight", "CHAIN=NUMBER", o.Weights))
	if o.Scheduler != "" {
		scheduler, err := system.ParseScheduler(o.Scheduler)
		c.scheduler, errs = &scheduler, append(errs, flagError("scheduler", err))
	}
	if o.Priorities != "" {
		errs = append(errs, flagError("priorities", new(system.System).AssignPriorities(o.Priorities)))
	}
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
func (c change) checkValue() (err error) {
	switch c.flag {
	case "core", "budget":
	case "kind":
		_, err = system.ParseKind(c.value)
	case "from":
		_, err = starts().Find(c.value)
	case "weight":
		_, err = parseWeight(c.value)
	default:
		// A bare number may be too large in seconds, or too fine in nanoseconds.
		if err = c.set(&system.Task{}, "s"); err != nil && strings.Trim(c.value, "0123456789") == "" {
			err = c.set(&system.Task{}, "ns")
		}
	}
	return err
}

// apply makes the changes. What goes wrong becomes a problem of the draft.
func (cs changes) apply(d *reading.Draft) {
	d.BareUnit, d.Asked = cmp.Or(cs.Unit, d.BareUnit), cs.scheduler
	cores := mergeCores(d, cs.DistinctCores)
	if len(cs.Exclude) > 0 {
		exclude(d, cs.Exclude)
	}
	cs.setScheduler(d)
	if len(cs.tasks)+len(cs.Chains)+len(cs.chains)+len(cs.Priorities) > 0 {
		cs.edit(editor{d, taskNames(d), cores})
	}
	if d.Finish != nil {
		d.Finish()
	}
	cores.list()
}

// An editor applies flags to a draft whose tasks keep their places.
type editor struct {
	*reading.Draft
	names *inputerr.Names
	cores *cores
}

func (cs changes) edit(e editor) {
	before := slices.Clone(e.Tasks)
	// A rule for priorities takes the new times, and gives way to a task's own priority.
	times := slices.IndexFunc(cs.tasks, func(c change) bool { return c.flag == "priority" })
	if times < 0 {
		times = len(cs.tasks)
	}
	e.setTasks(cs.tasks[:times])
	cs.assignPriorities(e.Draft)
	e.setTasks(cs.tasks[times:])
	keepTable(e.Draft, before)
	for _, text := range cs.Chains {
		refuse(e.Draft, reading.Flag("chain", text), addChain(e.Draft, e.names, text))
	}
	for _, c := range cs.chains {
		refuse(e.Draft, c.String(), c.setChains(e.Draft))
	}
}

func (cs changes) setScheduler(d *reading.Draft) {
	if cs.scheduler == nil || *cs.scheduler == d.Scheduler {
		return
	}
	if d.Scheduler = *cs.scheduler; d.Scheduler != system.EDF && reading.Simplified(d.System) {
		refuse(d, "--scheduler", errors.New("this system lost its blocking and its limits on preemption when it was converted for EDF: pass the flag with the original model; "+
			`without that, take the line "under EDF these tasks are preemptive" out of its assumptions, and give those tasks --blocking or --preemptive`))
	}
	d.Assume("--scheduler sets %v for every core", d.Scheduler)
}

func (cs changes) assignPriorities(d *reading.Draft) {
	if cs.Priorities == "" {
		return
	}
	replaced := ""
	if slices.ContainsFunc(d.Tasks, system.Task.HasPriority) {
		replaced = ", in place of the input's"
	}
	refuse(d, "--priorities", d.AssignPriorities(cs.Priorities))
	d.Settle(func(k inputerr.Key) bool { return k.Field == "priority" })
	d.Assume("--priorities assigns %s priorities%s", cs.Priorities, replaced)
	if d.Scheduler == system.EDF {
		d.Assume("priorities have no effect under EDF: --scheduler fixed-priority uses them")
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
