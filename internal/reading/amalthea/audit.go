package amalthea

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// A feature is one entry of the rules, taken apart.
type feature struct {
	*rule
	child, many bool
	implied     string
	values      []string
}

// features holds the rules by class and by the name of the feature.
var features = sync.OnceValue(func() map[string]map[string]feature {
	classes := map[string]map[string]feature{}
	for i := range rules {
		for class := range strings.FieldsSeq(rules[i].classes) {
			if classes[class] == nil {
				classes[class] = map[string]feature{}
			}
			for name := range strings.FieldsSeq(rules[i].features) {
				f := feature{rule: &rules[i]}
				if name, f.implied, f.child = strings.Cut(name, "="); f.child {
					name, f.many = strings.CutSuffix(name, "*")
				}
				name, values, closed := strings.Cut(name, ":")
				if closed {
					f.values = strings.Split(values, "|")
				}
				classes[class][name] = f
			}
		}
	}
	return classes
})

func featureOf(class, name string) feature {
	if f, ok := features()[class][name]; ok {
		return f
	}
	return features()["*"][name]
}

// refusal returns why the class of e is refused as a whole, or "".
func refusal(e *element) string {
	if f := featureOf(e.class, "*"); f.rule != nil && f.fate == refused {
		return f.why
	}
	return ""
}

// audit holds e and all below it against the rules, and gives each element its
// class. A problem inside a task has that task's key, so it goes when the task does.
func (r *reader) audit(e *element, key inputerr.Key) {
	known := features()[e.class]
	if known == nil || e.class == "*" {
		r.unknown(e, key, "<%.100s> has %s", e.tag, describeClass(e.class))
		return
	} else if _, whole := known["*"]; whole && len(known) == 1 {
		return
	} else if e.is("Task") || e.is("ISR") {
		key = inputerr.Task(0, e.name()).Field("")
	}
	if e.hasText {
		r.unknown(e, key, "<%.100s> holds text", e.tag)
	}
	for _, a := range e.attrs {
		switch f := featureOf(e.class, a.name); {
		case f.rule == nil || f.child && f.fate != inert:
			r.unknown(e, key, "%s has the attribute %.100q", e.class, a.name)
		case f.values != nil && a.value != "_undefined_" && !slices.Contains(f.values, a.value):
			r.Problems.Add(e.place, key, "%s of %s is %.100q: use one of %s", a.name, e.class, a.value, inputerr.Quote(f.values))
		}
	}
	for i, child := range e.children {
		f := featureOf(e.class, child.tag)
		switch {
		case f.rule == nil || !f.child && (child.attr("href") == "" || f.values != nil):
			r.unknown(child, key, "%s has the element <%.100s>", e.class, child.tag)
		case !f.child || f.fate == inert:
		case f.fate == listed:
			r.note(f.why, cmp.Or(child.name(), child.tag))
		case child.tag == "customProperties":
			r.listProperty(child, e, key)
		case !f.many && e.first(child.tag) != e.children[i]:
			r.Problems.Add(child.place, key, "%s has more than one <%s>: keep one", e.class, child.tag)
		default:
			child.class = cmp.Or(child.class, f.implied)
			r.audit(child, key)
		}
		if r.Problems.Full() {
			return
		}
	}
}

func describeClass(class string) string {
	if class == "" {
		return "no xsi:type"
	}
	return fmt.Sprintf("the type %.100q", class)
}

func (r *reader) unknown(e *element, key inputerr.Key, format string, args ...any) {
	r.Problems.Add(e.place, key, "%s, whose effect on timing is not known: correct it, or if it has none, take it out of a copy of the model", fmt.Sprintf(format, args...))
}
