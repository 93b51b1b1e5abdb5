package amalthea

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// hardware is the model's cores and what is mapped to them.
type hardware struct {
	cores     []*element
	coreNames *inputerr.Names
	// allocations holds those of each process, and responsibility the cores of
	// each scheduler.
	allocations    map[*element][]*element
	responsibility map[*element][]*element
	// schedulers holds those of each process, from its own upwards.
	schedulers map[*element][]*element
	// systems holds the operating system of each scheduler.
	systems      map[*element]*element
	hasOverheads bool
	// memories holds those of each label and channel, and ecus that of each core.
	memories map[*element][]*element
	ecus     map[*element]*element
	// slowNetwork is set when a connection outside the ECUs takes time.
	slowNetwork bool
}

func (r *reader) readHardware() {
	r.ecus, r.memories, r.schedulers = map[*element]*element{}, map[*element][]*element{}, map[*element][]*element{}
	for hw := range r.model.all("hwModel") {
		r.findCores(hw, nil)
	}
	for m := range r.model.all("mappingModel", "memoryMapping") {
		if data, memory := r.lookup(m, "abstractElement"), r.lookup(m, "memory"); data != nil && memory != nil {
			r.memories[data] = append(r.memories[data], memory)
		}
	}
	r.nameCores()
	r.Cores = names(r.cores)
	r.coreNames = inputerr.NewNames("core", r.Cores...)
	r.allocations, r.responsibility = map[*element][]*element{}, map[*element][]*element{}
	for _, kind := range []string{"task", "isr"} {
		for a := range r.model.all("mappingModel", kind+"Allocation") {
			process := r.followOne(a, kind, inputerr.Key{})
			r.allocations[process] = append(r.allocations[process], a)
		}
	}
	for a := range r.model.all("mappingModel", "schedulerAllocation") {
		scheduler := r.followOne(a, "scheduler", inputerr.Key{})
		r.responsibility[scheduler] = append(r.responsibility[scheduler], r.follow(a, "responsibility", inputerr.Key{})...)
	}
}

// findCores collects the cores below e, which is part of ecu unless that is nil.
func (r *reader) findCores(e, ecu *element) {
	switch {
	case e.tag == "modules" && e.is("ProcessingUnit"):
		r.cores, r.ecus[e] = append(r.cores, e), ecu
	case e.attr("structureType") == "ECU" && ecu == nil:
		ecu = e
	case ecu == nil && (e.is("HwConnection") || e.is("ConnectionHandler")):
		r.slowNetwork = r.slowNetwork || r.takesTime(e)
	}
	for _, child := range e.children {
		r.findCores(child, ecu)
	}
}

// nameCores numbers the cores that share a name, which would otherwise become one.
func (r *reader) nameCores() {
	taken := map[string]bool{}
	for i, core := range r.cores {
		if name := core.name(); taken[name] {
			core.attrs = slices.Insert(core.attrs, 0, attribute{"name", fmt.Sprintf("%s#%d", name, i+1)})
			r.note("these cores have the name of another, and are told apart by their place in the model", core.name())
		}
		taken[core.name()] = true
	}
}

// networked reports whether data may take time between the cores of two processes.
func (r *reader) networked(from, to *element) bool {
	a, b := r.walks[from].core, r.walks[to].core
	return r.slowNetwork && a != nil && b != nil && r.ecus[a] != r.ecus[b]
}

// hierarchy returns the scheduler of an allocation, and those above it.
func (r *reader) hierarchy(allocation *element, key inputerr.Key) (schedulers []*element) {
	scheduler := cmp.Or(r.followOne(allocation, "scheduler", key), r.followOne(allocation, "controller", key))
	for ; scheduler != nil && r.step(allocation, 1, len(schedulers)); scheduler = r.followOne(scheduler.first("parentAssociation"), "parent", key) {
		schedulers = append(schedulers, scheduler)
	}
	return schedulers
}

// candidates returns the cores that a process may run on: those of its affinity
// that its scheduler is responsible for.
func (r *reader) candidates(process *element, key inputerr.Key) []*element {
	var cores []*element
	for _, a := range r.allocations[process] {
		allowed, schedulers := r.follow(a, "affinity", key), r.hierarchy(a, key)
		r.schedulers[process] = append(r.schedulers[process], schedulers...)
		for _, scheduler := range schedulers {
			own := r.responsibility[scheduler]
			if own == nil || !r.step(a, len(own)*(1+len(allowed)), 0) {
				continue
			} else if allowed == nil {
				allowed = slices.Clone(own)
			} else if allowed = slices.DeleteFunc(allowed, func(core *element) bool { return !slices.Contains(own, core) }); len(allowed) == 0 {
				r.Problems.Add(a.place, key, "scheduler %.100q is responsible for none of the cores that it may run on: correct the mapping, or choose one with %s",
					scheduler.name(), reading.Flag("core", process.name()+"=CORE"))
				return nil
			}
		}
		cores = append(cores, allowed...)
	}
	slices.SortFunc(cores, func(a, b *element) int { return cmp.Compare(a.name(), b.name()) })
	return slices.Compact(cores)
}

// coreOf returns the one CPU core of a process, or nil after a problem.
func (r *reader) coreOf(process *element, task inputerr.Subject) *element {
	key, choose := task.Field("core"), reading.Flag("core", task.Name+"=CORE")
	before := len(r.Problems.Problems)
	cores := r.candidates(process, key)
	if len(r.Problems.Problems) > before {
		return nil
	}
	if cores == nil && len(r.cores) == 1 {
		cores = r.cores
		r.note("these tasks have no allocation, and run on the model's only core", task.Name)
	}
	switch {
	case len(r.cores) == 0:
		r.Problems.Add(process.place, key, "it has no core, and the model has no hardware: if it has several files, pass their folder; otherwise pass %s and --wcet", choose)
	case cores == nil:
		r.Problems.Add(process.place, key, "it is allocated to no core: add the mapping, or choose one of %s with %s (%s for all that lack one)",
			inputerr.Quote(names(r.cores)), choose, reading.Flag("core", "*=CORE"))
	case len(cores) > 1:
		r.Problems.Add(process.place, key, "it has an affinity to several cores (%s), and a task must stay on one: choose it with %s", inputerr.Quote(names(cores)), choose)
	case r.accelerator(cores[0]) != "":
		r.Problems.Add(process.place, key, "it runs on the %s %.100q, which is not scheduled like a CPU: leave it out with %s, or move it to a CPU with %s",
			r.accelerator(cores[0]), cores[0].name(), reading.Flag("exclude", task.Name), choose)
	default:
		return cores[0]
	}
	return nil
}

// accelerator returns the type of a processing unit that is no CPU, or "".
func (r *reader) accelerator(core *element) string {
	if kind := r.lookup(core, "definition").attr("puType"); kind == "GPU" || kind == "Accelerator" {
		return kind
	}
	return ""
}

// coreName returns the name of a core. Write marks the one that had none.
func coreName(core *element) string {
	if core.property("jld.unnamed") != nil {
		return ""
	}
	return core.name()
}

// move implements [reading.Draft.Move].
func (r *reader) move(t *system.Task, name string) {
	core := &element{attrs: []attribute{{"name", name}}}
	if i, err := r.coreNames.Find(name); err == nil {
		core = r.cores[i]
	} else if len(r.cores) > 0 {
		r.Problems.Add(inputerr.Place{}, inputerr.Task(0, t.Name).Field(""), "--core: %v", err)
		return
	}
	t.Core, r.moved[t.Name] = coreName(core), true
	t.WCET = r.walk(r.named[t.Name], core).wcet()
}
