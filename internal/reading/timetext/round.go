package timetext

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// Round is like [Parse], but rounds to the nanosecond, to the side that is safe for a
// field of a system file. It reports whether it had to.
//
// Periods, offsets and the like have no safe side. They are rounded down, which
// overstates a load, unless they only miss the next nanosecond by the error of a float.
func Round(text, unit, field string) (ns int64, rounded bool, err error) {
	ns, fraction, err := parse(text, unit)
	if err != nil || fraction == "" {
		return ns, false, err
	} else if strings.HasPrefix(strings.TrimSpace(text), "-") || ns == math.MaxInt64 {
		return 0, false, errors.New("give a positive time, within 64 bits of nanoseconds")
	}
	switch field {
	case "wcet", "jitter", "blocking", "max_period":
		ns++
	case "deadline", "budget":
	default:
		if strings.HasPrefix(fraction, "999") {
			ns++
		}
	}
	return ns, true, nil
}

// Computed reports whether a time has more digits than a person would type.
func Computed(text string) bool {
	m := timeSyntax.FindStringSubmatch(strings.TrimSpace(text))
	return m != nil && len(strings.Trim(m[2]+m[3], "0")) >= 12
}

// Roundings gathers the times that were rounded. The zero value is empty.
type Roundings struct {
	first []string
	count int
}

// Add records the time that a field was rounded to.
func (r *Roundings) Add(subject inputerr.Subject, field string, to fmt.Stringer) {
	const most = 8
	if r.count++; r.count <= most {
		r.first = append(r.first, fmt.Sprintf("the %s of %.100q to %v", field, cmp.Or(subject.Name, subject.Kind), to))
	}
}

// String returns the assumption to list, or "" when nothing was rounded.
func (r *Roundings) String() string {
	if r.count == 0 {
		return ""
	}
	text := "times are rounded to the nanosecond, on the safe side: " + strings.Join(r.first, ", ")
	if r.count > len(r.first) {
		text += fmt.Sprintf(", and %d more", r.count-len(r.first))
	}
	return text
}
