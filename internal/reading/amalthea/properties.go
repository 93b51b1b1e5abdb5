package amalthea

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// property returns the value of a custom property of e, or nil.
func (e *element) property(key string) *element {
	for p := range e.all("customProperties") {
		if p.attr("key") == key {
			return cmp.Or(p.first("value"), p)
		}
	}
	return nil
}

// marksLET reports whether a custom property is TORO's mark of a LET task, which
// goes by the value alone.
func marksLET(property *element) bool {
	return strings.EqualFold(strings.TrimSpace(property.first("value").attr("value")), "let")
}

var ownKeys = regexp.MustCompile(`^jld\.(name|description|time_unit|scheduler|unnamed|blocking|jitter|offset|weight|kind|(assumption|window)\.\d+)$`)

// isLET reports whether e has such a mark.
func isLET(e *element) bool {
	return slices.ContainsFunc(slices.Collect(e.all("customProperties")), marksLET)
}

// listProperty lists a custom property, unless it is one that is read.
func (r *reader) listProperty(property, owner *element, key inputerr.Key) {
	switch name := property.attr("key"); {
	case budgetKey.MatchString(name) && among(chainClasses+" ConstraintsModel", owner.class):
		r.leaveOut("the custom property", name)
	case !marksLET(property) && !ownKeys.MatchString(name):
		r.note("these custom properties have no meaning in the format, and are passed over", name)
	case marksLET(property) && !strings.HasPrefix(name, "jld.") && !among(executables+" "+regular+" TaskAllocation ISRAllocation Label LabelAccess", owner.class):
		r.Problems.Add(property.place, key, "the custom property %.100q of this %s says LET, but not for which tasks: put it on those", name, owner.class)
	}
}

// readProperties takes back what Write keeps in the model's custom properties.
func (r *reader) readProperties() {
	r.Unit = "us"
	for property := range r.model.all("customProperties") {
		value := property.first("value").attr("value")
		switch key := property.attr("key"); {
		case key == "jld.name":
			r.Name = value
		case key == "jld.description":
			r.Description = value
		case key == "jld.time_unit":
			r.Unit, r.ours = cmp.Or(system.Unit(value), r.Unit), true
		case key == "jld.scheduler":
			scheduler, err := system.ParseScheduler(value)
			if r.Scheduler = scheduler; err != nil {
				r.Problems.Add(property.place, inputerr.Key{}, "%s: %v", key, err)
			}
		case strings.HasPrefix(key, "jld.assumption."):
			r.Assume("%s", value)
		}
	}
}

// windowFormat is that of a window's property, with times in nanoseconds.
const windowFormat = "task %q job %d release %d deadline %d hyperperiod %d"

func (r *reader) readWindows() {
	for property := range r.model.all("customProperties") {
		if key := property.attr("key"); strings.HasPrefix(key, "jld.window.") {
			var w system.Window
			var name string
			_, err := fmt.Sscanf(property.first("value").attr("value"), windowFormat, &name, &w.Job, &w.Release, &w.Deadline, &w.Hyperperiod)
			if err != nil || r.named[name] == nil {
				r.Problems.Add(property.place, inputerr.Key{}, "%.100s is no window of a task of the model", key)
				continue
			}
			w.Task = r.taskOf[r.named[name]]
			r.Windows = append(r.Windows, w)
		}
	}
}

var (
	timingKey     = regexp.MustCompile(`(?i)deadline|wcet|period|offset|jitter|blocking`)
	executionTime = regexp.MustCompile(`(?i)exec(ution)?.?time`)
	budgetKey     = regexp.MustCompile(`(?i)deadline|latenc|budget|reaction|^age|(max|data).?age`)
	semanticKey   = regexp.MustCompile(`(?i)^(semantics?|communication|let)$`)
	letName       = regexp.MustCompile(`(^|[^A-Za-z])LET($|[^A-Za-z])`)
)

// readTaskProperties takes the custom properties of a task, and of its stimuli,
// allocations and runnables. One that is named like a time of the task may mean
// just that to the tool that wrote it, so the user has to say.
func (r *reader) readTaskProperties(t *system.Task, process *element, task inputerr.Subject) {
	owners := slices.Concat([]*element{process, r.lookup(process, "stimuli")}, r.allocations[process], r.walks[process].called)
	for _, owner := range owners {
		for property := range owner.all("customProperties") {
			key, value := property.attr("key"), cmp.Or(property.first("value"), property)
			field := strings.ToLower(timingKey.FindString(key))
			r.step(property, 1, 0)
			switch {
			case key == "jld.blocking":
				t.Blocking = r.time(value, task.Field("blocking"))
			case key == "jld.jitter":
				t.Jitter = r.time(value, task.Field("jitter"))
			case key == "jld.offset":
				t.Offset = r.time(value, task.Field("offset"))
			case marksLET(property):
				t.LET = true
				r.note("a custom property marks these tasks, so they communicate by LET, from release to deadline", t.Name)
			case semanticKey.MatchString(key) && !among("bet implicit explicit direct false", strings.ToLower(value.attr("value"))):
				r.Problems.Add(property.place, task.Field("communication"), "the custom property %.100q (%.40s) may say how it communicates: if by LET, from release to deadline, pass %s, and else implicit",
					key, value.attr("value")+value.attr("unit"), reading.Flag("communication", t.Name+"=let"))
			case field != "" && mayChange(t, field, value):
				r.Problems.Add(property.place, task.Field(field), "the custom property %.100q (%.40s) has no meaning in the format, but may change its %s: say which holds with %s",
					key, value.attr("value")+value.attr("unit"), field, reading.Flag(field, t.Name+"=TIME"))
			}
		}
	}
	if !t.LET && letName.MatchString(t.Name) {
		r.note("nothing but their names says that these tasks communicate by LET, so they do not; --communication changes that", t.Name)
	}
}

// mayChange reports whether a value may be a time, and other than what the task has anyway.
func mayChange(t *system.Task, field string, value *element) bool {
	if value.is("BooleanObject") || value.is("StringObject") && !strings.ContainsAny(value.attr("value"), "0123456789") {
		return false
	}
	time, err := system.ParseTime(value.attr("value")+value.attr("unit"), "")
	own, known := map[string]system.Time{"period": t.Period, "offset": t.Offset, "jitter": t.Jitter, "deadline": t.RelativeDeadline()}[field]
	return err != nil || !known || time != own
}

// weight returns the weight that Write gave a chain, or nil.
func (r *reader) weight(chain *element, key inputerr.Key) *float64 {
	value := chain.property("jld.weight")
	if value == nil {
		return nil
	}
	weight, err := strconv.ParseFloat(value.attr("value"), 64)
	if err != nil {
		r.Problems.Add(value.place, key, "its weight %.40q is no number", value.attr("value"))
	}
	return &weight
}
