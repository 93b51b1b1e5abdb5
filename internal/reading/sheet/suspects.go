package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

// An effect is how a column that is not read may make a task worse than it is taken to be.
type effect struct {
	titles *regexp.Regexp
	// field is the time that it may change. worse says whether it does, for a cell that
	// holds a number, or a time.
	field string
	worse func(t system.Task, number float64, time system.Time) bool
}

// effects match the words of a title. The first that does counts.
var effects = []effect{
	{regexp.MustCompile(`overhead|\bovh\b|context ?switch|\b(extra|additional) (time|work|cost|wcet|exec)|crpd|penalty|suspen|\bwait|\bspin|\bstall`), "wcet",
		func(_ system.Task, number float64, _ system.Time) bool { return number > 0 }},
	{regexp.MustCompile(`\binstances\b|^count$|copies|multiplicity|(calls|runs) per (job|period|cycle)|burst|^repeats?$|repetitions|iterations|(safety|wcet) factor`), "wcet",
		func(_ system.Task, number float64, _ system.Time) bool { return number > 1 }},
	// These hold no times, or none that bind.
	{regexp.MustCompile(`\b(slack|margin|util\w*|load|ratio|share|old|previous|source|id|cycles|ticks|instr\w*|miss\w*|met|ok|type|date)\b`), "", nil},
	{regexp.MustCompile(`wcet|\bexec\w* time|run ?time|^c (hi|max)`), "wcet",
		func(t system.Task, _ float64, time system.Time) bool { return t.WCET > 0 && time > t.WCET }},
	{regexp.MustCompile(`deadline|\b(dl|due)\b|latest|\b(max\w*|required|allowed) (response|finish)|response.* (limit|bound|budget|req)`), "deadline",
		func(t system.Task, _ float64, time system.Time) bool { return time > 0 && time < t.RelativeDeadline() }},
}

var (
	placeTitle    = regexp.MustCompile(`^(ecu|node|host|soc|mcu|affinity|mapping|allocation|(cpu|core) (id|no|nr|name|number))$`)
	wordStart     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	nonLetters    = regexp.MustCompile(`\PL+`)
	leadingNumber = regexp.MustCompile(`^\+?\d*[.,]?\d+`)
)

// A suspect is a column of the tasks that is not read, or not understood in full.
type suspect struct {
	column int
	effect
	isPlace bool
}

func (r *reader) findSuspects(t *table) {
	for i, c := range t.columns {
		if c.field == "activation" {
			r.suspects = append(r.suspects, suspect{column: i})
		} else if c.field == "" && c.title != "" {
			words := strings.TrimSpace(strings.ToLower(nonLetters.ReplaceAllString(wordStart.ReplaceAllString(c.title, "$1 $2"), " ")))
			s := suspect{column: i, isPlace: placeTitle.MatchString(words)}
			if at := slices.IndexFunc(effects, func(e effect) bool { return e.titles.MatchString(words) }); at >= 0 {
				s.effect = effects[at]
			}
			r.suspects = append(r.suspects, s)
		}
	}
}

const ifNot = `; if it changes nothing, call the column "note"`

// checkUnread refuses a cell that is not read, but says that its task is worse than t.
func (r *reader) checkUnread(row row, task inputerr.Subject, t system.Task) {
	for _, s := range r.suspects {
		if s.column >= len(row.cells) || r.Problems.Full() {
			return
		}
		cell, field, value := row.cell(s.column), "", "TIME"
		switch word := strings.TrimSuffix(letters(cell), "task"); {
		case word == "let" && !t.LET:
			field, value = "communication", "let"
		case word == "sporadic" && !t.Sporadic:
			field, value = "sporadic", "yes"
		case word == "nonpreemptive" && !t.NonPreemptive:
			field, value = "preemptive", "no"
		case s.worse != nil && cell != "":
			time, _, _ := r.parseCell(row, s.column, s.field) // What is no time is zero.
			if s.worse(t, numberIn(cell), time) {
				field = s.field
			}
		}
		if field != "" {
			r.Problems.Add(row.place(), task.Field(field), "%.40q in the column %.60q is not read, but may change its %q: say what holds with %s%s",
				cell, row.columns[s.column].title, field, reading.Flag(field, t.Name+"="+value), ifNot)
		}
	}
}

// checkPlaces refuses tasks that would share a core, although a column that is not read
// puts them in different places.
func (r *reader) checkPlaces(rows []row) {
	for _, s := range r.suspects {
		first := map[string]int{}
		for i := 0; s.isPlace && i < len(rows); i++ {
			t, place := r.Tasks[i], rows[i].cell(s.column)
			if other, seen := first[t.Core]; !seen {
				first[t.Core] = i
			} else if !strings.EqualFold(place, rows[other].cell(s.column)) {
				r.Problems.Add(rows[i].place(), inputerr.Task(i, t.Name).Field("core"), `it would share a core with %.100q, but differs from it in the column %.60q: give each core its own name in a column "core"%s`,
					r.Tasks[other].Name, rows[i].columns[s.column].title, ifNot)
			}
		}
	}
}

// numberIn returns the number that a cell starts with, or 0.
func numberIn(cell string) float64 {
	number, _ := strconv.ParseFloat(strings.Replace(leadingNumber.FindString(cell), ",", ".", 1), 64)
	return number
}
