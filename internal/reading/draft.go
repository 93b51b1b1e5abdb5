// Package reading holds what the readers in the folders below it share. Start with
// [Draft]: a system as an importer leaves it, not yet validated, and perhaps with
// gaps that the user can fill.
package reading

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// A File is the content of one input file, without a byte-order mark.
type File struct {
	Path string
	Text []byte
}

// A Draft is a system with the problems found while importing it. A problem
// with one field of a task or chain is a gap: it goes away when the user sets
// that field, or leaves out that task or chain.
type Draft struct {
	*system.System
	Problems inputerr.List
	// BareUnit is the unit of a number in a flag. It is empty when the format
	// has no unit of its own.
	BareUnit system.Unit
	// Move, if set, puts a task on another core, in a format where that changes
	// its WCET.
	Move func(t *system.Task, core string)
	// Cores holds the cores that the input declares, also those that no task is on.
	Cores []string
	// Asked is the scheduler that a flag asks for, or nil. It replaces Scheduler.
	Asked *system.Scheduler
	// AddedChains counts the chains, at the end of Chains, that flags have added.
	AddedChains int
	// Finish, if set, runs once, after all flags and before validation.
	Finish func()
	// Proven holds what the file proves of a task's time without giving it: the least
	// "wcet", "jitter", "blocking" or "max_period", and the greatest "period" or
	// "deadline". No flag may go beyond it in silence. See [Draft.Prove].
	Proven map[inputerr.Key]system.Time

	assumed map[string]bool
}

// NewDraft returns an empty draft.
func NewDraft() *Draft { return &Draft{System: &system.System{}} }

// Assume lists an assumption, once.
func (d *Draft) Assume(format string, args ...any) {
	if d.assumed == nil {
		d.assumed = map[string]bool{}
		for _, text := range d.Assumptions {
			d.assumed[text] = true
		}
	}
	if text := fmt.Sprintf(format, args...); text != "" && !d.assumed[text] {
		d.assumed[text] = true
		d.Assumptions = append(d.Assumptions, text)
	}
}

// Prove records a bound in Proven, in place of any before it. Zero is no bound.
func (d *Draft) Prove(task, field string, bound system.Time) {
	if d.Proven == nil {
		d.Proven = map[inputerr.Key]system.Time{}
	}
	d.Proven[inputerr.Task(0, task).Field(field)] = bound
}

// Settle drops the problems for which settled reports true.
func (d *Draft) Settle(settled func(inputerr.Key) bool) {
	d.Problems.Problems = slices.DeleteFunc(d.Problems.Problems, func(p inputerr.Problem) bool { return settled(p.Key) })
}

// Flag returns a flag with its value as a shell takes it, for a hint.
func Flag(name, value string) string {
	return fmt.Sprintf("--%s '%s'", name, strings.ReplaceAll(fmt.Sprintf("%.200s", value), "'", `'\''`))
}
