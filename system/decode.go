package system

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/timetext"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
)

// The fields of the system file. docs/system.schema.json lists them for editors.
var (
	systemFields = []string{"name", "description", "time_unit", "communication", "tasks", "chains", "jlds", "assumptions", "result", "version", "$schema", "scheduler", "windows"}
	taskFields   = []string{"name", "period", "wcet", "deadline", "offset", "core", "communication", "description",
		"priority", "jitter", "blocking", "preemptive", "sporadic", "max_period"}
	chainFields  = []string{"name", "tasks", "budget", "kind", "description", "from", "weight"}
	jldFields    = []string{"pred", "succ", "pred_job", "succ_job", "hyperperiod", "description"}
	windowFields = []string{"task", "job", "release", "deadline", "hyperperiod", "description"}
)

// maxLocated bounds the JLDs and windows whose lines are kept for errors. A file with more
// was not written by hand, and their numbers still identify them.
const maxLocated = 10_000

// maxAssumptions is more than any import lists.
const maxAssumptions = 100_000

// A decoder turns one JSON object into a system, and goes on after a problem so
// that it finds them all.
type decoder struct {
	System
	file     string
	problems inputerr.List
	names    *inputerr.Names
	// bare and suffixed are set once a time without, or with, a unit is seen.
	bare, suffixed bool
	rounded        timetext.Roundings
}

// decode returns the valid system that v describes. assumption is about the
// text that v is part of, and may be empty.
func (r Reader) decode(v rawjson.Value, assumption string) (*System, error) {
	d := &decoder{file: r.File}
	place := d.place(v)
	top := d.object(v, systemFields, func(string) inputerr.Subject { return inputerr.Subject{} })
	if len(d.problems.Problems) > 0 {
		if err := cmp.Or(rawjson.Foreign(v), top.unrelated()); err != nil {
			return nil, place.Wrap(err)
		}
	}
	if v.Kind() != rawjson.Object || !d.supported(top) {
		return nil, d.problems.Err()
	}
	d.Name, d.Description = top.text("name"), top.text("description")
	for item := range top.list("assumptions") {
		if len(d.Assumptions) == maxAssumptions {
			top.fail("assumptions", "more assumptions than the limit of %d", maxAssumptions)
			break
		}
		d.Assumptions = append(d.Assumptions, top.textOf("assumptions", item))
	}
	d.assume(assumption)
	stated := cmp.Or(Unit(top.choice("time_unit", "ns", "us", "ms", "s")), r.Unit)
	if top.get("time_unit").Text() != "" && stated == "" {
		return nil, d.problems.Err() // In any other unit, good times would look bad.
	}
	d.Unit = cmp.Or(stated, "us")
	d.Scheduler = Scheduler(top.index("scheduler", schedulerNames))
	if d.tasks(top) && d.chains(top) {
		d.jlds(top)
		d.windows(top)
		d.assume(d.rounded.String())
		if stated == "" {
			d.assumeUnit(top)
		}
		if r.Amend != nil {
			d.problems.Merge(r.Amend(&d.System), place)
		}
	}
	s := d.System
	d.problems.Merge(s.Validate(), place)
	if err := d.problems.Err(); err != nil {
		return nil, err
	}
	if result := top.get("result"); r.Result != nil && result.Kind() != rawjson.Null {
		r.Result(&s, result.Raw())
	}
	return &s, nil
}

func (d *decoder) supported(top object) bool {
	if version := top.integer("version"); version != 1 && top.get("version").Kind() != rawjson.Null {
		d.problems = inputerr.List{} // Another version has other fields.
		top.fail("version", "version %.40q of the system file is unknown: this program reads version 1", top.get("version").Text())
		return false
	}
	return true
}

func (d *decoder) assume(text string) {
	if text != "" && !slices.Contains(d.Assumptions, text) {
		d.Assumptions = append(d.Assumptions, text)
	}
}

// assumeUnit settles a missing time_unit. While all times are bare the guess
// scales them alike and cannot change a verdict; beside other times it can.
func (d *decoder) assumeUnit(top object) {
	if d.bare && d.suffixed {
		top.fail("time_unit", `some times have a unit and some have none: add "time_unit", one of ns, us, ms or s`)
	} else if d.bare {
		d.assume(`times are in us, since the system has no "time_unit"`)
	}
}

// tasks reports whether the tasks are within their limit. Like chains, it stops
// at the first one over it, which is enough for Validate to refuse the system.
func (d *decoder) tasks(top object) bool {
	communication := top.choice("communication", "implicit", "let")
	for v := range top.list("tasks") {
		o := d.object(v, taskFields, func(name string) inputerr.Subject { return inputerr.Task(len(d.Tasks), name) })
		d.problems.Locate(o.subject, d.place(v))
		d.Tasks = append(d.Tasks, Task{
			Name: o.text("name"), Core: o.text("core"),
			Period: o.time("period"), WCET: o.time("wcet"), Offset: o.time("offset"),
			Deadline: o.optionalTime("deadline", "use the period"),
			LET:      cmp.Or(o.choice("communication", "implicit", "let"), communication) == "let",
			Jitter:   o.time("jitter"), Blocking: o.time("blocking"), NonPreemptive: !o.boolean("preemptive", true),
			Sporadic: o.boolean("sporadic", false), MaxPeriod: o.optionalTime("max_period", "set no bound"),
		})
		if o.text("priority") != "" {
			d.Tasks[len(d.Tasks)-1].SetPriority(int(o.integer("priority")))
		}
		if len(d.Tasks) > arith.MaxTasks {
			return false
		}
	}
	d.names = inputerr.NamesOf("task", d.Tasks, func(t Task) string { return t.Name })
	return true
}

func (d *decoder) chains(top object) bool {
	for v := range top.list("chains") {
		fallback := "c" + strconv.Itoa(len(d.Chains)+1)
		o := d.object(v, chainFields, func(name string) inputerr.Subject { return inputerr.Chain(0, cmp.Or(name, fallback)) })
		d.problems.Locate(o.subject, d.place(v))
		c := Chain{Name: cmp.Or(o.text("name"), fallback), Budget: o.optionalTime("budget", "analyse the chain without one")}
		c.Kind, c.FromRelease = Kind(o.index("kind", kindNames)), o.choice("from", "read", "release") == "release"
		c.Weight = o.number("weight")
		for item := range o.list("tasks") {
			if task := o.task("tasks", item); task >= 0 {
				c.Tasks = append(c.Tasks, task)
			}
			if len(c.Tasks) > arith.MaxChainLength {
				break
			}
		}
		if d.Chains = append(d.Chains, c); len(d.Chains) > arith.MaxChains {
			return false
		}
	}
	return true
}

func (d *decoder) jlds(top object) {
	for v := range top.list("jlds") {
		o := d.object(v, jldFields, func(string) inputerr.Subject { return inputerr.JLD(len(d.JLDs)) })
		if len(d.JLDs) < maxLocated {
			d.problems.Locate(o.subject, d.place(v))
		}
		d.JLDs = append(d.JLDs, JLD{
			Pred: o.task("pred", o.get("pred")), Succ: o.task("succ", o.get("succ")),
			PredJob: o.integer("pred_job"), SuccJob: o.integer("succ_job"), Hyperperiod: o.time("hyperperiod"),
		})
	}
}

func (d *decoder) windows(top object) {
	for v := range top.list("windows") {
		o := d.object(v, windowFields, func(string) inputerr.Subject { return inputerr.Window(len(d.Windows)) })
		if len(d.Windows) < maxLocated {
			d.problems.Locate(o.subject, d.place(v))
		}
		w := Window{
			Task: o.task("task", o.get("task")), Job: o.integer("job"),
			Deadline: o.optionalTime("deadline", "keep the job's own"), Hyperperiod: o.time("hyperperiod"),
		}
		if w.Task >= 0 && w.Job == 1 && d.Tasks[w.Task].Offset == 0 {
			w.Release = o.time("release")
		} else {
			w.Release = o.optionalTime("release", "keep the job's own")
		}
		d.Windows = append(d.Windows, w)
	}
}
