package rawjson

import "slices"

// A Format is a kind of JSON document that another tool writes.
type Format struct {
	Name, Advice string
	// keys are at the top of such a document, and of no system file.
	keys []string
}

// TrustMotion is the format that package adas reads.
var TrustMotion = &Format{"an instance of the TrustMotion benchmark", "read it with package load", []string{"metadata", "platform"}}

var formats = []*Format{
	TrustMotion,
	{"a LetSynchronise system", `write its tasks and event chains as a system file, with "communication": "let"`, []string{"EntityStore"}},
	{"a LetSynchronise system", `write its tasks and event chains as a system file, with "communication": "let"`, []string{"TaskStore"}},
}

// A ForeignError reports a document of another format, and holds it for a reader
// that knows that format.
type ForeignError struct {
	Format *Format
	Value  Value
}

func (e *ForeignError) Error() string {
	return "this is " + e.Format.Name + ", not a system file: " + e.Format.Advice
}

// Foreign returns a [*ForeignError] if v is a document of a known format.
func Foreign(v Value) error {
	for _, f := range formats {
		if !slices.ContainsFunc(f.keys, func(key string) bool { return v.Member(key) == Value{} }) {
			return &ForeignError{f, v}
		}
	}
	return nil
}
