// Package readingtest holds what the tests of the readers share: [Brief] prints a
// system on one line, and [Folder] writes input files.
package readingtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/system"
)

// Brief prints the tasks as {name period wcet deadline offset core LET}, then the
// chains as {name tasks budget kind}, the JLDs, and the windows if there are any. The
// other fields follow by name, where they are set.
func Brief(s *system.System) string {
	var tasks, chains []string
	for _, t := range s.Tasks {
		tasks = append(tasks, fmt.Sprintf("{%s %v %v %v %v %s %t", t.Name, t.Period, t.WCET, t.Deadline, t.Offset, t.Core, t.LET)+
			when(t.HasPriority(), "priority", t.Priority)+when(t.Jitter != 0, "jitter", t.Jitter)+when(t.Blocking != 0, "blocking", t.Blocking)+
			when(t.NonPreemptive, "non-preemptive")+when(t.Sporadic, "sporadic")+when(t.MaxPeriod != 0, "max_period", t.MaxPeriod)+"}")
	}
	for _, c := range s.Chains {
		chains = append(chains, fmt.Sprintf("{%s %v %v %v", c.Name, c.Tasks, c.Budget, c.Kind)+
			when(c.FromRelease, "from release")+when(c.Weight != nil, "weight", c.Importance())+"}")
	}
	return fmt.Sprint(tasks, chains, s.JLDs) + when(len(s.Windows) > 0, s.Windows) + when(s.Scheduler != system.EDF, s.Scheduler)
}

func when(set bool, words ...any) string {
	if !set {
		return ""
	}
	return " " + strings.TrimSuffix(fmt.Sprintln(words...), "\n")
}

// Folder writes files, given as a name and a content each, to a temporary folder.
func Folder(t testing.TB, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(folder, files[i]), []byte(files[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// Zip returns an archive of files, given as for [Folder].
func Zip(t testing.TB, files ...string) string {
	t.Helper()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for i := 0; i < len(files); i += 2 {
		f, err := w.Create(files[i])
		if err == nil {
			_, err = f.Write([]byte(files[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}
