package sheet

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

func (r *reader) chains() {
	rows := r.rows(chainLayout)
	for i, row := range rows {
		if i > 0 && row.stored("name").MergedFrom != 0 {
			r.continueChain(row)
			continue
		} else if i > 0 {
			r.checkContinuation(rows[i-1], row)
		}
		r.chain(row)
	}
	r.listUnconstrained()
}

func (r *reader) chain(row row) {
	c := system.Chain{Name: cmp.Or(row.name("name"), "c"+strconv.Itoa(len(r.Chains)+1))}
	chain := inputerr.Chain(len(r.Chains), c.Name)
	r.Problems.Locate(chain, row.place())
	r.members(row, chain, &c)
	c.Budget = r.optionalTime(row, chain, "budget")
	if kind := strings.NewReplacer(" ", "-", "_", "-").Replace(strings.ToLower(row.value("kind"))); kind != "" {
		i, err := inputerr.NewNames("kind", system.Age.String(), system.Reaction.String(), system.ReducedReaction.String()).Find(kind)
		if c.Kind = system.Kind(i); err != nil {
			r.Problems.Add(row.place(), chain.Field("kind"), "%v", err)
		}
	}
	if !row.has("kind") && c.Budget != 0 {
		r.Assume(`budgets bound the data age; a column "kind" can say "reaction"`)
	}
	c.FromRelease = r.choice(row, chain, "from", "read", "release") == "release"
	if text := row.value("weight"); text != "" {
		number, percent := strings.CutSuffix(strings.Replace(text, ",", ".", 1), "%")
		if strings.Contains(number, "%") {
			number = row.stored("weight").Stored
		}
		weight, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if percent {
			weight /= 100
		}
		if c.Weight = &weight; err != nil {
			r.Problems.Add(row.place(), chain.Field("weight"), "weight: %.40q is not a number", text)
		}
	}
	r.Chains = append(r.Chains, c)
}

// members adds the tasks of a row to a chain.
func (r *reader) members(row row, chain inputerr.Subject, c *system.Chain) {
	members := row.memberColumns()
	r.checkCells(row, chain, members)
	for _, i := range members {
		for _, name := range r.split(row.cells[i]) {
			if len(c.Tasks) > arith.MaxChainLength || r.Problems.Full() {
				break
			}
			if task := r.findTask(row, chain.Field("tasks"), name); task >= 0 {
				c.Tasks = append(c.Tasks, task)
			}
		}
	}
}

// continueChain reads a row of a workbook whose name is merged with the one above it.
// It holds more tasks of that chain, and can hold nothing else.
func (r *reader) continueChain(row row) {
	c := &r.Chains[len(r.Chains)-1]
	chain := inputerr.Chain(0, c.Name)
	for _, field := range []string{"budget", "kind", "from", "weight", "tasks"} {
		if own := row.stored(field).MergedFrom == 0; row.value(field) != "" && own != (field == "tasks") {
			r.Problems.Add(row.place(), chain.Field("tasks"), "its name is merged over rows, but not as its %s is: give each chain one row", field)
		}
	}
	r.members(row, chain, c)
}

// checkStart takes a column "from" as unknown when it holds other things than starts,
// such as the first task of each chain.
func (t *table) checkStart() {
	starts := inputerr.NewNames("from", "read", "release")
	if t.has("from") && !slices.ContainsFunc(t.rows, func(row row) bool {
		return starts.Closest(row.value("from")) != "" || strings.Contains(strings.ToLower(row.value("from")), "release")
	}) && slices.ContainsFunc(t.rows, func(row row) bool { return row.value("from") != "" }) {
		t.columns[t.fields["from"]].field = ""
		delete(t.fields, "from")
	}
}

// checkContinuation refuses a row that may go on with the chain above it, as
// merged cells are saved. As two chains, neither would have the whole latency.
func (r *reader) checkContinuation(above, row row) {
	if row.name("name") != "" || above.name("name") == "" && row.stored("budget").MergedFrom == 0 {
		return
	}
	r.Problems.Add(row.place(), inputerr.Chain(len(r.Chains), "c"+strconv.Itoa(len(r.Chains)+1)).Field("name"),
		"it has no name, and may be the rest of %.100q above it: put all the tasks of a chain in one row, or give this one a name", r.Chains[len(r.Chains)-1].Name)
}

// listUnconstrained points out the empty budgets, which may be oversights.
func (r *reader) listUnconstrained() {
	var names []string
	for _, c := range r.Chains {
		if c.Budget == 0 {
			names = append(names, c.Name)
		}
	}
	if names != nil {
		r.Assume("these chains have no budget in the table, and are only analysed unless --budget gives one: %s", inputerr.Quote(names))
	}
}

// memberColumns returns the columns that hold a chain's tasks: those with such a
// title ("tasks", or "task 1", "task 2"), and the untitled ones that follow them.
func (r row) memberColumns() []int {
	var members []int
	inside := false
	for i := range r.cells {
		if i < len(r.columns) && r.columns[i].title != "" {
			inside = r.columns[i].field == "tasks"
		}
		if inside {
			members = append(members, i)
		}
	}
	return members
}

var arrows = strings.NewReplacer("-->", "\n", "->", "\n", "=>", "\n", "→", "\n", ">", "\n", ",", "\n", ";", "\n", "|", "\n")

// split returns the task names in a cell. It does not cut what is a task's name
// as it stands.
func (r *reader) split(cell string) []string {
	if _, ok := r.names.Index(cell); ok {
		return []string{cell}
	} else if isBlank(cell) {
		return nil
	}
	parts := arrows.Replace(cell)
	if !strings.Contains(parts, "\n") {
		return strings.Fields(parts)
	}
	var names []string
	for part := range strings.Lines(parts) {
		if name := strings.TrimSpace(part); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// findTask returns the index of a task, or -1.
func (r *reader) findTask(row row, key inputerr.Key, name string) int {
	i, err := r.names.Find(name)
	if err != nil {
		r.Problems.Add(row.place(), key, "%v", err)
		return -1
	}
	return i
}
