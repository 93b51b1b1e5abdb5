package amalthea

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"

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
	// accessTimes is set when the model says how long memory takes.
	accessTimes bool
}

func (r *reader) readHardware() {
	for hw := range r.model.all("hwModel") {
		r.findCores(hw)
	}
	r.coreNames = inputerr.NewNames("core", names(r.cores)...)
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

func (r *reader) findCores(e *element) {
	if e.tag == "modules" && e.is("ProcessingUnit") {
		r.cores = append(r.cores, e)
	}
	if e.tag == "readLatency" || e.tag == "writeLatency" || e.tag == "accessLatency" {
		r.accessTimes = true
	}
	for _, child := range e.children {
		r.findCores(child)
	}
}

// candidates returns the cores that a process may run on: its affinity, or else
// all that its scheduler is responsible for.
func (r *reader) candidates(process *element, key inputerr.Key) []*element {
	var cores []*element
	for _, a := range r.allocations[process] {
		if a.id("affinity") != "" {
			cores = append(cores, r.follow(a, "affinity", key)...)
			continue
		}
		scheduler := cmp.Or(r.followOne(a, "scheduler", key), r.followOne(a, "controller", key))
		for depth := 0; scheduler != nil && r.responsibility[scheduler] == nil && r.step(a, 1, depth); depth++ {
			scheduler = r.followOne(scheduler.first("parentAssociation"), "parent", key)
		}
		if r.step(a, len(r.responsibility[scheduler]), 0) {
			cores = append(cores, r.responsibility[scheduler]...)
		}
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
		r.Problems.Add(process.place, key, "it runs on the %s %.100q, which EDF does not schedule: leave it out with %s, or move it to a CPU with %s",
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
	if core.first("customProperties").attr("key") == "jld.unnamed" {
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
	t.Core = coreName(core)
	t.WCET = r.newWalker(r.named[t.Name], core).wcet()
}

var hertz = map[string]int64{"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}

// duration returns how long ticks take on a core, rounded up.
func (r *reader) duration(ticks int64, core *element) (system.Time, error) {
	value := r.lookup(core, "frequencyDomain").first("defaultValue")
	frequency := positive(value.attr("value"))
	if frequency == nil || hertz[value.attr("unit")] == 0 {
		return 0, fmt.Errorf("core %.100q has no frequency", core.name())
	}
	perNanosecond := frequency.Mul(frequency, big.NewRat(hertz[value.attr("unit")], 1e9))
	return system.Time(divideUp(ticks, perNanosecond)), nil
}

// ticksPer returns how much of a need a core meets in one tick: the value of its
// feature of that category, or the lowest of several. It is nil without one.
func (r *reader) ticksPer(need string, core *element) (rate *big.Rat) {
	features := r.lookup(core, "definition").ids("features")
	r.step(core, len(features), 0)
	for _, id := range features {
		feature := r.index[id]
		value := positive(feature.attr("value"))
		if value != nil && r.index[need+"/"+feature.name()+"?type=HwFeature"] == feature && (rate == nil || value.Cmp(rate) < 0) {
			rate = value
		}
	}
	return rate
}

// positive returns a positive decimal number exactly, and nil for other text.
// Going through a float first bounds the exponent.
func positive(text string) *big.Rat {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || !(f > 0) {
		return nil
	}
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', -1, 64))
	return exact
}

// divideUp returns n/d rounded up. It saturates, as n may have.
func divideUp(n int64, d *big.Rat) int64 {
	q, rest := new(big.Int).QuoRem(new(big.Int).Mul(big.NewInt(n), d.Denom()), d.Num(), new(big.Int))
	if q.Add(q, big.NewInt(int64(rest.Sign()))); !q.IsInt64() || n == saturated {
		return saturated
	}
	return q.Int64()
}

// listMovedRunnables lists the runnables that are allocated away from the core of
// a task that calls them.
func (r *reader) listMovedRunnables() {
	for a := range r.model.all("mappingModel", "runnableAllocation") {
		runnable, cores := r.lookup(a, "entity"), r.responsibility[r.lookup(a, "scheduler")]
		calls := r.points[trigger{element: runnable, phase: start}]
		if runnable == nil || cores == nil || !r.step(a, len(calls)*len(cores), 0) {
			continue
		}
		for _, call := range calls {
			if !slices.ContainsFunc(cores, func(core *element) bool { return coreName(core) == r.Tasks[call.task].Core }) {
				r.note("these runnables run on the core of the task that calls them, although they are allocated to another", runnable.name())
			}
		}
	}
}

// listPlatform lists where the analysis departs from the model's platform.
func (r *reader) listPlatform() {
	for scheduler := range r.model.all("osModel", "operatingSystems", "taskSchedulers") {
		algorithm := r.lookup(scheduler, "definition").name()
		if e := scheduler.first("schedulingAlgorithm"); e != nil {
			algorithm = e.class
		}
		if algorithm != "EarliestDeadlineFirst" {
			r.note("every core runs preemptive EDF, with no priorities or partitions, in place of the model's schedulers", cmp.Or(algorithm, scheduler.name()))
		}
	}
	if r.model.first("osModel", "operatingSystems", "taskSchedulers") == nil {
		r.Assume("every core runs preemptive EDF; the model names no scheduler")
	}
	if r.model.first("osModel", "osOverheads") != nil || r.model.first("osModel", "operatingSystems", "taskSchedulers", "computationItems") != nil {
		r.Assume("the operating system takes no time, although the model gives it overheads")
	}
	if r.accessTimes {
		r.Assume("WCETs count ticks only, and not the model's memory access latencies")
	}
	if slices.ContainsFunc(r.Tasks, func(t system.Task) bool { return t.Core != r.Tasks[0].Core }) {
		r.Assume("all cores share one clock, and data passes between them in no time")
	}
}
