package kerneltable

import (
	"encoding/xml"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"text/scanner"

	"github.com/jldsynth/jldsynth/system"
)

// These readers share nothing with the writers. They panic on what they do not expect.

// A node is an object or an attribute of OIL, or a container or a value of ARXML.
type node struct {
	kind, value string // The value of an object is its name.
	comment     string // the one before it
	children    []*node
}

// all returns the nodes at the end of a path of kinds, such as "ACTION/TASK".
func (n *node) all(kinds string) (found []*node) {
	kind, rest, deeper := strings.Cut(kinds, "/")
	for _, c := range n.children {
		if c.kind == kind && deeper {
			found = append(found, c.all(rest)...)
		} else if c.kind == kind {
			found = append(found, c)
		}
	}
	return found
}

func (n *node) text(kinds string) string {
	found := n.all(kinds)
	if len(found) != 1 {
		panic(fmt.Sprintf("%s %s has %d of %s", n.kind, n.value, len(found), kinds))
	}
	return found[0].value
}

func (n *node) number(kinds string) int64 {
	return int64(must(strconv.ParseUint(n.text(kinds), 10, 32)))
}

// readOIL returns the CPU of a file, and the length of a tick.
func readOIL(text string) (*node, system.Time) {
	var s scanner.Scanner
	s.Init(strings.NewReader(text))
	s.Mode = scanner.ScanIdents | scanner.ScanInts | scanner.ScanStrings | scanner.ScanComments
	s.Error = func(_ *scanner.Scanner, problem string) { panic(problem) }
	var block func(end rune) []*node
	block = func(end rune) (nodes []*node) {
		for token := s.Scan(); token != end; token = s.Scan() {
			n := &node{}
			for ; token == scanner.Comment; token = s.Scan() {
				n.comment = s.TokenText()
			}
			if n.kind = s.TokenText(); s.Scan() == '=' {
				s.Scan()
			}
			n.value = s.TokenText()
			next := s.Scan()
			if next == '{' {
				n.children, next = block('}'), s.Scan()
			}
			if token != scanner.Ident || next != ';' {
				panic(fmt.Sprint("bad OIL at ", s.Position))
			}
			nodes = append(nodes, n)
		}
		return nodes
	}
	file := &node{children: block(scanner.EOF)}
	tick := regexp.MustCompile(`(?m)^ \* One tick is (\d+) ns`).FindStringSubmatch(file.all("OIL_VERSION")[0].comment)[1]
	return file.all("CPU")[0], must(system.ParseTime(tick, "ns"))
}

// asOIL gives the OIL for each path of definitions below the module Os.
var asOIL = map[string]string{
	"OsOS": "OS", "OsOS/OsNumberOfCores": "NUMBER_OF_CORES", "OsAppMode": "APPMODE",

	"OsTask": "TASK", "OsTask/OsTaskPriority": "PRIORITY", "OsTask/OsTaskSchedule": "SCHEDULE", "OsTask/OsTaskActivation": "ACTIVATION",

	"OsCounter": "COUNTER", "OsCounter/OsCounterMaxAllowedValue": "MAXALLOWEDVALUE",

	"OsAlarm": "ALARM", "OsAlarm/OsAlarmCounterRef": "COUNTER", "OsAlarm/OsAlarmAction/OsAlarmActivateTask": "ACTION",
	"OsAlarm/OsAlarmAction/OsAlarmActivateTask/OsAlarmActivateTaskRef": "TASK", "OsAlarm/OsAlarmAutostart": "AUTOSTART",
	"OsAlarm/OsAlarmAutostart/OsAlarmAlarmTime": "ALARMTIME", "OsAlarm/OsAlarmAutostart/OsAlarmCycleTime": "CYCLETIME",

	"OsScheduleTable": "SCHEDULETABLE", "OsScheduleTable/OsScheduleTableCounterRef": "COUNTER",
	"OsScheduleTable/OsScheduleTableDuration": "LENGTH", "OsScheduleTable/OsScheduleTableRepeating": "PERIODIC",
	"OsScheduleTable/OsScheduleTableAutostart": "AUTOSTART", "OsScheduleTable/OsScheduleTableAutostart/OsScheduleTableStartValue": "OFFSET",

	expiry: "EXPIRY_POINT", expiry + "/OsScheduleTblExpPointOffset": "OFFSET", expiry + "/OsScheduleTableTaskActivation": "ACTION",
	expiry + "/OsScheduleTableTaskActivation/OsScheduleTableActivateTaskRef": "TASK",

	"OsApplication": "APPLICATION", "OsApplication/OsApplicationCoreRef": "CORE", "OsApplication/OsAppCounterRef": "COUNTER",
	"OsApplication/OsAppTaskRef": "TASK", "OsApplication/OsAppAlarmRef": "ALARM", "OsApplication/OsAppScheduleTableRef": "SCHEDULETABLE",
}

const expiry = "OsScheduleTable/OsScheduleTableExpiryPoint"

type element struct {
	XMLName  xml.Name
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

func (e *element) field(tag string) string {
	for _, c := range e.Children {
		if c.XMLName.Local == tag {
			return c.Text
		}
	}
	return ""
}

// walk visits e and all below it, each with its path of short names.
func (e *element) walk(at string, visit func(e *element, at string)) {
	if name := e.field("SHORT-NAME"); name != "" {
		at += "/" + name
	}
	visit(e, at)
	for i := range e.Children {
		e.Children[i].walk(at, visit)
	}
}

var arxmlTask = regexp.MustCompile(`(<!-- task .*-->)\s*<ECUC-CONTAINER-VALUE>\s*<SHORT-NAME>(\w+)<`)

// readARXML is readOIL for ARXML. It also follows every reference.
func readARXML(text string) (cpu *node, tick system.Time) {
	var root element
	must(0, xml.Unmarshal([]byte(text), &root))
	targets, comments := map[string]string{}, map[string]string{}
	root.walk("", func(e *element, at string) {
		if name := e.field("SHORT-NAME"); name != "" && targets[at] != "" {
			panic("two of " + at)
		} else if name != "" {
			targets[at] = name
		} else if path.Base(e.field("DEFINITION-REF")) == "EcucCoreId" {
			targets[at] = e.field("VALUE")
		}
	})
	for _, match := range arxmlTask.FindAllStringSubmatch(text, -1) {
		comments[match[2]] = match[1]
	}
	latest := map[string]*node{".": {}} // by definition
	root.walk("", func(e *element, _ string) {
		definition, inOS := strings.CutPrefix(e.field("DEFINITION-REF"), "/AUTOSAR/EcucDefs/Os/")
		value := e.field("SHORT-NAME") + strings.ToUpper(e.field("VALUE")) + targets[e.field("VALUE-REF")]
		if inOS && value == "" {
			panic("dangling " + e.field("VALUE-REF"))
		} else if definition == "OsCounter/OsSecondsPerTick" {
			tick = must(system.ParseTime(value, "s"))
		}
		if parent := latest[path.Dir(definition)]; inOS && asOIL[definition] == "" {
			latest[definition] = parent
		} else if inOS {
			latest[definition] = &node{kind: asOIL[definition], value: value, comment: comments[value]}
			parent.children = append(parent.children, latest[definition])
		}
	})
	return latest["."], tick
}
