package load

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

func (e editor) setTasks(changes []change) {
	for _, c := range changes {
		refuse(e.Draft, c.String(), e.setField(c))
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
func (e editor) targets(c change, gap map[string]bool) (tasks []*system.Task, err error) {
	if c.name != "*" {
		i, err := e.names.Find(c.name)
		if err != nil {
			return nil, err
		}
		return []*system.Task{&e.Tasks[i]}, nil
	}
	periodless := gaps(e.Draft, "period")
	for i := range e.Tasks {
		t := &e.Tasks[i]
		lacks := c.get(t) == ""
		switch c.flag {
		case "max-period":
			lacks = lacks && t.Sporadic
		case "sporadic": // It goes with --period '*=TIME', where that has a use.
			lacks = !t.Sporadic && (len(periodless) == 0 || periodless[t.Name])
		case "preemptive":
			lacks = !t.NonPreemptive
		}
		if lacks || gap[t.Name] || forAll(c.flag) {
			tasks = append(tasks, t)
		}
	}
	return tasks, nil
}

// setField applies one flag. So that none makes a model look better in silence, it
// lists each value that it replaces, and each bound of the input that it breaks.
func (e editor) setField(c change) error {
	gap := gaps(e.Draft, c.field())
	tasks, err := e.targets(c, gap)
	if err != nil {
		return err
	} else if len(tasks) == 0 {
		e.Assume("%v changes nothing, since no task lacks that value", c)
		return nil
	}
	if c.flag == "core" {
		if c.value, err = e.cores.resolve(c.value); err != nil {
			return err
		}
	}
	var given system.Task
	if err := c.set(&given, e.BareUnit); err != nil {
		return err
	}
	shown := cmp.Or(c.get(&given), "0")
	changed, listed := map[string]bool{}, map[string][]string{}
	for _, t := range tasks {
		remark := ""
		if old := c.get(t); old != "" && old != shown && !gap[t.Name] {
			remark = ", in place of " + old
		} else if bound := e.brokenBound(c, t, &given); bound != "" && c.name == "*" {
			e.Problems.Add(inputerr.Place{}, inputerr.Task(0, t.Name).Field(c.field()), "%v does not apply, since %s: give it its own, with %s",
				c, bound, reading.Flag(c.flag, t.Name+"=TIME"))
			continue
		} else if bound != "" {
			remark = ", although " + bound
		} else if c.flag == "deadline" && t.LET && t.Deadline == 0 && given.Deadline < t.Period {
			remark = fmt.Sprintf(", in place of a LET of %v", t.Period)
		}
		changed[t.Name], listed[remark] = true, append(listed[remark], t.Name)
	}
	e.Settle(func(k inputerr.Key) bool {
		return k.Kind == "task" && changed[k.Name] && (k.Field == c.field() || k.Field == "wcet" && c.flag == "core" && e.Move != nil)
	})
	for _, remark := range slices.Sorted(maps.Keys(listed)) {
		e.Assume("--%s sets %s for %s%s", c.flag, shown, inputerr.Quote(listed[remark]), remark)
	}
	for _, t := range tasks {
		if changed[t.Name] {
			e.change(c, t)
		}
	}
	return nil
}

// brokenBound says what the input proves about the time of t that c sets, if the given
// one goes beyond it. What a reader found before it met a gap is proven too.
func (e editor) brokenBound(c change, t, given *system.Task) string {
	if c.time(t) == nil || c.flag == "offset" {
		return ""
	}
	value := *c.time(given)
	for own, bound := range []system.Time{e.Proven[inputerr.Task(0, t.Name).Field(c.field())], *c.time(t)} {
		switch {
		case bound <= 0:
		case c.flag == "period" || c.flag == "deadline" && (!t.LET || own == 0):
			if value > bound {
				return fmt.Sprintf("the input proves a %s of at most %v", c.field(), bound)
			}
		case value < bound && c.flag == "wcet" && t.Period > 0:
			return fmt.Sprintf("the input proves a wcet of at least %v, and so a load of at least %s on its core", bound, inputerr.Percent(e.loadWith(t, bound)))
		case value < bound:
			return fmt.Sprintf("the input proves a %s of at least %v", c.field(), bound)
		}
	}
	return ""
}

// loadWith returns the load on the core of a task, if that has the given WCET.
func (e editor) loadWith(task *system.Task, wcet system.Time) float64 {
	load := float64(wcet) / float64(task.Period)
	for i := range e.Tasks {
		if t := &e.Tasks[i]; t != task && t.Period > 0 && t.Core == task.Core {
			load += float64(t.WCET) / float64(t.Period)
		}
	}
	return load
}

// change sets the field, and lists what changes with it.
func (e editor) change(c change, t *system.Task) {
	before := *t
	if c.flag == "core" && e.Move != nil {
		e.Move(t, c.value)
	} else {
		_ = c.set(t, e.BareUnit) // The value has been tried.
	}
	switch {
	case c.flag == "core" && t.WCET != before.WCET && t.WCET != 0 && before.WCET != 0:
		e.Assume("on %.100q the WCET of %.100q is %v, in place of %v", t.Core, t.Name, t.WCET, before.WCET)
	case c.flag == "period" && t.Deadline > t.Period && !t.LET:
		t.Deadline = t.Period
		e.Assume("the deadline of %.100q is shortened to its new period, from %v", t.Name, before.Deadline)
	case c.flag == "period" && t.Deadline > t.Period && t.Deadline <= before.Period:
		t.Deadline = t.Period
		e.Assume("the LET of %.100q is shortened to its new period of %v, from %v", t.Name, t.Period, before.Deadline)
	}
}

// keepTable drops the JLDs and windows that the flags have left without a meaning.
// before holds the tasks as they were read.
func keepTable(d *reading.Draft, before []system.Task) {
	if len(d.JLDs)+len(d.Windows) == 0 {
		return
	}
	free, wasFree := d.FreeRunning(), (&system.System{Tasks: before}).FreeRunning()
	// A reader leaves -1 for a task that it reported as unknown.
	lost := func(task int, repeat system.Time) bool {
		if task < 0 {
			return false
		}
		period := d.Tasks[task].Period
		return free[task] && !wasFree[task] || period != before[task].Period && repeat%period != 0
	}
	d.JLDs = slices.DeleteFunc(d.JLDs, func(j system.JLD) bool {
		for _, task := range []int{j.Pred, j.Succ} {
			if lost(task, j.Hyperperiod) {
				d.Assume("the JLDs of %.100q that do not fit its new activation are dropped", d.Tasks[task].Name)
				return true
			}
		}
		return false
	})
	d.Windows = slices.DeleteFunc(d.Windows, func(w system.Window) bool {
		if w.Task < 0 {
			return false
		}
		t, old := d.Tasks[w.Task], before[w.Task]
		drop := lost(w.Task, w.Hyperperiod) || t.Period != old.Period || t.Offset != old.Offset || t.RelativeDeadline() < old.RelativeDeadline()
		if drop {
			d.Assume("the windows of %.100q are dropped, since its jobs have changed", t.Name)
		}
		return drop
	})
}
