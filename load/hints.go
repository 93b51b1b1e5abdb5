package load

import (
	"errors"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// withHints adds the flag that settles each problem of a validation, since an
// imported model is often not the user's to edit. It drops the missing WCET of a
// task whose core, on which it depends, is the real gap.
func withHints(d *reading.Draft, err error) error {
	list, ok := errors.AsType[*inputerr.List](err)
	if !ok {
		return err
	}
	coreless := gaps(d, "core")
	list.Problems = slices.DeleteFunc(list.Problems, func(p inputerr.Problem) bool {
		return d.Move != nil && p.Field == "wcet" && p.Kind == "task" && coreless[p.Name]
	})
	for i, p := range list.Problems {
		if p.Name != "" && slices.Contains([]string{"period", "wcet", "deadline", "offset", "budget"}, p.Field) {
			list.Problems[i].Text += " (" + reading.Flag(p.Field, p.Name+"=TIME") + " sets it)"
		}
	}
	return list
}

// listCores points out the slips that would give a task a core to itself.
func listCores(d *reading.Draft) {
	spelling := map[string]string{}
	for _, t := range d.Tasks {
		if t.Core == d.Tasks[0].Core && len(spelling) > 0 {
			continue
		}
		folded := strings.ToLower(strings.TrimSpace(t.Core))
		if other, seen := spelling[folded]; seen && other != t.Core {
			d.Assume("%.100q and %.100q are different cores", other, t.Core)
		} else {
			spelling[folded] = t.Core
		}
	}
	if _, unnamed := spelling[""]; unnamed && len(spelling) > 1 {
		d.Assume("the tasks that name no core share one more core, apart from the named ones")
	}
}
