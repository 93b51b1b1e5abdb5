package load

import (
	"errors"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// withHints adds the flag that settles each problem of a validation, since an
// imported model is often not the user's to edit. It drops the missing WCET of a
// task whose core, on which it depends, is the real gap.
func withHints(d *reading.Draft, err error) error {
	list, ok := errors.AsType[*inputerr.List](err)
	if !ok {
		return err
	}
	coreless, names := gaps(d, "core"), taskNames(d)
	list.Problems = slices.DeleteFunc(list.Problems, func(p inputerr.Problem) bool {
		return d.Move != nil && p.Field == "wcet" && p.Kind == "task" && coreless[p.Name]
	})
	for i, p := range list.Problems {
		var task system.Task
		if t, ok := names.Index(p.Name); ok && p.Kind == "task" {
			task = d.Tasks[t]
		}
		if flag := hint(p, task, d.Scheduler); flag != "" && p.Name != "" {
			list.Problems[i].Text += " (" + flag + " sets it)"
		}
	}
	return list
}

// hint returns the flag that settles a problem, or "" where the only value that would
// pass understates a load or a latency. t is the task that has the problem, if any.
func hint(p inputerr.Problem, t system.Task, scheduler system.Scheduler) string {
	field, value := p.Field, "TIME"
	switch field {
	case inputerr.Overrun:
		if field = "deadline"; t.WCET > t.Period {
			return ""
		}
	case "deadline":
		if t.LET && t.Deadline > t.Period {
			return ""
		}
	case "blocking":
		if scheduler == system.EDF {
			return ""
		}
	case "max_period":
		if !t.Sporadic {
			return reading.Flag("sporadic", p.Name+"=yes")
		}
	case "priority", "weight":
		value = "NUMBER"
	case "period", "wcet", "offset", "jitter", "budget":
	default:
		return ""
	}
	return reading.Flag(strings.ReplaceAll(field, "_", "-"), p.Name+"="+value)
}
