package htmlreport

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jldsynth/jldsynth/system"
)

// chromium returns the browser's path. Without one the test is skipped, unless
// JLD_REQUIRE_BROWSER is set.
func chromium(t *testing.T) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("JLD_REQUIRE_BROWSER") != "" {
		t.Fatal("no Chromium on PATH")
	}
	t.Skip("no Chromium on PATH")
	return ""
}

// browse opens the page offline, runs testdata/probe.js on it, and decodes what
// the probe saw.
func browse(t *testing.T, page string, seen any) {
	browser, dir := chromium(t), t.TempDir()
	probe, err := os.ReadFile("testdata/probe.js")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "page.html")
	page = strings.Replace(page, "</head>", "<script>"+string(probe)+"</script></head>", 1)
	if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + filepath.Join(dir, "profile"), "--window-size=1200,900", "--virtual-time-budget=10000", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root without it.
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "file://"+filepath.ToSlash(path))...).Output()
	match := regexp.MustCompile(`data-seen="([^"]*)"`).FindSubmatch(dom)
	if match == nil {
		t.Fatalf("the probe did not finish: %v", err)
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(match[1]))), seen); err != nil {
		t.Fatal(err)
	}
}

// A picture is one timeline, as the tooltips of its shapes.
type picture struct {
	Worst, Precedences, Moved []string
	Windows, Bands            int
	Shapes                    int
}

func TestInChromium(t *testing.T) {
	cyclic := small()
	cyclic.JLDs = append(cyclic.JLDs, system.JLD{Pred: 1, Succ: 0, PredJob: 1, SuccJob: 1, Hyperperiod: 10 * ms})
	easy := large()
	for i := range easy.Chains {
		easy.Chains[i].Tasks = []int{i}
	}
	var seen struct {
		Problems       []string
		Shown          [][2]int
		Systems, Cores [][]struct{ Opened, Zoomed, Whole picture }
	}
	browse(t, page(t, small(), cyclic, large(), ranked(), easy), &seen)
	if len(seen.Problems) > 0 || len(seen.Systems) != 5 || len(seen.Systems[2]) != 40 {
		t.Fatalf("saw %d systems, with problems %q", len(seen.Systems), seen.Problems)
	}

	got := seen.Systems[0][0].Opened
	if want := []string{markup + " job 1: 0 to 8 ms, WCET 1 ms", "b job 1: 1 ms to 10 ms, WCET 2 ms"}; !slices.Equal(got.Worst, want) {
		t.Errorf("the worst path is %q, want %q", got.Worst, want)
	}
	if want := []string{markup + " job 1 before b job 1, every 10 ms"}; !slices.Equal(got.Precedences, want) {
		t.Errorf("the arrows are %q, want %q", got.Precedences, want)
	}
	if got := seen.Systems[1][0].Opened; len(got.Worst) != 0 || len(got.Precedences) != 2 {
		t.Errorf("a cycle shows the worst path %q and the arrows %q", got.Worst, got.Precedences)
	}
	for i, c := range seen.Systems[2] {
		if len(c.Opened.Worst) != 12 || len(c.Opened.Precedences) == 0 || max(c.Opened.Shapes, c.Whole.Shapes) > 5000 {
			t.Errorf("chain %d has %d jobs on its worst path, %d arrows and %d shapes", i, len(c.Opened.Worst), len(c.Opened.Precedences), c.Opened.Shapes)
		}
	}
	if got, want := seen.Cores[3][1].Opened.Moved, "t10 job 1: released at 4 ms, 4 ms later"; !slices.Contains(got, want) {
		t.Errorf("the core's moved releases are %q, want %q among them", got, want)
	}
	if got := seen.Systems[3][0].Opened.Worst; len(got) != 3 || !strings.HasPrefix(got[0], "isr job any") {
		t.Errorf("the worst path from a free-running task is %q", got)
	}
	if misses, others := seen.Shown[2], seen.Shown[4]; misses != [2]int{40, 40} || others != [2]int{16, 40} {
		t.Errorf("before and after the button, the page shows %v chains that miss, and %v that do not", misses, others)
	}
	if c := seen.Systems[2][0]; c.Whole.Bands == 0 || c.Zoomed.Bands != 0 || c.Zoomed.Windows == 0 {
		t.Errorf("zooming in took %d bands to %d, and %d windows", c.Whole.Bands, c.Zoomed.Bands, c.Zoomed.Windows)
	}
}
