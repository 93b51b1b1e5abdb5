// Package amalthea imports and exports the AMALTHEA models of Eclipse APP4MC.
//
// Start with [Read]. It first holds every element and attribute against the table of
// fates (fates.go), and refuses what is not in it. It then takes each task's arrivals
// (stimuli.go), core (hardware.go), WCET (graph.go) and priority (parameters.go),
// turns event chains into chains of tasks (chains.go, route.go), and sequencing constraints
// into JLDs (constraints.go). What depends on the user's flags comes last
// (scheduling.go). [Write] goes the other way.
//
// Where the model leaves room, the reading is the one that cannot make an invalid
// system valid, and is listed as an assumption. What has no such reading is a
// problem that says how to go on.
package amalthea

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

const (
	namespacePrefix = "http://app4mc.eclipse.org/amalthea/"
	// maxTags and maxAttributes bound the memory of the parsed files.
	maxTags       = 1_500_000
	maxAttributes = 4_000_000
	// maxSteps bounds the work of unfolding calls and event chains, which can
	// double at each level of nesting.
	maxSteps = 3_000_000
)

type reader struct {
	*reading.Draft
	// ours is set for a model that Write made.
	ours bool
	// model has the parts of all files as its children.
	model           *element
	index, standIns index
	hardware
	// processes holds the element of each task, and taskOf the reverse. named
	// still finds it once the user has left out other tasks.
	processes []*element
	named     map[string]*element
	taskOf    map[*element]int
	// byProcess holds the tasks in that order, also those that are left out.
	byProcess []system.Task
	// routes holds the events of each chain, by its name.
	routes map[string]route
	// walks and policies hold those of each process. An irregular one does not number
	// its jobs as the model does, and moved names those that --core has placed.
	walks     map[*element]*walker
	policies  map[*element]policy
	irregular map[*element]bool
	moved     map[string]bool
	indirect  []indirectDeadline
	// points holds where in the jobs each event happens, and writes those of the
	// writes by unit.
	points map[trigger][]*point
	writes map[unit][]*point
	// users holds the processes of each semaphore, and ceilings the shared ones that
	// only block. expected holds the runnables that something but a call would run.
	users              map[*element][]*element
	ceilings, expected map[*element]bool
	steps              int
	// notes holds, for each assumption, the names that it applies to.
	notes map[note][]string
	noted map[noted]bool
}

// A note is an assumption, or else something that is left out and that the verdict names.
type note struct {
	text    string
	leftOut bool
}

type noted struct {
	note
	name string
}

// Read imports the files of one model, for the scheduler that a flag asks for, or nil.
func Read(files []reading.File, asked *system.Scheduler) (*reading.Draft, error) {
	r := &reader{
		Draft: reading.NewDraft(), model: &element{}, index: index{}, standIns: index{}, taskOf: map[*element]int{}, named: map[string]*element{},
		walks: map[*element]*walker{}, policies: map[*element]policy{}, irregular: map[*element]bool{}, moved: map[string]bool{},
		points: map[trigger][]*point{}, writes: map[unit][]*point{}, users: map[*element][]*element{}, ceilings: map[*element]bool{}, expected: map[*element]bool{},
		routes: map[string]route{}, notes: map[note][]string{}, noted: map[noted]bool{},
	}
	if err := checkSize(files); err != nil {
		return nil, err
	}
	var unreadable inputerr.List
	for _, f := range files {
		unreadable.Merge(r.open(f), inputerr.Place{})
	}
	if err := cmp.Or(unreadable.Err(), r.checkOneModel()); err != nil {
		return nil, err
	}
	r.Asked = asked
	r.readProperties()
	r.readHardware()
	r.readSystems()
	if r.readTasks(inputerr.Place{File: files[0].Path}) {
		r.readChains()
		r.readConstraints()
		r.readWindows()
		r.checkRunnables()
	}
	r.flush()
	r.Move, r.Finish = r.move, r.finish
	return r.Draft, nil
}

// checkOneModel refuses files that define or allocate the same thing, rather than
// every reference that they make ambiguous.
func (r *reader) checkOneModel() error {
	for _, c := range [][3]string{
		{"swModel", "tasks", "have a task"}, {"swModel", "runnables", "have a runnable"}, {"stimuliModel", "stimuli", "have a stimulus"},
		{"mappingModel", "taskAllocation", "allocate the task"},
	} {
		files := map[[2]string]string{}
		for e := range r.model.all(c[0], c[1]) {
			key := [2]string{cmp.Or(e.name(), plainName(e.id("task"))), e.id("namespace")}
			if file, seen := files[key]; seen && file != e.place.File {
				return fmt.Errorf("%s and %s are two models, since both %s %.100q: pass one of them", file, e.place.File, c[2], key[0])
			}
			files[key] = e.place.File
		}
	}
	return nil
}

// checkSize refuses a model that is over a limit before the slow work of parsing
// it. The counts may be a little high, since they include comments.
func checkSize(files []reading.File) error {
	for _, c := range []struct {
		mark, what string
		most       int
	}{{"<", "XML tags", maxTags}, {"=\"", "XML attributes", maxAttributes}, {"='", "XML attributes", maxAttributes}, {"<tasks ", "tasks", arith.MaxTasks}} {
		count := 0
		for _, f := range files {
			if count += bytes.Count(f.Text, []byte(c.mark)); count > c.most {
				return inputerr.Place{File: f.Path}.Wrap(fmt.Errorf("more %s than the limit of %d", c.what, c.most))
			}
		}
	}
	return nil
}

func (r *reader) open(f reading.File) error {
	text, assumption := decode(f.Text)
	r.Assume("%s", assumption)
	root, namespace, err := parse(f.Path, text)
	if err != nil {
		return err
	}
	version := make([]int, 3)
	_, err = fmt.Sscanf(namespace, namespacePrefix+"%d.%d.%d", &version[0], &version[1], &version[2])
	// Ticks came with 0.9.3. Before that, work was counted in instructions.
	if err != nil || slices.Compare(version, []int{0, 9, 3}) < 0 {
		return root.place.Wrap(fmt.Errorf("cannot read AMALTHEA version %.100q: bring the model to 0.9.7 or later with APP4MC's model migration",
			strings.TrimPrefix(namespace, namespacePrefix)))
	} else if version[0] > 3 {
		r.Assume("AMALTHEA %d.%d means the same as 3.3, the latest version known", version[0], version[1])
	}
	root.class = "Amalthea"
	r.audit(root, inputerr.Key{})
	r.model.children = append(r.model.children, root.children...)
	r.index.add(root, nil)
	return nil
}

// note records that an assumption applies to the thing of that name.
func (r *reader) note(assumption, name string) { r.add(note{assumption, false}, name) }

// leaveOut records that the verdict does not cover something of that name.
func (r *reader) leaveOut(what, name string) { r.add(note{what, true}, name) }

func (r *reader) add(n note, name string) {
	if key := (noted{n, name}); !r.noted[key] {
		r.noted[key], r.notes[n] = true, append(r.notes[n], name)
	}
}

// flush lists the notes so far.
func (r *reader) flush() {
	for _, n := range slices.SortedFunc(maps.Keys(r.notes), func(a, b note) int { return cmp.Compare(a.text, b.text) }) {
		if n.leftOut {
			r.LeaveUnchecked("%s %s", n.text, inputerr.Quote(r.notes[n]))
		} else {
			r.Assume("%s: %s", n.text, inputerr.Quote(r.notes[n]))
		}
	}
	clear(r.notes)
}

// step counts work at some depth of nesting, and reports whether the reading may
// go on.
func (r *reader) step(at *element, work, depth int) bool {
	if r.steps > maxSteps {
		return false
	}
	if r.steps += work; depth > textfile.MaxNesting {
		r.steps = maxSteps + 1
		r.Problems.Add(at.place, inputerr.Key{}, "calls or event chains are %v", textfile.ErrNesting)
	} else if r.steps > maxSteps {
		r.Problems.Add(at.place, inputerr.Key{}, "calls and event chains unfold past the limit of %d items", maxSteps)
	}
	return r.steps <= maxSteps
}

// time reads an element such as <recurrence value="2" unit="ms"/>. A missing
// element is zero.
func (r *reader) time(e *element, key inputerr.Key) system.Time {
	value := cmp.Or(e.attr("value"), "0")
	if value == "0" {
		return 0
	}
	t, err := system.ParseTime(value+" "+strings.TrimPrefix(e.attr("unit"), "_undefined_"), "")
	if err != nil {
		r.Problems.Add(e.place, key, "%s: %v", e.tag, err)
	}
	return t
}
