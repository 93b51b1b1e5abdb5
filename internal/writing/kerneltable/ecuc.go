package kerneltable

import (
	"bufio"
	"fmt"
	"strings"
)

// An ecuc writes AUTOSAR's ECU configuration values: modules of nested containers, each
// of which names its definition. It gets only identifiers and numbers, and comments that
// went through quote, so it escapes nothing.
type ecuc struct {
	*bufio.Writer
	depth      int
	definition string // the path of the one that is being filled
}

// A value is a parameter of a container, or with the kind REFERENCE a path to another.
type value struct{ kind, name, text string }

func integer[T int | int64](name string, n T) value { return value{"INTEGER", name, fmt.Sprint(n)} }
func boolean(name string, b bool) value             { return value{"BOOLEAN", name, fmt.Sprint(b)} }
func enumeration(name, text string) value           { return value{"ENUMERATION", name, text} }
func reference(name, id string) value               { return value{"REFERENCE", name, "/jld/Os/" + id} }

func (e *ecuc) line(format string, args ...any) {
	e.WriteString(strings.Repeat(" ", e.depth))
	fmt.Fprintf(e, format+"\n", args...)
}

func (e *ecuc) element(tag string, fill func()) {
	e.line("<%s>", tag)
	e.depth++
	fill()
	e.depth--
	e.line("</%s>", tag)
}

func (e *ecuc) module(name string, containers func()) {
	e.definition = "/AUTOSAR/EcucDefs/" + name
	e.element("ECUC-MODULE-CONFIGURATION-VALUES", func() {
		e.line("<SHORT-NAME>%s</SHORT-NAME>", name)
		e.line(`<DEFINITION-REF DEST="ECUC-MODULE-DEF">%s</DEFINITION-REF>`, e.definition)
		e.line("<IMPLEMENTATION-CONFIG-VARIANT>VARIANT-PRE-COMPILE</IMPLEMENTATION-CONFIG-VARIANT>")
		e.element("CONTAINERS", containers)
	})
}

// container writes one container. children may be nil.
func (e *ecuc) container(definition, name string, children func(), values ...value) {
	defer func(outer string) { e.definition = outer }(e.definition)
	e.definition += "/" + definition
	kind := "ECUC-PARAM-CONF-CONTAINER-DEF"
	if definition == "OsAlarmAction" {
		kind = "ECUC-CHOICE-CONTAINER-DEF"
	}
	e.element("ECUC-CONTAINER-VALUE", func() {
		e.line("<SHORT-NAME>%s</SHORT-NAME>", name)
		e.line(`<DEFINITION-REF DEST="%s">%s</DEFINITION-REF>`, kind, e.definition)
		groups := map[bool][]value{}
		for _, v := range values {
			groups[v.kind == "REFERENCE"] = append(groups[v.kind == "REFERENCE"], v)
		}
		e.values("PARAMETER-VALUES", groups[false])
		e.values("REFERENCE-VALUES", groups[true])
		if children != nil {
			e.element("SUB-CONTAINERS", children)
		}
	})
}

func (e *ecuc) values(tag string, values []value) {
	if len(values) == 0 {
		return
	}
	e.element(tag, func() {
		for _, v := range values {
			tag, kind, content := "ECUC-NUMERICAL-PARAM-VALUE", v.kind+"-PARAM", "<VALUE>%s</VALUE>"
			switch v.kind {
			case "ENUMERATION":
				tag = "ECUC-TEXTUAL-PARAM-VALUE"
			case "REFERENCE":
				tag, kind, content = "ECUC-REFERENCE-VALUE", v.kind, `<VALUE-REF DEST="ECUC-CONTAINER-VALUE">%s</VALUE-REF>`
			}
			e.element(tag, func() {
				e.line(`<DEFINITION-REF DEST="ECUC-%s-DEF">%s/%s</DEFINITION-REF>`, kind, e.definition, v.name)
				e.line(content, v.text)
			})
		}
	})
}
