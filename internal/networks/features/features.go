// Package features turns a chain into the numbers that the networks read. It is
// the one implementation behind training, inference and model.Features, and
// docs/reference/model.md gives each formula.
//
// Start with [Extractor]. paper.go holds version 1, which sees one chain's
// periods and WCETs. Version 2 sees the system as its JLDs have left it: paths.go,
// corridor.go and load.go analyse that state, and positions.go and graph.go
// turn the analysis into rows.
//
// [Mover] computes version 3, for the search under fixed priorities: room.go finds how far
// each job may move, and mover.go and moves.go make the rows.
package features

import (
	"iter"

	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// Paper is the feature version of the paper. It does not depend on any JLD.
const Paper = 1

// Chain holds the features of one chain.
type Chain struct {
	network.Chain
	// Positions lists job pairs, edge by edge. Each stands for the JLD that repeats
	// it with the chain's hyperperiod.
	Positions []jobs.Precedence
	rows      []float32
	ends      []int // of each edge's positions
}

// Edge returns the positions of edge i, and a row of features for each.
func (c *Chain) Edge(i int) ([]jobs.Precedence, []float32) {
	start, end := 0, c.ends[i]
	if i > 0 {
		start = c.ends[i-1]
	}
	width := len(c.rows) / max(len(c.Positions), 1)
	return c.Positions[start:end], c.rows[start*width : end*width]
}

// An Extractor computes the features of the chains of one state, which may change
// between calls. It is for one goroutine at a time.
type Extractor struct {
	st      *state.State
	version int
	chain   int
	spec    *system.Chain
	h       system.Time // the chain's hyperperiod
	out     Chain

	// The rest is version 2's analysis.
	levels     []level
	corridors  corridors
	neighbours neighbours
	own        needs
	load       load
	edges      []edgeSummary
}

// New returns an extractor for a known feature version.
func New(st *state.State, version int) *Extractor { return &Extractor{st: st, version: version} }

// Begin starts work on a chain that has a budget. No such chain may have a free-running
// task: see [state.Tabled]. Version 2 looks at the other chains now, and not again until
// the next Begin.
func (x *Extractor) Begin(chain int) {
	x.chain, x.spec, x.h = chain, &x.st.System.Chains[chain], jobs.ChainHyperperiod(x.st.System, chain)
	if x.version != Paper {
		x.surveyNeighbours()
	}
}

// Extract returns the chain's features in the state as it is now. They hold until
// the next call.
func (x *Extractor) Extract() *Chain {
	o := &x.out
	o.Nodes, o.Edges, o.Reverse = o.Nodes[:0], o.Edges[:0], o.Reverse[:0]
	o.Positions, o.rows, o.ends = o.Positions[:0], o.rows[:0], o.ends[:0]
	if x.version == Paper {
		x.paper()
		return o
	}
	x.tracePaths()
	x.corridors.find(x.st, x.chain)
	x.own.reset(x.st, x.spec.Tasks)
	x.own.add(x.st, &x.corridors, x.spec.Tasks)
	x.load.measure(x.st, x.spec.Tasks)
	x.positionRows()
	x.graphRows()
	return o
}

// Useful yields the positions from pred to succ in the hyperperiod h that releases
// and deadlines neither imply nor rule out.
func Useful(l *jobs.Layout, pred, succ int, h system.Time) iter.Seq[jobs.Precedence] {
	return func(yield func(jobs.Precedence) bool) {
		for s := range int64(h / l.System.Tasks[succ].Period) {
			first, last := l.Useful(pred, succ, s)
			for p := first; p <= last; p++ {
				if !yield(jobs.Precedence{Pred: pred, Succ: succ, PredIndex: p, SuccIndex: s}) {
					return
				}
			}
		}
	}
}

// task returns the task at a level of the chain.
func (x *Extractor) task(level int) *system.Task { return &x.st.System.Tasks[x.spec.Tasks[level]] }

func ratio[A, B ~int | ~int64](a A, b B) float32 { return float32(a) / float32(b) }

func flag(b bool) float32 {
	if b {
		return 1
	}
	return 0
}

// squash maps a/b into (-1, 1), keeping its sign. b must be positive.
func squash[T ~int | ~int64](a, b T) float32 {
	return float32(a) / (float32(max(a, -a)) + float32(b))
}
