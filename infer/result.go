package infer

import (
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// Status is the outcome of a synthesis.
type Status string

// The outcomes.
const (
	// Valid means that package verify accepts the system with its JLDs.
	Valid Status = "valid"
	// Infeasible is a proof that no valid set exists among the JLDs that run from
	// a task to its successor in a chain and repeat with the system hyperperiod. Under
	// fixed priorities, and with [Options.Windows], it holds for every table.
	Infeasible Status = "infeasible"
	// Unsolved means that the method found neither JLDs nor a proof.
	Unsolved Status = "unsolved"
)

// A Result is the outcome of [Synthesize].
type Result struct {
	Status Status
	// Reason says why the status is not Valid.
	Reason string
	// System is the input with the added JLDs and windows after its own.
	// Whatever the status,
	// it is enforceable and schedulable if the input was.
	System *system.System
	// Check is the verdict on System. If that could not be had in time, it has only a Reason.
	Check *verify.Result
	// Precedences counts the job pairs that the added JLDs order in one system
	// hyperperiod. Unpruned is that count before pruning.
	Precedences, Unpruned int64
	// Chains has an entry for each chain of the system.
	Chains []ChainResult
	// Conflict holds, for an Infeasible system, the indices of chains whose budgets
	// cannot all be met. It is empty when the Reason lies elsewhere.
	Conflict []int
	// Relaxation is set when the budgets had to be raised. System then has the raised
	// budgets, and Status and Check are about those.
	Relaxation *Relaxation
	// Minimum is set when a chain was minimized.
	Minimum *Minimum
	// Kept is set under [Options.KeepMost]. System then lacks the budgets that were
	// dropped, and Status and Check are about the others.
	Kept *Kept
	// Impossible holds, for an Infeasible system, each chain that was proven unable to
	// meet its budget even alone.
	Impossible []Drop
	// Moved counts the releases of one hyperperiod that the windows of System move.
	Moved int64
}

// A ChainResult holds the figures by which methods are compared on one chain.
//
// The paper's methods make a candidate for each chain. For them these figures
// describe that candidate, even if it had to be left out of [Result.System].
type ChainResult struct {
	// Attempts is the number of attempts made, over all retries.
	Attempts int
	// JLDs counts the JLDs added for the chain, and Precedences the job pairs that
	// they order in one system hyperperiod. Each JLD counts for one chain only.
	JLDs        int
	Precedences int64
	// WithinBudget is set when the chain meets its budget.
	WithinBudget bool
	// Enforceable is set when the chain's JLDs are enforceable and schedulable.
	Enforceable bool
}

// newResult puts together the result for an answer.
func newResult(a *answer) *Result {
	r := &Result{Status: Unsolved, Reason: a.check.Reason, System: a.system, Check: a.check, Chains: a.chains}
	if r.Relaxation, r.Minimum = a.relaxation, a.minimum; a.minimum != nil && a.proof == "" {
		a.proof = a.minimum.proof(a.system)
	}
	switch {
	case a.reason == "":
		r.Status = Valid
	case a.proof != "":
		r.Status, r.Reason, r.Conflict = Infeasible, a.proof, a.conflict
	case a.shortOf != "":
		r.Reason = a.shortOf + ": " + a.reason
	default:
		r.Reason = a.reason
	}
	h := r.System.Hyperperiod()
	r.Precedences = jobs.Precedences(a.JLDs, h)
	r.Unpruned = max(a.unpruned, r.Precedences)
	if r.Chains == nil {
		r.Chains = chainResults(a.system, a.Proposal, a.check, h)
	}
	if len(r.System.Windows) > 0 {
		r.Moved = jobs.NewLayout(r.System).Moved()
	}
	return r
}

// chainResults returns the figures of a method that works on whole systems.
func chainResults(s *system.System, p Proposal, check *verify.Result, h system.Time) []ChainResult {
	results := make([]ChainResult, len(s.Chains))
	for i := range results {
		results[i].Enforceable = check.Schedulable
		if check.Enforceable {
			c := check.Chains[i]
			results[i].WithinBudget = c.WithinBudget
			if budget := s.Chains[i].Budget; budget > 0 && c.Unconstrained > budget {
				results[i].Attempts = p.attempts
			}
		}
	}
	owner := owners(s)
	for _, j := range p.JLDs {
		if chain, ok := owner[[2]int{j.Pred, j.Succ}]; ok {
			results[chain].JLDs++
			results[chain].Precedences += int64(h / j.Hyperperiod)
		}
	}
	return results
}

// owners maps two tasks to the chain that their JLDs count for: the first that has
// them in a row.
func owners(s *system.System) map[[2]int]int {
	owner := map[[2]int]int{}
	for chain, c := range slices.Backward(s.Chains) {
		for i := 1; i < len(c.Tasks); i++ {
			owner[[2]int{c.Tasks[i-1], c.Tasks[i]}] = chain
		}
	}
	return owner
}
