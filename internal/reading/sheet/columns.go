package sheet

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

// A layout is the set of columns that one kind of table may have.
type layout struct {
	// stem is the file's usual name, without ".csv".
	stem    string
	example string
	// required are the fields that it must have, and telling those that give it away.
	required, telling []string
	// titles gives the field of each accepted title, in lower case and with
	// letters only.
	titles  map[string]string
	maxRows int
}

// maxJLDs bounds the rows of jlds.csv, and of windows.csv.
const maxJLDs = 100_000

// remark is the field of the columns that cannot change a verdict.
const remark = "remark"

func titles(fields map[string]string) map[string]string {
	byTitle := map[string]string{}
	fields[remark] += " description comment comments note notes remark remarks"
	for field, list := range fields {
		for _, title := range strings.Fields(list) {
			byTitle[title] = field
		}
	}
	return byTitle
}

var (
	taskLayout = &layout{"tasks", "name,period,wcet", []string{"name", "period"}, []string{"name", "period"}, titles(map[string]string{
		"name":          "name task taskname",
		"period":        "period t cycle cycletime",
		"wcet":          "wcet c executiontime worstcaseexecutiontime",
		"deadline":      "deadline d relativedeadline",
		"offset":        "offset phase releaseoffset",
		"core":          "core resource cpu processor",
		"communication": "communication",
		"let":           "let",
		"jitter":        "jitter j releasejitter",
		"activation":    "activation type trigger",
		"priority":      "priority prio",
		"wcrt":          "wcrt",
		"blocking":      "blocking b blockingtime",
		"preemptive":    "preemptive preemptable preemptible preemption",
		"nonpreemptive": "nonpreemptive nonpreemptable nonpreemptible",
		"sporadic":      "sporadic",
		"max_period":    "maxperiod maximumperiod maxinterarrival maxinterarrivaltime",
		"interrupt":     "interrupt isr",
		"bcet":          "bcet",
		remark:          "bcrt",
	}), arith.MaxTasks}
	chainLayout = &layout{"chains", "name,tasks,budget", []string{"tasks"}, []string{"tasks", "budget"}, titles(map[string]string{
		"name":   "name chain chainname",
		"tasks":  "tasks task members member path sequence",
		"budget": "budget latencybudget eedeadline endtoenddeadline deadline maxlatency",
		"kind":   "kind type",
		"from":   "from",
		"weight": "weight importance",
	}), arith.MaxChains}
	jldLayout = &layout{"jlds", "pred,succ,pred_job,succ_job,hyperperiod", []string{"pred", "succ", "pred_job", "succ_job", "hyperperiod"}, []string{"pred", "succ"}, titles(map[string]string{
		"pred": "pred", "succ": "succ", "pred_job": "predjob", "succ_job": "succjob", "hyperperiod": "hyperperiod",
	}), maxJLDs}
	windowLayout = &layout{"windows", "task,job,release,deadline,hyperperiod", []string{"task", "job", "hyperperiod"}, []string{"task", "job", "hyperperiod"}, titles(map[string]string{
		"task": "task", "job": "job", "release": "release", "deadline": "deadline", "hyperperiod": "hyperperiod",
	}), maxJLDs}
	resourceLayout = &layout{"resources", "name,scheduler", nil, []string{"name", "scheduler"}, titles(map[string]string{
		"name": "name core resource", "scheduler": "scheduler",
	}), arith.MaxTasks}

	layouts = []*layout{taskLayout, chainLayout, jldLayout, windowLayout, resourceLayout}
)

// A column is one cell of a header. Its field is empty when its title is unknown.
type column struct {
	title, field string
	// unit is the one in the title, as in "period (ms)".
	unit system.Unit
	// urgent is what the title says of priorities, as in "priority (1 = highest)".
	urgent direction
}

// A direction says which numbers are the urgent ones. Zero means that nothing does.
type direction int

const (
	smaller direction = iota + 1
	larger
)

var (
	unitInTitle      = regexp.MustCompile(`^(.+?)[\s_/(\[,-]+(?:in\s+)?([num]?s)(?:ec)?\s*[)\]]?$`)
	directionInTitle = regexp.MustCompile(`^prio(?:rity)?\W*[01]\s*(?:=|:|is)\s*(?:the\s+)?(high|low)(?:est)?\W*$`)
	leastDistance    = regexp.MustCompile(`(?i)\bmin[a-z]*[\W_]*(inter|period|dist)|^inter.?arrival|^mit\b`)
	// scaled matches "deadline (%)", "wcet [100 us]" and "period 1/s".
	scaled = regexp.MustCompile(`%|[\W_x×](1/|\d*[.,]\d+|\d\d+|[2-9])\s*[nuµμm]?s(ec)?\W*$`)
	// An unknown column with such a title may hold budgets.
	budgetTitles = map[string]*regexp.Regexp{
		"tasks":  regexp.MustCompile(`(?i)chain|latenc|e2e|end.to.end|preced|predec|successor|depend|critical.?section`),
		"chains": regexp.MustCompile(`(?i)budget|latenc|deadline|limit|reaction|\bage\b|e2e|end.to.end|delay|overhead`),
	}
	unitWords = strings.NewReplacer("\u00b5", "u", "\u03bc", "u", "nanoseconds", "ns", "microseconds", "us", "milliseconds", "ms", "seconds", "s")
)

// maxTitle is longer than any title with its unit.
const maxTitle = 60

func (l *layout) column(title string) column {
	c := column{title: clean(title)}
	if c.title == "" || len(c.title) > maxTitle {
		return c
	}
	text := unitWords.Replace(strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(c.title)), " ")))
	if m := directionInTitle.FindStringSubmatch(text); m != nil {
		text, c.urgent = "priority", map[string]direction{"high": smaller, "low": larger}[m[1]]
	} else if m := unitInTitle.FindStringSubmatch(text); m != nil {
		text, c.unit = m[1], system.Unit(m[2])
	}
	c.field = l.titles[letters(text)]
	return c
}

func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// columns reads a row as a header.
func (l *layout) columns(cells []string) (columns []column, fields map[string]int) {
	fields = map[string]int{}
	for i, cell := range cells {
		c := l.column(cell)
		if _, seen := fields[c.field]; !seen && c.field != "" {
			fields[c.field] = i
		}
		columns = append(columns, c)
	}
	return columns, fields
}

// checkHeader reports whether the table has the columns it needs. It refuses a
// column that may be a misspelt one, and lists the others that it does not know.
func (r *reader) checkHeader(t *table) bool {
	before := len(r.Problems.Problems)
	var unknown []string
	for i, c := range t.columns {
		switch {
		case c.title == "" || c.field == remark || c.field == "tasks":
		case c.field != "" && t.fields[c.field] != i:
			r.Problems.Add(t.header, inputerr.Key{}, "columns %.60q and %.60q both give the %s: keep one", t.columns[t.fields[c.field]].title, c.title, c.field)
		case slices.Contains(timeFields, c.field) && scaled.MatchString(c.title):
			r.Problems.Add(t.header, inputerr.Key{}, "column %.60q has a scale that is not read: give its values as times, in ns, us, ms or s", c.title)
		case c.field == "" && t.layout == taskLayout && leastDistance.MatchString(c.title):
			r.Problems.Add(t.header, inputerr.Key{}, `unknown column %.60q: the least distance between a task's arrivals is its "period", with "yes" in a column "sporadic"`, c.title)
		case c.field == "":
			if meant := t.meant(c.title); meant != "" {
				r.Problems.Add(t.header, inputerr.Key{}, "unknown column %.60q: did you mean %q? A unit goes in brackets, and is ns, us, ms or s", c.title, meant)
			}
			unknown = append(unknown, c.title)
		}
	}
	for _, field := range t.layout.required {
		if !t.has(field) {
			r.Problems.Add(t.header, inputerr.Key{}, "no column %q: the header needs at least %q", field, t.layout.example)
		}
	}
	if unknown != nil && t.layout == chainLayout && !t.has("budget") {
		r.Problems.Add(t.header, inputerr.Key{}, `no column "budget", and unknown columns %s: rename the one that holds the budgets, or remove them`, inputerr.Quote(unknown))
	} else if unknown != nil {
		r.Assume("these columns of the %s are ignored: %s", t.layout.stem, inputerr.Quote(unknown))
	}
	for _, title := range unknown {
		if suspect := budgetTitles[t.layout.stem]; suspect != nil && suspect.MatchString(title) {
			r.LeaveUnchecked("the column %.60q of the %s", title, t.layout.stem)
		}
	}
	return len(r.Problems.Problems) == before
}

// unguessed are the fields that no unknown column is taken for: such a column is as
// likely to be something else, and without it no verdict is too good.
var unguessed = []string{remark, "bcet", "weight", "from"}

// meant returns the field that the table lacks and that title resembles.
func (t *table) meant(title string) string {
	if len(title) > maxTitle {
		return ""
	}
	title = letters(title)
	var missing []string
	for _, field := range slices.Sorted(maps.Values(t.layout.titles)) {
		if !t.has(field) && !slices.Contains(unguessed, field) && !slices.Contains(missing, field) {
			missing = append(missing, field)
		}
	}
	for _, field := range missing {
		if len(field) > 3 && field != "name" && strings.Contains(title, letters(field)) {
			return field
		}
	}
	return inputerr.NewNames("column", missing...).Closest(title)
}
