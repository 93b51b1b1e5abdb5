package kerneltable

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/system"
)

// printer prints two hyperperiods of a header's table, then its activations, in
// nanoseconds.
const printer = `#include <stdio.h>
#include "schedule.h"
#include "schedule.h"
int main(void) {
    puts(JLD_SYSTEM_NAME);
    for (uint32_t t = 0; t < JLD_TASK_COUNT; t++)
        for (int64_t j = 1; j <= 2 * jld_tasks[t].job_count; j++)
            printf("%s|%s|%u|%lld|%lld|%lld\n", jld_tasks[t].name, jld_core_of(t), (unsigned)jld_tasks[t].let,
                (long long)(jld_tasks[t].wcet * JLD_NS_PER_UNIT),
                (long long)(jld_window_of(t, j).release * JLD_NS_PER_UNIT),
                (long long)(jld_window_of(t, j).deadline * JLD_NS_PER_UNIT));
#ifdef JLD_FIXED_PRIORITY
    for (const struct jld_expiry_point *p = jld_expiry_points; p != jld_expiry_points + JLD_EXPIRY_POINT_COUNT; p++)
        for (uint32_t a = p->first_activation; a < p->first_activation + p->activation_count; a++)
            printf("%u|%lld|%lld\n", (unsigned)p->core, (long long)(p->time * JLD_NS_PER_UNIT),
                (long long)jld_tasks[jld_jobs[jld_activations[a]].task].priority);
#endif
    return 0;
}
`

// compile builds source with the table as schedule.h, and returns the program. With a
// strict standard gcc replaces trigraphs, and without one it warns.
func compile(t *testing.T, table *Table, source []byte) string {
	t.Helper()
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is not installed")
	}
	dir := t.TempDir()
	for name, text := range map[string][]byte{"schedule.h": written(table.WriteC), "main.c": source} {
		checking.NoError(t, os.WriteFile(filepath.Join(dir, name), text, 0o644))
	}
	for _, args := range []string{"-x c -fsyntax-only schedule.h", "-std=c99 -pedantic -Wextra -Wconversion -Wshadow -pthread main.c -o main"} {
		gcc := exec.CommandContext(t.Context(), "gcc", strings.Fields("-Wall -Werror "+args)...)
		gcc.Dir = dir
		if out, err := gcc.CombinedOutput(); err != nil {
			t.Fatalf("gcc %s: %v\n%s", args, err, out)
		}
	}
	return filepath.Join(dir, "main")
}

func TestHeaderCompilesAndHoldsTheTable(t *testing.T) {
	long := &system.System{Unit: "ns", Tasks: []system.Task{{Name: "a", Period: 1e15, WCET: 1, Offset: 1e15, LET: true}}}
	onlyFree := ranked(&system.System{Tasks: []system.Task{{Name: "a", Period: 10, WCET: 1, Sporadic: true}}}, 1)
	mixed := ranked(&system.System{Tasks: []system.Task{
		{Name: "a", Period: 10, WCET: 1, Offset: 30}, {Name: "irq", Period: 9, WCET: 1, Sporadic: true}, {Name: "b", Period: 20, WCET: 1},
	}}, 1, 2, 3)
	for _, table := range []*Table{awkward(system.EDF), awkward(system.FixedPriority),
		must(New(long, Paper)), must(New(onlyFree, Windows)), must(New(mixed, Windows))} {
		got := must(exec.CommandContext(t.Context(), compile(t, table, []byte(printer))).Output())
		if want := twoLaps(table) + activations(table); string(got) != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func activations(table *Table) (text string) {
	if !table.fixed() {
		return ""
	}
	_, coreOf := table.cores()
	var rows [][]int64
	for _, j := range table.Jobs {
		rows = append(rows, []int64{int64(coreOf[j.Task]), int64(j.Release % table.Hyperperiod), ^int64(table.System.Tasks[j.Task].Priority)})
	}
	slices.SortFunc(rows, slices.Compare)
	for _, r := range rows {
		text += fmt.Sprintf("%d|%d|%d\n", r[0], r[1], ^r[2])
	}
	return text
}

func twoLaps(table *Table) string {
	text := table.System.Name + "\n"
	for i, task := range table.System.Tasks {
		for _, shift := range []system.Time{0, table.Hyperperiod} {
			for _, j := range table.Jobs {
				if j.Task == i {
					text += fmt.Sprintf("%s|%s|%d|%d|%d|%d\n", task.Name, task.Core, cBool(task.LET), task.WCET, j.Release+shift, j.Deadline+shift)
				}
			}
		}
	}
	return text
}
