package load

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
)

// distinctPrefix starts the assumption by which a system says that cores of like
// names are distinct. System files hold it, so it cannot change.
const distinctPrefix = "distinct cores: "

// cores gives each core of a draft one spelling.
type cores struct {
	*reading.Draft
	known reading.Cores
	// distinct is set by --distinct-cores, under which every spelling is a core.
	distinct bool
}

// mergeCores makes one core of those whose names differ only in spelling, unless the
// user or the input says that they are distinct.
func mergeCores(d *reading.Draft, distinct bool) *cores {
	c := &cores{Draft: d, distinct: distinct}
	// A format in which a task moves between cores declares each of them.
	declared := d.Move != nil || slices.ContainsFunc(d.Assumptions, func(text string) bool { return strings.HasPrefix(text, distinctPrefix) })
	for _, name := range d.Cores {
		c.known.Add(name)
	}
	spelling := map[string]string{}
	for i := range d.Tasks {
		t := &d.Tasks[i]
		if _, seen := spelling[t.Core]; !seen {
			spelling[t.Core] = t.Core
			if !declared && !distinct {
				spelling[t.Core] = c.merge(t.Core, append(c.known.Like(t.Core), t.Core)[0])
			}
			c.known.Add(spelling[t.Core])
		}
		t.Core = spelling[t.Core]
	}
	return c
}

func (c *cores) merge(name, into string) string {
	if name != into {
		c.Assume("%.100q and %.100q are one core, since they differ only in spelling; --distinct-cores keeps them apart", into, name)
	}
	return into
}

// resolve returns the core that a flag names.
func (c *cores) resolve(name string) (string, error) {
	switch like := c.known.Like(name); {
	case len(like) == 0 || c.distinct && !slices.Contains(like, name):
		c.known.Add(name)
		c.Assume("%.100q is a core that no task of the input is on", name)
		return name, nil
	case len(like) > 1:
		return "", fmt.Errorf("%.100q may be any of the cores %s: spell it as the input does", name, inputerr.Quote(like))
	default:
		return c.merge(name, like[0]), nil
	}
}

// list points out the cores that may be slips, since they give a task a core to itself.
func (c *cores) list() {
	var earlier reading.Cores
	seen := map[string]bool{}
	for _, t := range c.Tasks {
		if seen[t.Core] {
			continue
		}
		if like := earlier.Like(t.Core); len(like) > 0 {
			c.Assume("%s%.100q and %.100q differ only in spelling, and are two cores all the same", distinctPrefix, like[0], t.Core)
		} else {
			earlier.Add(t.Core)
		}
		seen[t.Core] = true
	}
	if seen[""] && len(seen) > 1 {
		c.Assume("the tasks that name no core share one more core, apart from the named ones")
	}
}
