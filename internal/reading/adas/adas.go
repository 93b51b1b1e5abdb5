// Package adas imports an instance of the TrustMotion benchmark of Craciunas,
// Becker and Pop (doi:10.5281/zenodo.20637979), version 2.0.
//
// Start with [Read]. object.go refuses every field and value that is not known here.
package adas

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// The fields of an instance. Those after the unit in the metadata tell how it was
// drawn. Best-case times, pinning and safety levels change no bound.
var (
	instanceFields = []string{"metadata", "platform", "tasks", "chains"}
	metadataFields = []string{"benchmark_version", "time_unit", "description", "reference_schedule",
		"wcet_scaling_alpha", "jitter_lowered_tasks", "deadlines_redrawn_tasks", "offsets_wrapped_tasks"}
	taskFields  = []string{"name", "period", "deadline", "wcet", "bcet", "earliest_activation", "max_jitter", "pinned", "placement"}
	chainFields = []string{"name", "semantic", "budget", "priority", "asil", "tasks"}
)

type reader struct {
	*reading.Draft
	file  string
	cores map[string]bool
}

// Read imports the instance v of a file, with its reference allocation and priorities.
func Read(file string, v rawjson.Value) (*reading.Draft, error) {
	r := &reader{Draft: reading.NewDraft(), file: file, cores: map[string]bool{}}
	top := r.object(v, inputerr.Subject{}, instanceFields...)
	metadata := top.child("metadata", metadataFields...)
	if version := metadata.text("benchmark_version"); version == "" {
		return nil, r.place(v).Wrap(errors.New(`a TrustMotion instance has a "benchmark_version" in its "metadata", and a system file has no "metadata" or "platform"`))
	} else if version != "2.0" {
		return nil, r.place(v).Wrap(fmt.Errorf("cannot read version %.40q of the TrustMotion benchmark: only 2.0 is known", version))
	}
	r.Unit = system.Unit(metadata.choice("time_unit", "ns", "us", "ms", "s"))
	r.platform(top.child("platform", "cpus"))
	if err := r.Problems.Err(); err != nil {
		return nil, err
	}
	r.BareUnit, r.Description, r.Scheduler = r.Unit, metadata.self.Member("description").Text(), system.FixedPriority
	for v := range top.list("tasks", arith.MaxTasks) {
		r.task(v)
	}
	names := inputerr.NamesOf("task", r.Tasks, func(t system.Task) string { return t.Name })
	for v := range top.list("chains", arith.MaxChains) {
		r.chain(v, names)
	}
	r.Finish = r.listReading
	return r.Draft, r.AssignPriorities("deadline-monotonic")
}

func (r *reader) platform(platform object) {
	for v := range platform.list("cpus", arith.MaxTasks) {
		cpu := r.object(v, inputerr.Subject{}, "id", "cores")
		for v := range cpu.list("cores", arith.MaxTasks) {
			r.cores[coreName(cpu.id("id"), r.object(v, inputerr.Subject{}, "id").id("id"))] = true
		}
	}
}

func coreName(cpu, core uint64) string { return fmt.Sprintf("cpu%d.core%d", cpu, core) }

func (r *reader) task(v rawjson.Value) {
	o := r.object(v, inputerr.Task(len(r.Tasks), v.Member("name").Text()), taskFields...)
	r.Problems.Locate(o.subject, r.place(v))
	t := system.Task{
		Name: o.text("name"), Period: o.time("period", "period"), WCET: o.time("wcet", "wcet"),
		Deadline: o.positiveTime("deadline"), Offset: o.time("earliest_activation", "offset"),
	}
	if o.has("max_jitter") {
		t.Jitter = o.time("max_jitter", "jitter")
	}
	if o.has("bcet") && o.time("bcet", "wcet") > t.WCET {
		o.fail("bcet", "wcet", "bcet is over the wcet of %v", t.WCET)
	}
	if o.has("pinned") {
		o.get("pinned", "", rawjson.Boolean)
	}
	before := len(r.Problems.Problems)
	placement := o.child("placement", "cpu_id", "core_id")
	t.Core = coreName(placement.id("cpu_id"), placement.id("core_id"))
	if !r.cores[t.Core] && len(r.Problems.Problems) == before {
		o.fail("placement", "core", "it is placed on %s, which the platform does not have", t.Core)
	}
	r.Tasks = append(r.Tasks, t)
}

func (r *reader) chain(v rawjson.Value, names *inputerr.Names) {
	o := r.object(v, inputerr.Chain(len(r.Chains), v.Member("name").Text()), chainFields...)
	r.Problems.Locate(o.subject, r.place(v))
	c := system.Chain{Name: o.text("name"), Budget: o.positiveTime("budget"), Kind: system.Reaction}
	o.choice("semantic", "reaction-delay")
	if o.has("asil") {
		o.choice("asil", "QM", "A", "B", "C", "D")
	}
	if text := o.get("priority", "weight", rawjson.Number).Text(); text != "" {
		weight, _ := strconv.ParseFloat(text, 64) // A number out of range comes back infinite.
		if c.Weight = &weight; weight < 0 || weight > 1 {
			o.fail("priority", "weight", "priority %.40s is not between 0 and 1", text)
		}
	}
	for member := range o.list("tasks", arith.MaxChainLength) {
		if task, err := names.Find(member.Text()); err != nil {
			r.Problems.Add(r.place(member), o.subject.Field("tasks"), "%v", err)
		} else {
			c.Tasks = append(c.Tasks, task)
		}
	}
	r.Chains = append(r.Chains, c)
}

// listReading lists the choices that the benchmark leaves open and no flag has made.
func (r *reader) listReading() {
	if r.Asked == nil {
		r.Assume("the benchmark names no scheduler, so its reference is taken: fixed priorities, deadline-monotonic; --scheduler edf switches")
	}
	for _, c := range r.Chains {
		if c.Kind == system.Reaction {
			r.Assume("budgets bound the reaction time; the benchmark also allows the shorter reading, --kind reduced-reaction")
		}
	}
}
