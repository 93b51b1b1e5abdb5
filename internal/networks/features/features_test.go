package features

import (
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// chains yields an extractor that has just extracted each chain with a budget of
// many random systems. One extractor serves all chains of a system.
func chains(version int) iter.Seq2[uint64, *Extractor] {
	return func(yield func(uint64, *Extractor) bool) {
		for seed := range uint64(550) {
			s := oracle.Random(seed, oracle.Small)
			if seed >= 400 {
				s = state.Tabled(oracle.RandomECU(seed, oracle.Small, system.EDF))
			}
			st, err := state.New(s)
			if err != nil {
				continue
			}
			x := New(st, version)
			for chain, c := range st.System.Chains {
				if c.Budget == 0 {
					continue
				}
				x.Begin(chain)
				if x.Extract(); !yield(seed, x) {
					return
				}
			}
		}
	}
}

func extract(t *testing.T, s *system.System, version, chain int) *Chain {
	t.Helper()
	st, err := state.New(s)
	if err != nil {
		t.Fatal(err)
	}
	x := New(st, version)
	x.Begin(chain)
	return x.Extract()
}

func (c *Chain) values() []float32 { return slices.Concat(c.Nodes, c.Edges, c.Reverse, c.rows) }

func near(a, b []float32, by float64) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Abs(float64(x-y)) <= by })
}

func TestPaperFeaturesOfTwoTasks(t *testing.T) {
	const ms = system.Millisecond
	c := extract(t, &system.System{
		Tasks:  []system.Task{{Name: "a", Period: 10 * ms, WCET: ms}, {Name: "b", Period: 20 * ms, WCET: 4 * ms}},
		Chains: []system.Chain{{Name: "c", Tasks: []int{0, 1}, Budget: 24 * ms}},
	}, Paper, 0)
	// The age is 30 ms. Job 1 of a feeds one job of b, and job 2 feeds two.
	want := []float32{
		0.1, 1, 0, 0.9, 1.2, 1 /**/, 0.2, 0, 1, 0.8, 1.2, 1,
		0.5, 1, 1, 0.8, 0, 1, 1, 2, 1.5 /**/, 2, 1, 1, 0.8, 0, 1, 1, 2, 1.5,
		0.5, 1, 0.1, 0.2, 1, 0.45, 0 /**/, 1, 1, 0.1, 0.2, 1, 0.45, 0.5,
	}
	if got := c.values(); !near(got, want, 1e-6) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestRowsHaveTheDescribedWidthsAndFiniteValues(t *testing.T) {
	for version := 1; version <= 2; version++ {
		shape, _ := network.ShapeOf(version)
		set := Describe(version)
		if len(set.Node) != shape.Node || len(set.Edge) != shape.Edge || len(set.Position) != shape.Position {
			t.Fatalf("version %d is described with other widths than %+v", version, shape)
		}
		for seed, x := range chains(version) {
			m, c := len(x.spec.Tasks), &x.out
			if len(c.values()) != m*shape.Node+2*(m-1)*shape.Edge+len(c.Positions)*shape.Position {
				t.Fatalf("version %d, seed %d: wrong number of values", version, seed)
			}
			if slices.ContainsFunc(c.values(), func(v float32) bool { return !(math.Abs(float64(v)) < 1e3) }) {
				t.Fatalf("version %d, seed %d: a value is out of range: %v", version, seed, c.values())
			}
		}
	}
}

func TestFeaturesDependOnNeitherUnitNorEarlierCalls(t *testing.T) {
	for version := 1; version <= 2; version++ {
		for seed, x := range chains(version) {
			if !slices.Equal(x.out.values(), extract(t, x.st.System, version, x.chain).values()) {
				t.Fatalf("version %d, seed %d: a used extractor differs from a new one", version, seed)
			}
			a := extract(t, oracle.Scale(x.st.System, 8), version, x.chain)
			b := extract(t, oracle.Scale(x.st.System, 64), version, x.chain)
			if !near(a.values(), b.values(), 1e-4) {
				t.Fatalf("version %d, seed %d: scaling all times changes the features", version, seed)
			}
		}
	}
}

func TestUnconstrainedLatencyMatchesTheOracle(t *testing.T) {
	for seed, x := range chains(Paper) {
		bare := *x.st.System
		bare.JLDs, bare.Windows = nil, nil
		if got, want := x.unconstrained(), oracle.Check(&bare).Latencies[x.chain]; got != want {
			t.Fatalf("seed %d: %v, want %v", seed, got, want)
		}
	}
}

func TestEachJobSeesTheLatencyOfThePathsThroughIt(t *testing.T) {
	for seed, x := range chains(2) {
		for i := range x.levels {
			worst := system.Time(0)
			for _, j := range x.levels[i].jobs {
				worst = max(worst, j.end-j.root)
			}
			if want := x.st.Latency(x.chain); worst != want {
				t.Fatalf("seed %d, level %d: %v, want %v", seed, i, worst, want)
			}
		}
	}
}

// A position hits only if it reroutes a path over budget, and the cuts of the first
// corridor's path all do.
func TestHitsMatchTheLatePaths(t *testing.T) {
	total := 0
	for seed, x := range chains(2) {
		st, tasks := x.st, x.spec.Tasks
		var late [][]int64
		latencies := st.SinkLatencies(x.chain)
		for sink := range int64(len(latencies) * (2*len(tasks) + 8)) {
			if latencies[sink%int64(len(latencies))] > x.spec.Budget {
				late = append(late, st.Path(x.chain, sink, nil))
			}
		}
		for edge := range len(tasks) - 1 {
			at, rows := x.out.Edge(edge)
			for i, row := range slices.Collect(slices.Chunk(rows, len(stateSet.Position))) {
				p := at[i]
				p.PredIndex, p.SuccIndex = p.PredIndex+4*st.Count(p.Pred), p.SuccIndex+4*st.Count(p.Succ)
				reroutes := func(path []int64) bool { return path[edge] < p.PredIndex && path[edge+1] >= p.SuccIndex }
				if Hits(row) && !slices.ContainsFunc(late, reroutes) {
					t.Fatalf("seed %d: %+v hits no late path", seed, at[i])
				}
				if len(x.corridors.wanted) > 0 && !Hits(row) &&
					x.corridors.gate(0, edge).current < at[i].PredIndex && x.corridors.gate(0, edge+1).current == at[i].SuccIndex {
					t.Fatalf("seed %d: %+v cuts a corridor's path and does not hit", seed, at[i])
				}
				total += int(flag(Hits(row)))
			}
		}
	}
	if total < 100 {
		t.Errorf("only %d positions hit", total)
	}
}

func TestEveryPositionThatCanChangeTheStateIsListed(t *testing.T) {
	for seed, x := range chains(2) {
		st, tasks := x.st, x.spec.Tasks
		for edge := range len(tasks) - 1 {
			listed, _ := x.out.Edge(edge)
			for p := range Useful(st.Layout, tasks[edge], tasks[edge+1], x.h) {
				j, mark := st.JLD(p, x.h), st.Mark()
				changes := p.PredIndex > st.Oldest(p.Pred, p.Succ, p.SuccIndex) && st.AddJLD(j)
				st.Undo(mark)
				if changes && !slices.ContainsFunc(listed, func(q jobs.Precedence) bool { return st.JLD(q, x.h) == j }) {
					t.Fatalf("seed %d: %+v is missing", seed, p)
				}
			}
		}
	}
}

func TestDemandAddsUpToTheLoad(t *testing.T) {
	for seed, x := range chains(2) {
		core, want := x.st.CoreOf[x.spec.Tasks[0]], float32(0)
		for _, task := range x.st.Cores[core] {
			want += ratio(x.st.System.Tasks[task].WCET, x.st.System.Tasks[task].Period)
		}
		if got := x.load[core].total(); !near([]float32{got}, []float32{want}, 1e-4) {
			t.Fatalf("seed %d: load %v, want %v", seed, got, want)
		}
	}
}

func TestFeaturesReturnWithTheState(t *testing.T) {
	changed := 0
	for seed, x := range chains(2) {
		want, mark := x.out.values(), x.st.Mark()
		if len(x.out.Positions) > 0 && x.st.Add(x.out.Positions[0]) && !slices.Equal(x.Extract().values(), want) {
			changed++
		}
		if x.st.Undo(mark); !slices.Equal(x.Extract().values(), want) {
			t.Fatalf("seed %d: a precedence that was taken back left a trace", seed)
		}
	}
	if changed < 100 {
		t.Errorf("a precedence changed the features only %d times", changed)
	}
}
