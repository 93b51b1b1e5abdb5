package sheet

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
)

func (r *reader) chain(row row) {
	c := system.Chain{Name: cmp.Or(row.name("name"), "c"+strconv.Itoa(len(r.Chains)+1))}
	chain := inputerr.Chain(len(r.Chains), c.Name)
	r.Problems.Locate(chain, row.place())
	members := row.memberColumns()
	r.checkWidth(row, chain, members)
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
	c.Budget = r.optionalTime(row, chain, "budget")
	if r.choice(row, chain, "kind", "age", "reaction") == "reaction" {
		c.Kind = system.Reaction
	}
	if !row.has("kind") && c.Budget != 0 {
		r.Assume(`budgets bound the data age; a column "kind" can say "reaction"`)
	}
	r.Chains = append(r.Chains, c)
}

// checkContinuation refuses a row that may go on with the chain above it, as
// merged cells are saved. As two chains, neither would have the whole latency.
func (r *reader) checkContinuation(above, row row) {
	if above.name("name") == "" || row.name("name") != "" {
		return
	}
	r.Problems.Add(row.place(), inputerr.Chain(len(r.Chains), "c"+strconv.Itoa(len(r.Chains)+1)).Field("name"),
		"it has no name, and may be the rest of %.100q above it: put all the tasks of a chain in one row, or give this one a name", above.name("name"))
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

func (r *reader) jld(row row) {
	if r.Problems.Full() {
		return
	}
	jld := inputerr.JLD(len(r.JLDs))
	r.Problems.Locate(jld, row.place())
	r.checkWidth(row, jld, nil)
	job := func(field string) int64 {
		n, err := strconv.ParseInt(row.name(field), 10, 64)
		if err != nil {
			r.Problems.Add(row.place(), jld.Field(field), "%s: %.40q is not a whole number", field, row.name(field))
		}
		return n
	}
	j := system.JLD{
		Pred: r.findTask(row, jld.Field("pred"), row.name("pred")), PredJob: job("pred_job"),
		Succ: r.findTask(row, jld.Field("succ"), row.name("succ")), SuccJob: job("succ_job"),
	}
	j.Hyperperiod, _ = r.time(row, jld, "hyperperiod")
	r.JLDs = append(r.JLDs, j)
}
