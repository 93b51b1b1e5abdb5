package kerneltable

import (
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/system"
)

// The test of examples/linux is here because Go allows no C beside a package without cgo.
//
// As the system stands, the actuator runs before the filter and reads its previous job.
// Released 60 ms later, it reads the same job, with 35 ms to spare.
func TestLinuxRunsTheJobsInTheTablesOrder(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("examples/linux needs Linux")
	}
	for release, reads := range map[system.Time]string{
		0:                       "age: act 1 read filter 0\nage: act 2 read filter 1\nage: act 3 read filter 2\n",
		60 * system.Millisecond: "age: act 1 read filter 1\nage: act 2 read filter 2\nage: act 3 read filter 3\n",
	} {
		t.Run(release.String(), func(t *testing.T) {
			s := must(system.ReadFile("../../../examples/linux/pipeline.json"))[0]
			if release > 0 {
				s.Windows = []system.Window{{Task: 2, Job: 1, Release: release, Hyperperiod: s.Hyperperiod()}}
			}
			program := compile(t, must(New(withLatenciesAsBudgets(s), Windows)), must(os.ReadFile("../../../examples/linux/run.c")))
			run := exec.CommandContext(t.Context(), program, "-v", "3")
			output, err := run.CombinedOutput()
			if status := run.ProcessState.ExitCode(); status == 77 {
				t.Skipf("real-time priority is not allowed here: %s", output)
			} else if status != 0 && status != 1 { // 1 is a verdict on wall time.
				t.Fatalf("%v: %s", err, output)
			}
			late := regexp.MustCompile(`up to (\d+)\.\d+ ms late`).FindSubmatch(output)
			if must(strconv.Atoi(string(late[1]))) > 15 {
				t.Skipf("the machine stalled, so the table was not run: %s", late[0])
			}
			want := "age: filter 1 read sense 1\nage: filter 2 read sense 3\nage: filter 3 read sense 5\n" + reads + "age: worst "
			if !strings.HasPrefix(string(output), want) {
				t.Errorf("got\n%s\nwant\n%s", output, want)
			}
		})
	}
}
