package adas

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/system"
)

// An object is one JSON object of an instance. Its methods record a problem with a
// field that is missing or malformed, and return the zero value for it. Where they
// take a gap, that is the field's name in a system, by which a flag settles it.
type object struct {
	*reader
	self    rawjson.Value
	subject inputerr.Subject
}

func (r *reader) place(v rawjson.Value) inputerr.Place {
	return inputerr.Place{File: r.file, Line: v.Line()}
}

// object refuses the members of v that are not among fields, or are there twice.
func (r *reader) object(v rawjson.Value, subject inputerr.Subject, fields ...string) object {
	if v.Kind() != rawjson.Object {
		if v != (rawjson.Value{}) {
			r.Problems.Add(r.place(v), subject.Field(""), "expected an object with the fields %s, found %s", inputerr.Quote(fields), v.Kind())
		}
		return object{reader: r, subject: subject}
	}
	seen := make([]bool, len(fields))
	for key, value := range v.Members() {
		switch i := slices.Index(fields, key); {
		case r.Problems.Full():
		case i < 0:
			r.Problems.Add(r.place(value), subject.Field(""), "unknown field %.100q: the TrustMotion format has %s here", key, inputerr.Quote(fields))
		case seen[i]:
			r.Problems.Add(r.place(value), subject.Field(""), "duplicate field %q: keep one", key)
		default:
			seen[i] = true
		}
	}
	return object{r, v, subject}
}

func (o object) fail(field, gap, format string, args ...any) {
	at := o.self.Member(field)
	if at == (rawjson.Value{}) {
		at = o.self
	}
	o.Problems.Add(o.place(at), o.subject.Field(gap), format, args...)
}

func (o object) has(field string) bool { return o.self.Member(field).Kind() != rawjson.Null }

func (o object) get(field, gap string, kind rawjson.Kind) rawjson.Value {
	switch v := o.self.Member(field); {
	case v.Kind() == kind:
		return v
	case o.self == rawjson.Value{}: // The object itself has been reported.
	case v == rawjson.Value{}:
		o.fail(field, gap, "the field %q is missing", field)
	default:
		o.fail(field, gap, "%s: expected %s, found %s", field, kind, v.Kind())
	}
	return rawjson.Value{}
}

func (o object) text(field string) string { return o.get(field, field, rawjson.String).Text() }

func (o object) choice(field string, choices ...string) string {
	v := o.get(field, field, rawjson.String)
	if v.Kind() == rawjson.String && !slices.Contains(choices, v.Text()) {
		o.fail(field, field, "unknown %s %.40q: expected %s", field, v.Text(), inputerr.Quote(choices))
	}
	return v.Text()
}

func (o object) id(field string) uint64 {
	text := o.get(field, "core", rawjson.Number).Text()
	id, err := strconv.ParseUint(strings.TrimSuffix(text, ".0"), 10, 64)
	if err != nil && text != "" {
		o.fail(field, "core", "%s: %.40s is not a whole number from 0 up", field, text)
	}
	return id
}

func (o object) time(field, gap string) system.Time {
	text := o.get(field, gap, rawjson.Number).Text()
	t, err := system.ParseTime(text, o.Unit)
	if err != nil && text != "" {
		o.fail(field, gap, "%s: %v", field, err)
	}
	return t
}

// positiveTime refuses a zero, which in memory stands for none.
func (o object) positiveTime(field string) system.Time {
	before := len(o.Problems.Problems)
	t := o.time(field, field)
	if t == 0 && o.has(field) && len(o.Problems.Problems) == before {
		o.fail(field, field, "%s is zero: give a positive time", field)
	}
	return t
}

func (o object) child(field string, fields ...string) object {
	return o.object(o.get(field, "core", rawjson.Object), o.subject, fields...)
}

func (o object) list(field string, most int) iter.Seq[rawjson.Value] {
	return func(yield func(rawjson.Value) bool) {
		n := 0
		for item := range o.get(field, field, rawjson.List).Items() {
			if n++; n > most {
				o.fail(field, field, "more %s than the limit of %d", field, most)
			}
			if n > most || o.Problems.Full() || !yield(item) {
				return
			}
		}
	}
}
