package inputerr

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// suggestionEffort bounds the letters that one Names compares in all, so that a
// file full of unknown names is still refused quickly.
const suggestionEffort = 20_000_000

// Names finds names in a list, and says what a misspelt one may have meant.
type Names struct {
	kind   string
	names  []string
	index  map[string]int
	effort int
}

// NewNames indexes names of one kind, such as "task".
func NewNames(kind string, names ...string) *Names {
	n := &Names{kind: kind, names: names, index: make(map[string]int, len(names))}
	for i, name := range names {
		n.index[canonical(name)] = i
	}
	for i, name := range names {
		n.index[name] = i
	}
	return n
}

// NamesOf indexes the names of items.
func NamesOf[T any](kind string, items []T, name func(T) string) *Names {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return NewNames(kind, names...)
}

// canonical hides the differences that a person cannot see: spaces at the ends,
// and whether an accent is stored with its letter or after it.
func canonical(name string) string { return norm.NFC.String(strings.TrimSpace(name)) }

// Index returns the position of name.
func (n *Names) Index(name string) (int, bool) {
	i, ok := n.index[name]
	if !ok {
		i, ok = n.index[canonical(name)]
	}
	return i, ok
}

// Find is like Index, with an error that suggests the closest name or, when
// there are only a few, lists them.
func (n *Names) Find(name string) (int, error) {
	if i, ok := n.Index(name); ok {
		return i, nil
	}
	hint := ""
	if closest := n.Closest(name); closest != "" {
		hint = fmt.Sprintf(": did you mean %q?", closest)
	} else if len(n.names) > 0 && len(n.names) <= 12 {
		hint = ": expected one of " + Quote(n.names)
	}
	return 0, fmt.Errorf("unknown %s %.100q%s", n.kind, name, hint)
}

// Closest returns the name that is a likely typing slip away from name, or "".
func (n *Names) Closest(name string) string {
	name = strings.ToLower(name)
	best, least := "", min(len(name)/3, 3)+1
	for _, candidate := range n.names {
		if n.effort += (len(name) + 8) * (len(candidate) + 8); n.effort > suggestionEffort {
			break
		}
		if d := distance(name, strings.ToLower(candidate)); d < least {
			best, least = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps of neighbouring
// bytes that turn a into b.
func distance(a, b string) int {
	before, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		before, previous, row = previous, row, before
		row[0] = i + 1
		for j := range len(b) {
			change := previous[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Quote lists names for a message, and shortens a long list.
func Quote(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.100q", name))
	}
	text := strings.Join(quoted, ", ")
	if len(names) > most {
		text += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return text
}

// Percent shows a load in a message. One that is over 1 never reads 100%.
func Percent(load float64) string {
	percent := math.Round(load*1e4) / 100
	if load > 1 {
		percent = max(percent, 100.01)
	}
	return strconv.FormatFloat(percent, 'f', -1, 64) + "%"
}
