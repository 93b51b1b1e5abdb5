package sheet

import (
	"path/filepath"
	"regexp"
	"strings"
)

// kindOf returns the layout whose stem comes last in the name of a file or a sheet, or
// nil. family is the name with a "*" for that stem.
func kindOf(name string) (kind *layout, family string) {
	name, last := strings.ToLower(strings.TrimSpace(name)), -1
	for _, l := range layouts {
		if at := strings.LastIndex(name, l.stem); at > last {
			kind, family, last = l, name[:at]+"*"+name[at+len(l.stem):], at
		}
	}
	return kind, family
}

func stemOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// Plain is the [Family] of tasks.csv and chains.csv.
const Plain = "*"

// Family returns what the names of one system's tables have in common: "timing - *" for
// "Timing - tasks.csv". It is empty for a name that tells of no table.
func Family(path string) string {
	_, family := kindOf(stemOf(path))
	return family
}

// NamesTasks reports whether path has the name of a table of tasks.
func NamesTasks(path string) bool {
	kind, _ := kindOf(stemOf(path))
	return kind == taskLayout
}

// NamesInterrupts reports whether a file or a sheet is named for interrupts.
func NamesInterrupts(name string) bool { return interruptsName.MatchString(name) }

// layoutsOf returns the layouts that a table of this name may have, the likeliest first.
func layoutsOf(name string) []*layout {
	switch kind, family := kindOf(name); {
	case kind == nil:
		return layouts
	case family == Plain:
		return []*layout{kind}
	default:
		return append([]*layout{kind}, layouts...)
	}
}

// MayHoldChains reports whether a file is a table of chains, by its name or by the header
// in its first bytes.
func MayHoldChains(path string, head []byte) bool {
	t, _ := findTable(path, head, layouts)
	first, _, _ := strings.Cut(strings.TrimSpace(string(head)), "\n")
	return mayHoldChains(stemOf(path), first, t)
}

var (
	interruptsName = regexp.MustCompile(`(?i)(^|\PL)(isr|irq|interrupt)s?($|\PL)`)
	chainsName     = regexp.MustCompile(`(?i)chain|budget|latenc|e2e|end.to.end|constraint`)
	chainsTitle    = regexp.MustCompile(`(?i)chain|latenc|e2e|end.to.end|data.age|reaction`)
)

// mayHoldChains takes a name, the first row under it, and the table that was found there, or nil.
func mayHoldChains(name, first string, t *table) bool {
	if t != nil && t.layout == chainLayout && (t.has("tasks") || t.has("budget")) {
		return true
	} else if t != nil && t.complete() {
		return false
	}
	return chainsName.MatchString(name) || strings.ContainsAny(first, ",;\t|") && chainsTitle.MatchString(first)
}
