package system

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/timetext"
)

// An object is one JSON object of a system file. Its methods return a field as
// some type. When the field is missing or null they return the zero value, and
// when it is malformed they also record a problem.
type object struct {
	*decoder
	self    rawjson.Value
	subject inputerr.Subject
	fields  []string
	values  []rawjson.Value
}

func (d *decoder) place(v rawjson.Value) inputerr.Place {
	return inputerr.Place{File: d.file, Line: v.Line()}
}

// object sorts the members of v into fields, the first of which may be the name
// that subject takes.
func (d *decoder) object(v rawjson.Value, fields []string, subject func(name string) inputerr.Subject) object {
	o := object{decoder: d, self: v, fields: fields, values: make([]rawjson.Value, len(fields))}
	if v.Kind() != rawjson.Object {
		o.subject = subject("")
		o.failAt(v, "", "expected an object with fields such as %s, found %s", inputerr.Quote(fields[:5]), v.Kind())
		return o
	}
	stray := false
	for key, value := range v.Members() {
		if i := slices.Index(fields, key); i >= 0 && o.values[i] == (rawjson.Value{}) {
			o.values[i] = value
		} else {
			stray = true
		}
	}
	o.subject = subject(o.values[0].Text())
	if stray {
		o.reportStrays()
	}
	return o
}

func (o object) get(field string) rawjson.Value { return o.values[slices.Index(o.fields, field)] }

func (o object) fail(field, format string, args ...any) {
	o.failAt(o.get(field), field, format, args...)
}

func (o object) failAt(v rawjson.Value, field, format string, args ...any) {
	if v == (rawjson.Value{}) {
		v = o.self
	}
	o.problems.Add(o.place(v), o.subject.Field(field), format, args...)
}

func (o object) text(field string) string { return o.textOf(field, o.get(field)) }

// textOf takes a number as text too, since cores and tasks are often numbered.
func (o object) textOf(field string, v rawjson.Value) string {
	if kind := v.Kind(); kind != rawjson.String && kind != rawjson.Number && kind != rawjson.Null {
		o.failAt(v, field, "%s: expected a string or a number, found %s", field, kind)
	}
	return v.Text()
}

// choice returns the one of choices that the field holds, in any case.
func (o object) choice(field string, choices ...string) string {
	text := strings.ToLower(o.text(field))
	if text == "" || slices.Contains(choices, text) {
		return text
	}
	i, err := inputerr.NewNames(field, choices...).Find(microSigns.Replace(text))
	if err != nil {
		o.fail(field, "%v", err)
		return ""
	}
	return choices[i]
}

// index returns the place of the field's choice among names, or 0 if it has none.
func (o object) index(field string, names []string) int {
	return max(slices.Index(names, o.choice(field, names...)), 0)
}

// truthValues are for YAML, which gives every scalar as text.
var truthValues = map[string]bool{"true": true, "yes": true, "false": false, "no": false}

func (o object) boolean(field string, absent bool) bool {
	v := o.get(field)
	word, isWord := truthValues[strings.ToLower(v.Text())]
	switch {
	case v.Kind() == rawjson.Null:
	case v.Kind() == rawjson.Boolean, isWord:
		return v.True() || word
	case v.Kind() == rawjson.String:
		o.fail(field, "%s: expected true or false, found %.40q", field, v.Text())
	default:
		o.fail(field, "%s: expected true or false, found %s", field, v.Kind())
	}
	return absent
}

func (o object) number(field string) *float64 {
	text := o.text(field)
	if text == "" {
		return nil
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		o.fail(field, "%s: %.40q is not a number", field, text)
	}
	return &x
}

var microSigns = strings.NewReplacer("\u00b5", "u", "\u03bc", "u")

func (o object) list(field string) iter.Seq[rawjson.Value] {
	return func(yield func(rawjson.Value) bool) {
		v := o.get(field)
		if kind := v.Kind(); kind != rawjson.List && kind != rawjson.Null {
			o.fail(field, "%s: expected a list, found %s", field, kind)
			return
		}
		for item := range v.Items() {
			if o.problems.Full() || !yield(item) {
				return
			}
		}
	}
}

func (o object) integer(field string) int64 {
	text := o.text(field)
	n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(text), ".0"), 10, 64)
	if err != nil && text != "" {
		o.fail(field, "%s: %.40q is not a whole number that fits in 64 bits", field, text)
	}
	return n
}

func (o object) time(field string) Time {
	text := strings.TrimSpace(o.text(field))
	if text == "" && o.get(field).Kind() != rawjson.String {
		return 0
	}
	t, err := ParseTime(text, o.Unit)
	if err != nil && timetext.Computed(text) {
		var ns int64
		ns, _, err = timetext.Round(text, string(o.Unit), field)
		t = Time(ns)
		o.rounded.Add(o.subject, field, t)
	}
	if err != nil {
		o.fail(field, "%s: %v", field, err)
	} else if t != 0 {
		bare := text[len(text)-1] <= '9'
		o.bare, o.suffixed = o.bare || bare, o.suffixed || !bare
	}
	return t
}

// optionalTime refuses a zero in the file, which in memory stands for none.
func (o object) optionalTime(field, without string) Time {
	before := len(o.problems.Problems)
	t := o.time(field)
	if t == 0 && o.get(field).Kind() != rawjson.Null && len(o.problems.Problems) == before {
		o.fail(field, "%s is zero: give a positive time, or leave it out to %s", field, without)
	}
	return t
}

// task returns the index of the task that v names, or -1.
func (o object) task(field string, v rawjson.Value) int {
	if v.Text() == "" {
		o.failAt(v, field, "%s: expected the name of a task", field)
		return -1
	}
	i, err := o.names.Find(v.Text())
	if err != nil {
		o.failAt(v, field, "%v", err)
		return -1
	}
	return i
}
