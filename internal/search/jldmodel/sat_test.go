package jldmodel_test

import (
	"context"
	"slices"

	"github.com/go-air/gini"
	"github.com/go-air/gini/z"

	"github.com/jldsynth/jldsynth/internal/search/jldmodel"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// satSearch is lazy clause generation on a stock SAT solver. It shares neither model
// nor solver with package jldmodel, so it can check proofs that are beyond enumeration.
// It is for systems with no JLDs of their own.
type satSearch struct {
	st        *state.State
	sat       *gini.Gini
	positions []jobs.Precedence
	lits      map[jobs.Precedence]z.Lit
}

func bySAT(ctx context.Context, s *system.System, rounds int) jldmodel.Verdict {
	g := satSearch{st: state.Load(s, nil), sat: gini.New(), lits: map[jobs.Precedence]z.Lit{}}
	for _, c := range s.Chains {
		for i := 1; i < len(c.Tasks); i++ {
			g.addPositions(c.Tasks[i-1], c.Tasks[i])
		}
	}
	for _, p := range g.positions {
		older, later := p, p
		older.PredIndex--
		later.SuccIndex++
		for _, weaker := range []jobs.Precedence{older, g.st.Normalize(later)} {
			if lit, ok := g.lits[weaker]; ok {
				g.add([]z.Lit{g.lits[p].Not(), lit})
			}
		}
	}
	empty := g.st.Mark()
	for ; rounds > 0 && ctx.Err() == nil; rounds-- {
		if g.sat.Solve() < 0 {
			return jldmodel.Infeasible
		}
		ordered := slices.DeleteFunc(slices.Clone(g.positions), func(p jobs.Precedence) bool { return !g.holds(p) })
		clauses := g.conflicts(ordered)
		if len(clauses) == 0 {
			if g.st.WithinBudgets() {
				return jldmodel.Feasible
			}
			clauses = g.longPaths()
		}
		for _, c := range clauses {
			g.add(c)
		}
		g.st.Undo(empty)
	}
	return jldmodel.Open
}

func (g *satSearch) addPositions(pred, succ int) {
	for s := range g.st.Count(succ) {
		first, last := g.st.Useful(pred, succ, s)
		for p := (jobs.Precedence{Pred: pred, Succ: succ, PredIndex: first, SuccIndex: s}); p.PredIndex <= last; p.PredIndex++ {
			if _, seen := g.lits[p]; !seen {
				g.positions, g.lits[p] = append(g.positions, p), g.sat.Lit()
			}
		}
	}
}

func (g *satSearch) holds(p jobs.Precedence) bool {
	return g.lits[p].Var() <= g.sat.MaxVar() && g.sat.Value(g.lits[p])
}

func (g *satSearch) add(clause []z.Lit) {
	for _, lit := range append(clause, z.LitNull) {
		g.sat.Add(lit)
	}
}

// conflicts adds to the state each of ps that fits, and returns a clause against a
// minimal reason for each of the first few that do not.
func (g *satSearch) conflicts(ps []jobs.Precedence) (clauses [][]z.Lit) {
	for _, p := range ps {
		if len(clauses) == 4 || fits(g.st, p) {
			continue
		}
		mark, clause := g.st.Mark(), []z.Lit{g.lits[p].Not()}
		for _, other := range g.st.Added() {
			before := g.st.Mark()
			if g.st.Remove(other); fits(g.st, p) {
				g.st.Undo(before)
				clause = append(clause, g.lits[other].Not())
			}
		}
		g.st.Undo(mark)
		clauses = append(clauses, clause)
	}
	return clauses
}

// fits adds p if the state stays enforceable and schedulable.
func fits(st *state.State, p jobs.Precedence) bool {
	mark := st.Mark()
	if st.Add(p) && st.Schedulable() {
		return true
	}
	st.Undo(mark)
	return false
}

// longPaths returns, for each path that is over budget, the positions that could cut
// it or tighten its ends.
func (g *satSearch) longPaths() (clauses [][]z.Lit) {
	for i, c := range g.st.System.Chains {
		for sink, latency := range g.st.SinkLatencies(i) {
			if c.Budget == 0 || latency <= c.Budget {
				continue
			}
			path, last := g.st.Path(i, int64(sink), nil), len(c.Tasks)-1
			var clause []z.Lit
			for k := 1; k <= last; k++ {
				if lit, ok := g.lits[g.st.Normalize(jobs.Precedence{Pred: c.Tasks[k-1], Succ: c.Tasks[k], PredIndex: path[k-1] + 1, SuccIndex: path[k]})]; ok {
					clause = append(clause, lit)
				}
			}
			root, _ := g.st.Locate(c.Tasks[0], path[0])
			output, _ := g.st.Locate(c.Tasks[last], state.Output(c.Kind, int64(sink)))
			clauses = append(clauses, slices.Concat(clause, g.frontier(root, true, map[int32]bool{}), g.frontier(output, false, map[int32]bool{})))
		}
	}
	return clauses
}

// frontier returns the unordered positions into a slot and its ancestors, or out of it
// and its descendants.
func (g *satSearch) frontier(slot int32, into bool, seen map[int32]bool) (lits []z.Lit) {
	seen[slot] = true
	for _, p := range g.positions {
		near, _ := g.st.Locate(p.Pred, p.PredIndex)
		far, _ := g.st.Locate(p.Succ, p.SuccIndex)
		if into {
			near, far = far, near
		}
		switch {
		case near != slot:
		case !g.holds(p):
			lits = append(lits, g.lits[p])
		case !seen[far]:
			lits = append(lits, g.frontier(far, into, seen)...)
		}
	}
	return lits
}
