package reading

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Cores finds the names of cores that differ only in spelling: in case, accents,
// spaces, punctuation, the form of a number, or the word "core" before it. The zero value
// is empty.
type Cores struct{ byKey map[string][]string }

// Add records a name.
func (c *Cores) Add(name string) {
	if c.byKey == nil {
		c.byKey = map[string][]string{}
	}
	for _, key := range coreKeys(name) {
		if !slices.Contains(c.byKey[key], name) {
			c.byKey[key] = append(c.byKey[key], name)
		}
	}
}

// Like returns the recorded names that name is a spelling of. If name itself is
// recorded, it is the only one.
func (c *Cores) Like(name string) (names []string) {
	for _, key := range coreKeys(name) {
		names = append(names, c.byKey[key]...)
	}
	if slices.Contains(names, name) {
		return []string{name}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

var (
	// 0x1f, 1e1 and 1.00, where they are no part of a word or of a longer number.
	numberForm   = regexp.MustCompile(`\b0x[0-9a-f]+\b|^\d+(\.\d+)?e[+-]?\d+$|\d+[.,]0+$`)
	wordOrNumber = regexp.MustCompile(`\pL+|\d+|\pN`)
)

// coreKeys returns what is left of a name without its spelling. There are two keys,
// since "1.0" is the number 1, and also core 0 of processor 1.
func coreKeys(name string) [2]string {
	name = strings.TrimSpace(cases.Fold().String(norm.NFKD.String(name)))
	return [2]string{coreKey(name), coreKey(numberForm.ReplaceAllStringFunc(name, func(number string) string {
		if strings.HasPrefix(number, "0x") {
			number += "p0"
		}
		x, _ := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64) // Only the range can be wrong.
		return strconv.FormatFloat(x, 'f', -1, 64)
	}))}
}

// coreKey joins the words of a name, but keeps its numbers apart: 1.11 is not 11.1.
func coreKey(name string) string {
	var key strings.Builder
	for _, part := range wordOrNumber.FindAllString(name, -1) {
		if part[0] <= '9' {
			part = "#" + strings.TrimLeft(part, "0")
		}
		key.WriteString(part)
	}
	if number, ok := strings.CutPrefix(key.String(), "core#"); ok {
		return "#" + number // Every name here is that of a core, so "Core 1" is "1".
	}
	return key.String()
}
