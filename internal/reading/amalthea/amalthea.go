// Package amalthea imports and exports the AMALTHEA models of Eclipse APP4MC.
//
// Start with [Read]. It takes each task's period and deadline (tasks.go), its
// core (hardware.go) and its WCET (graph.go), turns event chains into chains of
// tasks (chains.go, events.go), and sequencing constraints into JLDs
// (constraints.go). [Write] goes the other way.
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
	// model has the parts of all files as its children.
	model *element
	index index
	hardware
	// processes holds the element of each task, and taskOf the reverse. named
	// still finds it once the user has left out other tasks.
	processes []*element
	named     map[string]*element
	taskOf    map[*element]int
	// points holds where in the jobs each event happens.
	points map[trigger][]*point
	steps  int
	// notes holds, for each assumption, the names that it applies to.
	notes map[string][]string
	noted map[[2]string]bool
}

// Read imports the files of one model.
func Read(files []reading.File) (*reading.Draft, error) {
	r := &reader{
		Draft: reading.NewDraft(), model: &element{}, index: index{}, taskOf: map[*element]int{}, named: map[string]*element{},
		points: map[trigger][]*point{}, notes: map[string][]string{}, noted: map[[2]string]bool{},
	}
	if err := checkSize(files); err != nil {
		return nil, err
	}
	for _, f := range files {
		r.Problems.Merge(r.open(f), inputerr.Place{})
	}
	if err := r.Problems.Err(); err != nil {
		return nil, err
	}
	r.readProperties()
	r.readHardware()
	if r.readTasks(inputerr.Place{File: files[0].Path}) {
		r.readChains()
		r.readConstraints()
		r.listMovedRunnables()
	}
	r.listPlatform()
	for _, text := range slices.Sorted(maps.Keys(r.notes)) {
		r.Assume("%s: %s", text, inputerr.Quote(r.notes[text]))
	}
	r.Move = r.move
	return r.Draft, nil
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
	r.model.children = append(r.model.children, root.children...)
	r.index.add(root, nil)
	return nil
}

// readProperties takes back what Write keeps in custom properties.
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
			r.Unit = cmp.Or(system.Unit(value), r.Unit)
		case strings.HasPrefix(key, "jld.assumption."):
			r.Assume("%s", value)
		}
	}
}

// note records that an assumption applies to the thing of that name.
func (r *reader) note(assumption, name string) {
	if key := [2]string{assumption, name}; !r.noted[key] {
		r.noted[key], r.notes[assumption] = true, append(r.notes[assumption], name)
	}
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
