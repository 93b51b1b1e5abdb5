package reading

import (
	"fmt"
	"strings"

	"github.com/jldsynth/jldsynth/system"
)

// ParsePeriods reads a period family such as "1,2,5,10". A period is in
// milliseconds unless it has a unit, as in "500us".
func ParsePeriods(list string) ([]system.Time, error) {
	var family []system.Time
	for text := range strings.SplitSeq(list, ",") {
		period, err := system.ParseTime(strings.TrimSpace(text), "ms")
		if err != nil {
			return nil, fmt.Errorf("%w; give a list such as 1,2,5,10, in milliseconds", err)
		}
		family = append(family, period)
	}
	return family, nil
}

// FormatPeriods is the inverse of [ParsePeriods].
func FormatPeriods(family []system.Time) string {
	texts := make([]string, len(family))
	for i, period := range family {
		texts[i] = period.In("ms")
	}
	return strings.Join(texts, ",")
}
