package sheet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// The names of schedulers, in letters only and without the word "scheduler".
var (
	preemptiveSchedulers    = strings.Fields("spp fp fpp fps fpps fixedpriority fixedprioritypreemptive staticprioritypreemptive osek autosar rm rms dm dms ratemonotonic deadlinemonotonic")
	nonPreemptiveSchedulers = strings.Fields("spnp fpnp fpns npfp fixedprioritynonpreemptive staticprioritynonpreemptive nonpreemptive")
)

func schedulerIn(name string, known []string) bool {
	return slices.Contains(known, strings.TrimSuffix(letters(name), "scheduler"))
}

// A platform is what the tables say of scheduling, beyond the fields of a task.
type platform struct {
	// schedulers holds the scheduler of each core of resources.csv, and named each once.
	schedulers map[string]string
	named      []string
	cores      reading.Cores
	interrupts map[string]bool
	sporadic   []string
	// coreOf holds the core that each task was read with.
	coreOf map[string]string
}

func (r *reader) resource(row row) {
	name, scheduler := row.value("name"), row.value("scheduler")
	if like := r.cores.Like(name); len(like) == 0 {
		r.cores.Add(name)
		r.schedulers[name] = scheduler
	} else if !strings.EqualFold(r.schedulers[like[0]], scheduler) {
		r.Problems.Add(row.place(), inputerr.Key{}, "%.100q has another scheduler than %.100q above it: give each core one row, and a name of its own", name, like[0])
	}
	if scheduler != "" && !slices.Contains(r.named, scheduler) {
		r.named = append(r.named, scheduler)
	}
}

// schedulerOf returns the scheduler that resources.csv gives a core, and whether it has that core.
func (r *reader) schedulerOf(core string) (string, bool) {
	if like := r.cores.Like(core); len(like) > 0 {
		return r.schedulers[like[0]], true
	} else if core == "" && len(r.named) == 1 {
		return r.named[0], true
	}
	return "", false
}

// preemption reads a column "preemptive", in the words of OSEK and AMALTHEA too, or its
// opposite. A core that never preempts overrides both.
func (r *reader) preemption(row row, task inputerr.Subject, t *system.Task) {
	switch word := letters(row.name("preemptive")); {
	case word == "non", word == "none", word == "nonpreemptive":
		t.NonPreemptive = true
	case word == "full", word == "preemptive", row.value("preemptive") == "":
	default:
		t.NonPreemptive = !r.yes(row, task, "preemptive")
	}
	scheduler, _ := r.schedulerOf(t.Core)
	t.NonPreemptive = r.yes(row, task, "nonpreemptive") || t.NonPreemptive || schedulerIn(scheduler, nonPreemptiveSchedulers)
	r.coreOf[t.Name] = t.Core
}

// priorities reads the priorities of the tasks, which are in the order of rows.
func (r *reader) priorities(rows []row) {
	var unread []string
	top := 0
	for i, row := range rows {
		if priority, err := strconv.ParseInt(whole(row.value("priority")), 10, 30); err == nil {
			r.Tasks[i].SetPriority(int(priority))
			top = max(top, int(priority))
		} else if row.value("priority") != "" {
			unread = append(unread, r.Tasks[i].Name)
		}
	}
	if unread != nil {
		r.Assume("these tasks have no priority, since theirs is no whole number of up to 8 digits: %s", inputerr.Quote(unread))
	}
	switch t := r.tables[taskLayout]; {
	case !slices.ContainsFunc(r.Tasks, system.Task.HasPriority):
		return
	case t.columns[t.fields["priority"]].urgent == smaller:
		r.Assume("the smallest priority is the most urgent, as its title says, so each p becomes %d - p", top+1)
	case t.columns[t.fields["priority"]].urgent == larger:
		return
	case r.isTORO():
		r.Assume(`the smallest priority is the most urgent, as in TORO, so each p becomes %d - p; the title "priority (0 = lowest)" says the opposite`, top+1)
	default:
		r.Assume(`the largest priority is the most urgent, as in OSEK; the title "priority (1 = highest)" says the opposite`)
		return
	}
	for i := range r.Tasks {
		if t := &r.Tasks[i]; t.HasPriority() {
			t.SetPriority(top + 1 - t.Priority)
		}
	}
}

// whole takes the zeros off a number that a spreadsheet shows as 3.00.
func whole(number string) string {
	if at := strings.IndexAny(number, ".,"); at >= 0 && len(number)-at <= 3 && strings.Trim(number[at+1:], "0") == "" {
		return number[:at]
	}
	return number
}

// isTORO reports whether the tables have TORO's own titles, or its names of schedulers.
func (r *reader) isTORO() bool {
	t := r.tables[taskLayout]
	titled := func(field, title string) bool {
		return t.has(field) && strings.HasPrefix(strings.ToLower(t.columns[t.fields[field]].title), title)
	}
	return titled("name", "task_name") && titled("core", "resource") ||
		slices.ContainsFunc(r.named, func(name string) bool { return schedulerIn(name, []string{"spp", "spnp"}) })
}

// schedule finishes the tasks for the scheduler that was chosen, and lists what gives way to it.
func (r *reader) schedule() {
	fixed := r.Scheduler == system.FixedPriority
	never := slices.ContainsFunc(r.named, func(name string) bool { return schedulerIn(name, nonPreemptiveSchedulers) })
	var lifted []string
	for i := range r.Tasks {
		t := &r.Tasks[i]
		if r.interrupts[t.Name] {
			lifted = append(lifted, t.Name)
		}
		if !never {
			continue
		}
		if scheduler, known := r.schedulerOf(t.Core); !known && fixed {
			r.Problems.Add(inputerr.Place{}, inputerr.Task(i, t.Name).Field("core"), "its core %.100q is not among the resources, so it may or may not preempt: add it there", t.Core)
		} else if t.Core != r.coreOf[t.Name] && schedulerIn(scheduler, nonPreemptiveSchedulers) {
			t.NonPreemptive = true
		}
	}
	r.LiftInterrupts(func(name string) bool { return r.interrupts[name] })
	if lifted != nil && fixed {
		r.Assume("these interrupts are above every task: %s", inputerr.Quote(lifted))
	} else if lifted != nil {
		r.Assume("under EDF these interrupts are scheduled like tasks; --scheduler fixed-priority puts them above: %s", inputerr.Quote(lifted))
	}
	r.listReplaced(fixed)
}

func (r *reader) listReplaced(fixed bool) {
	filled := func(field string) bool {
		return slices.ContainsFunc(r.rows(taskLayout), func(row row) bool { return row.value(field) != "" })
	}
	others := slices.DeleteFunc(slices.Clone(r.named), func(name string) bool {
		return schedulerIn(name, preemptiveSchedulers) || schedulerIn(name, nonPreemptiveSchedulers)
	})
	replaced := "priorities"
	if r.named != nil {
		replaced = "schedulers (" + inputerr.Quote(r.named) + ") and priorities"
	}
	switch allEDF := !slices.ContainsFunc(r.named, func(name string) bool { return !schedulerIn(name, []string{"edf"}) }); {
	case fixed && len(others) > 0:
		r.Assume("every core runs fixed priorities, in place of the model's schedulers (%s)", inputerr.Quote(others))
	case fixed:
	case len(others) < len(r.named) || r.named == nil && filled("priority"):
		r.Assume("every core runs preemptive EDF, in place of the model's %s; --scheduler fixed-priority analyses it as it is", replaced)
		r.SimplifyForEDF()
	case !allEDF:
		r.Assume("every core runs preemptive EDF, in place of the model's %s", replaced)
	}
	if filled("wcrt") && fixed {
		r.Assume("the response times (wcrt) are not used: they are worked out again, from the tasks of the table alone")
	} else if filled("wcrt") {
		r.Assume("the response times (wcrt) belong to another scheduler and are not used: a job may finish as late as its deadline")
	}
}
