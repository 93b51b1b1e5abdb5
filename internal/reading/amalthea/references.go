package amalthea

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// An index finds the elements of all the model's files by their identifiers. It
// holds nil for a name that several elements share.
type index map[string]*element

// add indexes e and all below it, by xmi:id and by the identifier that the
// format derives from a name, "name?type=Class", which files may leave out.
func (x index) add(e, parent *element) {
	if name := e.name(); name != "" && e.class != "" {
		if e.is("HwFeature") || e.is("HwConnection") {
			name = parent.name() + "/" + name
		} else if space := e.id("namespace"); space != "" {
			name = plainName(space) + "/" + name
		}
		id := name + "?type=" + e.class
		if _, taken := x[id]; taken {
			x[id] = nil
		} else {
			x[id] = e
		}
	}
	if id := e.xmiID; id != "" {
		if other, taken := x[identifier(id)]; !taken || other != nil && other.xmiID == "" {
			x[identifier(id)] = e
		} else if other != e {
			x[identifier(id)] = nil
		}
	}
	for _, child := range e.children {
		x.add(child, e)
	}
}

// identifier returns a reference without its file, such as "amlt:/#", and
// without its URL encoding.
func identifier(reference string) string {
	reference = reference[strings.LastIndex(reference, "#")+1:]
	if plain, err := url.QueryUnescape(reference); err == nil {
		return plain
	}
	return reference
}

// plainName returns an identifier without its class.
func plainName(id string) string {
	if at := strings.LastIndex(id, "?type="); at >= 0 {
		return id[:at]
	}
	return id
}

// ids returns the identifiers that a feature of e refers to. Within a file they
// are a list in an attribute, and across files they are child elements.
func (e *element) ids(feature string) []string {
	var ids []string
	for _, reference := range strings.Fields(e.attr(feature)) {
		// A reference to another file may have its class before it, as "am:Task".
		if !strings.HasPrefix(reference, "am:") {
			ids = append(ids, identifier(reference))
		}
	}
	for child := range e.all(feature) {
		if href := child.attr("href"); href != "" {
			ids = append(ids, identifier(href))
		}
	}
	return ids
}

// reference returns the first of ids as an attribute would hold it.
func (e *element) reference(feature string) string { return url.QueryEscape(e.id(feature)) }

// id returns the first of ids, or "".
func (e *element) id(feature string) string { return cmp.Or(e.ids(feature)...) }

// follow returns the elements that a feature of e refers to. A reference that
// leads nowhere is a problem with key.
func (r *reader) follow(e *element, feature string, key inputerr.Key) []*element {
	var targets []*element
	for _, id := range e.ids(feature) {
		switch target, known := r.index[id]; {
		case target != nil:
			targets = append(targets, target)
		case known:
			r.Problems.Add(e.place, key, "%s %.100q is defined more than once: pass only the files of one model", feature, id)
		default:
			r.Problems.Add(e.place, key, "%s %.100q is not defined: if the model has several files, pass their folder", feature, id)
		}
	}
	return targets
}

// followOne is follow for a feature that has at most one target.
func (r *reader) followOne(e *element, feature string, key inputerr.Key) *element {
	return cmp.Or(r.follow(e, feature, key)...)
}

// lookup is followOne for a target that the reading can do without.
func (r *reader) lookup(e *element, feature string) *element { return r.index[e.id(feature)] }

// target is lookup for data and the like, which serve even when they are not
// defined: equal references then get the same stand-in.
func (r *reader) target(e *element, feature string) *element {
	id := e.id(feature)
	if found := r.index[id]; found != nil || id == "" {
		return found
	} else if r.standIns[id] == nil {
		r.standIns[id] = &element{attrs: []attribute{{"name", plainName(id)}}}
	}
	return r.standIns[id]
}

func names(elements []*element) []string {
	list := make([]string, len(elements))
	for i, e := range elements {
		list[i] = e.name()
	}
	return list
}
