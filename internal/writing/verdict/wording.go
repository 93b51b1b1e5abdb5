package verdict

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// Words holds all that the output says differently for each scheduler.
type Words struct {
	// Name is the scheduler's, and Rule says in a sentence how a core runs.
	Name, Rule string
	// End is what the end of a job's window is called, and Outside the part of the
	// job's own period that lies outside it.
	End, Outside string
	// Ranked is set when priorities decide, so that they and the response times are
	// worth showing unasked.
	Ranked bool
	// fact names the scheduler in the summary line, unless it is the default.
	fact []string
	// meets is the promise of a valid result.
	meets string
	// windowsFlag is set when synth --windows widens the search.
	windowsFlag bool
}

var words = map[system.Scheduler]Words{
	system.EDF: {
		Name: "EDF", Rule: "Each core runs preemptive EDF on the releases and deadlines of the table.",
		End: "deadline", Outside: "cut off", meets: "EDF meets every deadline", windowsFlag: true,
	},
	system.FixedPriority: {
		Name: "fixed priorities", Rule: "Each core runs its ready job of highest priority, and the table only says when a job is activated.",
		End: "latest finish", Outside: "rest of its time to the deadline", Ranked: true,
		fact: []string{"fixed priorities"}, meets: "fixed priorities meet every deadline",
	},
}

// WordsFor returns the words for the scheduler of s.
func WordsFor(s *system.System) Words { return words[s.Scheduler] }

// Columns returns the headings of a chain's latency before and after synthesis.
func Columns(s *system.System) (before, after string) {
	if len(s.Windows) > 0 {
		return "nothing moved", "with the table"
	}
	return "without JLDs", "with JLDs"
}

// Kind returns the kind of a chain's latency, and where it starts if not at the read.
func Kind(c system.Chain) string {
	if c.FromRelease {
		return c.Kind.String() + " from release"
	}
	return c.Kind.String()
}

// Synthesis leaves an assumption with one of these beginnings in a system whose budgets
// it changed.
const (
	relaxedMark = "the budgets are relaxed"
	droppedMark = "budgets were dropped"
)

// changed reports whether budgets were raised or dropped, now or by an earlier run.
func (o *Outcome) changed() (relaxed, dropped bool, count int) {
	for chain, c := range o.claims {
		if c.given > 0 && o.System.Chains[chain].Budget == 0 {
			count++
		} else if c.given > 0 {
			relaxed = true
		}
	}
	marked := func(mark string) bool {
		return slices.ContainsFunc(o.System.Assumptions, func(text string) bool { return strings.HasPrefix(text, mark) })
	}
	return relaxed || marked(relaxedMark), count > 0 || marked(droppedMark), count
}

// Caveat says how the verdict falls short of covering every budget that was given. It
// is empty when it does not.
func (o *Outcome) Caveat() string {
	var parts []string
	relaxed, dropped, count := o.changed()
	if relaxed {
		parts = append(parts, "WITH RELAXED BUDGETS ONLY")
	}
	if count > 0 {
		parts = append(parts, fmt.Sprintf("BUDGETS WERE DROPPED (%d of %d)", count, count+Budgets(o.System)))
	} else if dropped {
		parts = append(parts, "BUDGETS WERE DROPPED")
	}
	if left := reading.Unchecked(o.System); len(left) > 0 {
		parts = append(parts, fmt.Sprintf("NOT EVERY BUDGET WAS CHECKED (left out: %s)", some(left, 2)))
	}
	return strings.Join(parts, "; ")
}

// Explanation returns the verdict line without its status: the caveat, and then the
// reason or what a valid outcome promises.
func (o *Outcome) Explanation() string {
	text := o.promise()
	if o.Status != Valid {
		text = o.shortReason()
	}
	if caveat := o.Caveat(); caveat != "" {
		return caveat + "; " + text
	}
	return text
}

func (o *Outcome) promise() string {
	meets, budget := WordsFor(o.System).meets, "budget"
	relaxed, dropped, _ := o.changed()
	if relaxed {
		budget = "raised budget"
	}
	switch {
	case Budgets(o.System) == 0:
		return meets + ", and no chain has a budget"
	case dropped || len(reading.Unchecked(o.System)) > 0:
		return fmt.Sprintf("every other chain is within its %s, and %s", budget, meets)
	}
	return fmt.Sprintf("every chain is within its %s, and %s", budget, meets)
}

// missInReason matches what the verifier says of one chain over its budget.
var missInReason = regexp.MustCompile(`(; )?chain "(?:[^"\\]|\\.)*" has [^;"]*, over its budget of [^;"]* by [^;"]*s\b`)

// shortReason only counts the misses where naming each would bury the verdict. The
// table of chains has their figures.
func (o *Outcome) shortReason() string {
	const mostNamed = 2
	misses := missInReason.FindAllStringIndex(o.Reason, -1)
	if len(misses) <= mostNamed {
		return o.Reason
	}
	start := misses[0][0] + strings.Index(o.Reason[misses[0][0]:], "chain")
	return fmt.Sprintf("%s%d of %d chains are over their budgets%s",
		o.Reason[:start], len(misses), len(o.System.Chains), missInReason.ReplaceAllString(o.Reason[start:], ""))
}

// Room says what headroom a valid outcome has, and what limits it.
func (o *Outcome) Room() string {
	h := o.Headroom
	if h == nil {
		return "not computed in time; jld check gives it"
	}
	text := fmt.Sprintf("%v, so every WCET may grow by %v%%", h.Factor, tidy(100*h.Factor-100))
	if h.Factor <= 1 {
		text = fmt.Sprintf("%v, so the WCETs may not grow", h.Factor)
	}
	if limit := o.Limit(); limit != "" {
		text += "; the limit is " + limit
	}
	return text
}

// Limit names the task, chain or JLD that limits the headroom, if one does.
func (o *Outcome) Limit() string {
	switch s, h := o.System, o.Headroom; {
	case h == nil:
	case h.Chain >= 0:
		return fmt.Sprintf("chain %q", s.Chains[h.Chain].Name)
	case h.JLD >= 0:
		j := s.JLDs[h.JLD]
		return fmt.Sprintf("the JLD of %q job %d before %q job %d", s.Tasks[j.Pred].Name, j.PredJob, s.Tasks[j.Succ].Name, j.SuccJob)
	case h.Task >= 0:
		return fmt.Sprintf("task %q", s.Tasks[h.Task].Name)
	}
	return ""
}

// summary returns the first line of the text.
func summary(s *system.System) string {
	cores := map[string]bool{}
	for _, t := range s.Tasks {
		cores[t.Core] = true
	}
	facts := []string{Count(len(s.Tasks), "task"), Count(len(s.Chains), "chain"), Count(len(cores), "core")}
	if len(freeRunning(s)) < len(s.Tasks) {
		facts = append(facts, fmt.Sprint("hyperperiod ", s.Hyperperiod()))
	}
	return name(cmp.Or(s.Name, "system")) + ": " + strings.Join(append(facts, WordsFor(s).fact...), ", ")
}

// freeRunning names the tasks that have no rows in the table.
func freeRunning(s *system.System) (names []string) {
	for i, free := range s.FreeRunning() {
		if free {
			names = append(names, s.Tasks[i].Name)
		}
	}
	return names
}
