package reading

import (
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/system"
)

// uncheckedPrefix starts the assumptions that a verdict has to repeat. System files
// hold it, so it cannot change.
const uncheckedPrefix = "not checked: "

// LeaveUnchecked lists a latency constraint, or a table of chains, that the input
// holds and the system does not. The text names it, and goes into the verdict line.
func (d *Draft) LeaveUnchecked(format string, args ...any) {
	d.Assume("%s%s", uncheckedPrefix, fmt.Sprintf(format, args...))
}

// Unchecked returns the texts given to [Draft.LeaveUnchecked] for s, also after s
// has been through a file.
func Unchecked(s *system.System) (texts []string) {
	for _, assumption := range s.Assumptions {
		if text, ok := strings.CutPrefix(assumption, uncheckedPrefix); ok {
			texts = append(texts, text)
		}
	}
	return texts
}
