package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

func check(t *testing.T, s *system.System) *verify.Result {
	t.Helper()
	result, err := verify.Check(s)
	checking.NoError(t, err)
	return result
}

// ecu returns a recipe that uses every setting of tasks and chains.
func ecu(t *testing.T) Recipe {
	t.Helper()
	r, err := suite(t, "fixed-cores").Configure("ecu.yaml", strings.NewReader(`{
		offsets: 0.3, short_deadlines: 0.2, jitter: 0.15, let: 0.1, sporadic: 0.12, sporadic_periods: [0.7, 33.333],
		blocking: 0.25, non_preemptive: 0.05, equal_priorities: 0.2, loads: [[0.3, 0.6]], chain_length: [3, 6],
		repeats: 0.2, reactions: 0.6, reduced_reactions: 0.4, from_release: 0.3, weights: 0.5}`))
	checking.NoError(t, err)
	return r
}

// That they are solvable, System itself has the verifier confirm.
func TestFixedSuitesAreSchedulableAndNotValid(t *testing.T) {
	for _, r := range []Recipe{suite(t, "fixed"), suite(t, "fixed-tight"), suite(t, "fixed-cores"), ecu(t)} {
		for _, s := range draw(t, r, 15) {
			if result := check(t, s); s.Scheduler != system.FixedPriority || len(s.Windows) > 0 || !result.Schedulable || result.Valid {
				t.Errorf("%s under %v: valid %v, %s", s.Name, s.Scheduler, result.Valid, result.Reason)
			}
		}
	}
}

func TestThePlayEqualsTheVerifierOnPlainTasks(t *testing.T) {
	r := suite(t, "fixed-cores")
	r.Offsets, r.ShortDeadlines, r.LET, r.ReducedReactions, r.FromRelease, r.Repeats = 0.5, 0.3, 0.1, 0.5, 0.3, 0.3
	r.BudgetRule = Unconstrained
	rng, compared := rand.New(rand.NewPCG(1, 2)), 0
	for _, s := range draw(t, r, 40) {
		d := newDelayer(s, rng)
		for range 10 {
			slot := int32(rng.IntN(d.Slots()))
			d.release[slot] = d.nominal[slot] + system.Time(rng.Int64N(int64(d.due[slot]-d.nominal[slot]-d.WCET(slot)+1)))
			inTime := d.play(d.CoreOf[d.TaskOf[slot]])
			want := check(t, s.WithWindows(d.FoldWindows(d.release, nil)))
			if inTime != want.Schedulable {
				t.Fatalf("%s: in time %v, but %q", s.Name, inTime, want.Reason)
			} else if !inTime {
				break
			}
			for i := range d.chains {
				if got := d.latency(&d.chains[i]); got != want.Chains[i].Latency {
					t.Fatalf("%s, chain %d: got %v, want %v", s.Name, i, got, want.Chains[i].Latency)
				}
				compared++
			}
		}
	}
	if compared < 500 {
		t.Errorf("compared only %d latencies", compared)
	}
}

func TestControllersFollowTheBenchmarksStatistics(t *testing.T) {
	var tasks, cameras, offsets, jitter, chains, met float64
	var loads []float64
	for i, s := range draw(t, suite(t, "adas"), 10) {
		scale, layout, result := i%5+1, jobs.NewLayout(s), check(t, s)
		if len(s.Tasks) != 100*scale || len(layout.Cores) != 9*scale || len(s.Chains) != 38*scale || !result.Schedulable {
			t.Errorf("%s has %d tasks, %d cores and %d chains: %s", s.Name, len(s.Tasks), len(layout.Cores), len(s.Chains), result.Reason)
		}
		for core := range layout.Cores {
			loads = append(loads, layout.Load(core))
		}
		for task, own := range s.Tasks {
			tasks, cameras = tasks+1, cameras+one(layout.Free(task))
			offsets, jitter = offsets+one(own.Offset > 0), jitter+one(own.Jitter > 0)
		}
		for chain, c := range s.Chains {
			chains, met = chains+1, met+one(result.Chains[chain].WithinBudget)
			if slices.ContainsFunc(c.Tasks, layout.Free) {
				t.Errorf("%s has a camera in chain %s", s.Name, c.Name)
			}
		}
	}
	slices.Sort(loads)
	for name, figure := range map[string]struct{ got, want, tolerance float64 }{
		"cameras": {cameras / tasks, 0.04, 0.01}, "offsets": {offsets / tasks, 0.5, 0.03}, "jitter": {jitter / tasks, 0.1, 0.02},
		"median load": {loads[len(loads)/2], 0.88, 0.02}, "chains met": {met / chains, 0.467, 0.05},
	} {
		if math.Abs(figure.got-figure.want) > figure.tolerance {
			t.Errorf("%s: got %.3f, want %v", name, figure.got, figure.want)
		}
	}
}

func TestCamerasStayOutOfASmallTable(t *testing.T) {
	r := suite(t, "adas")
	r.Scale, r.Tasks, r.Cores = Range[int]{1, 1}, Range[int]{20, 20}, Range[int]{1, 1}
	for _, s := range draw(t, r, 10) {
		if h := s.Hyperperiod(); h > 80*system.Millisecond {
			t.Errorf("%s has a hyperperiod of %v", s.Name, h)
		}
	}
}

func one(counts bool) float64 {
	if counts {
		return 1
	}
	return 0
}

func TestLikeRecoversEveryShare(t *testing.T) {
	want := ecu(t)
	want.Budget, want.BudgetRule = Range[float64]{0.5, 0.9}, Unconstrained
	got, err := Paper().Like(draw(t, want, 200))
	checking.NoError(t, err)
	if got.Scheduler != want.Scheduler || !slices.Equal(distinct(got.SporadicPeriods), want.SporadicPeriods) || !near(got.Budget, want.Budget, 0.01) {
		t.Errorf("got %v, sporadic periods %v and budgets %v", got.Scheduler, got.SporadicPeriods, got.Budget)
	}
	for i, share := range got.shares()[2:] { // Short chains are often sorted by chance.
		if wanted := *want.shares()[2+i].value; math.Abs(*share.value-wanted) > 0.2*wanted {
			t.Errorf("%s is %.3f, want %v", share.name, *share.value, wanted)
		}
	}
}

// Look-alikes of a model that meets its budgets would leave nothing to learn.
func TestLikeLowersBudgetsThatAreMet(t *testing.T) {
	r := ecu(t)
	r.Budget, r.BudgetRule = Range[float64]{1, 1}, Unconstrained
	for _, model := range draw(t, r, 10) {
		like, err := Paper().Like([]*system.System{model})
		checking.NoError(t, err)
		if result := check(t, draw(t, like, 1)[0]); !result.Schedulable || result.Valid {
			t.Errorf("like %s: valid %v, %s", model.Name, result.Valid, result.Reason)
		}
	}
}

func TestLikeRefusesTwoSchedulers(t *testing.T) {
	_, err := Paper().Like(append(draw(t, Paper(), 1), draw(t, suite(t, "fixed"), 1)...))
	if err == nil || !strings.Contains(err.Error(), "choose one with --scheduler") {
		t.Errorf("got %v", err)
	}
}
