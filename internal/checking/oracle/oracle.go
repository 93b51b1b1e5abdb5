// Package oracle holds slow and obvious versions of what the verifier and the
// solver decide, for tests to compare them with. It is written from the
// definitions and the paper, and shares no logic with them.
//
// Start with [Check] for a verdict, [Play] to run an exported table, [Solve] to
// try every JLD set, and [Random] for systems to try them on. Every function
// expects a system that has passed Validate.
package oracle

import "github.com/jldsynth/jldsynth/system"

// A Verdict is what the definitions say of a system, leaving split times aside.
type Verdict struct {
	Enforceable bool
	// Schedulable is set when no interval of any core is overloaded. Under fixed
	// priorities it is set when the stored releases meet every deadline and keep every
	// precedence, and only then is there more to the verdict.
	Schedulable bool
	// WithinBudgets is set when no chain is over its budget.
	WithinBudgets bool
	// Latencies has an entry for each chain, if the JLDs are enforceable.
	Latencies []system.Time
	// NeedsSplit is set when two jobs are ordered across cores or under LET and
	// their windows overlap. Then a valid system also needs split times: see
	// [Windows.Splittable].
	NeedsSplit bool
	// Windows holds those that the latencies are read from.
	Windows *Windows
}

// Holds reports whether the system is valid, given split times if it needs any.
func (v Verdict) Holds() bool { return v.Enforceable && v.Schedulable && v.WithinBudgets }

// Check returns the verdict on s under its JLDs.
func Check(s *system.System) Verdict {
	w, ok := Tighten(s)
	if !ok {
		return Verdict{}
	}
	v := Verdict{Enforceable: true, Windows: w}
	if s.Scheduler == system.FixedPriority {
		if v.Windows, ok = Finishes(s); !ok || !v.Windows.ordered() {
			return Verdict{Enforceable: true}
		}
		v.Schedulable = true
	} else {
		v.Schedulable = w.Schedulable()
		_, v.NeedsSplit = w.unsplit()
	}
	v.WithinBudgets = true
	for _, c := range s.Chains {
		latency := v.Windows.Walk(c)
		v.Latencies = append(v.Latencies, latency)
		if c.Budget != 0 && latency > c.Budget {
			v.WithinBudgets = false
		}
	}
	return v
}

// floor returns a/b rounded down, for a positive b.
func floor[T ~int64](a, b T) T {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// ceil returns a/b rounded up, for a positive b.
func ceil[T ~int64](a, b T) T { return -floor(-a, b) }
