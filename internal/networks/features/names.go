package features

// A Feature is one column of a network's input.
type Feature struct{ Name, Formula string }

// A Set lists the features of one version, in the order of their columns.
type Set struct {
	// Terms explains the symbols of the formulas.
	Terms                []string
	Node, Edge, Position []Feature
}

// Describe returns the features of a known version. docs/reference/model.md is tested to
// hold the same text.
func Describe(version int) Set {
	return [...]Set{Paper: paperSet, 2: stateSet, Moves: moveSet}[version]
}

var commonTerms = []string{
	"A chain has m tasks, at levels i = 0 to m-1, a budget B and a hyperperiod H. A task has a period T, a WCET C and a deadline D.",
	"An edge runs from the producer p at level i to the consumer c at level i+1. A position orders job k of p before job l of c.",
	"[x] is 1 when x holds, and 0 otherwise.",
}

var paperSet = Set{
	Terms: append(commonTerms[:len(commonTerms):len(commonTerms)],
		"Np = H/Tp and Nc = H/Tc. k runs from 1 to Np, and l from 1 to Nc.",
		"The branching of a producer job is the number of consumer jobs that can start at or after its earliest finish and are released before the next producer job's deadline, without JLDs.",
		"The reverse edge has the period ratio Tc/Tp, and the other features unchanged.",
	),
	Node: []Feature{
		{"utilization", "C/T"},
		{"jobs", "log2(H/T)"},
		{"place", "i/(m-1)"},
		{"read_interval", "(T-C)/T"},
		{"budget", "B/H"},
		{"deadline", "D/T"},
	},
	Edge: []Feature{
		{"period_ratio", "Tp/Tc"},
		{"period_disparity", "abs(log2(Tp/Tc))"},
		{"harmonic", "[one period divides the other]"},
		{"tightness", "B / the latency without JLDs"},
		{"place", "i/max(m-2, 1)"},
		{"length", "log2(m)"},
		{"reachability", "min(mean branching / Nc, 1)"},
		{"max_branching", "the largest branching"},
		{"mean_branching", "the mean branching"},
	},
	Position: []Feature{
		{"pred_job", "k/Np"},
		{"succ_job", "l/Nc"},
		{"pred_utilization", "Cp/Tp"},
		{"succ_utilization", "Cc/Tc"},
		{"positions", "log2(Np*Nc)"},
		{"pred_slack", "(1-Cp/Tp)/Np"},
		{"pred_centre", "k/Np - 0.5"},
	},
}

var stateSet = Set{
	Terms: append(commonTerms[:len(commonTerms):len(commonTerms)],
		"sq(a, b) = a/(abs(a)+b). The unit u is B/8, and the excess E is the chain's latency less B.",
		"r and d are a job's window under the JLDs so far. The position would make them r'(l) = max(r(l), r(k)+Cp) and d'(k) = min(d(k), d(l)-Cc).",
		"root(j) is the time from which the latency of the oldest path to job j counts, which for an age is r of the first task's job. end(j) is the latest output whose oldest path has j or an earlier job.",
		"A sink job over budget wants a root released at w or later: its output less B. Of consecutive ones that want the same root job, the first has a corridor.",
		"At each level a corridor has the job now on its oldest path (current), the earliest job that can carry the wanted root with its earliest finish (first, finish), and the latest job that still reaches the sink with its latest start (last, start).",
		"A position is open when the windows neither imply it nor rule it out; only open ones have rows. Its corridor is the first whose current consumer job is l or later. It hits when that corridor's current producer job is before k, and fits when it also has k >= first and l <= last.",
		"A corridor needs a job when first = last. S(j) is then the least start and F(j) the greatest finish that any corridor needs of job j; they are infinitely far otherwise.",
		"A neighbour is another chain that shares a task and is over budget when this chain's turn begins.",
		"demand(a, b) is a core's mean load from a to b with each WCET spread evenly over its window, in bins of a quarter of the core's shortest period.",
		"Where the system hyperperiod holds several copies of a position, its row describes the first open copy that hits, or else the first open copy.",
		"The position features from hits on are 0 unless the position hits. The reverse edge has the first two features negated.",
	),
	Node: []Feature{
		{"utilization", "sq(10C, T)"},
		{"period", "sq(T, u)"},
		{"jobs", "sq(H-T, 4T)"},
		{"place", "i/(m-1)"},
		{"mean_window", "the mean of (d-r)/T over the task's jobs"},
		{"worst_window", "(d-r)/T of the job on the worst path"},
		{"worst_age", "sq(r-root, B) of that job"},
		{"choices", "sq(the least last-first of any corridor, 1)"},
		{"load", "the load of the task's core"},
		{"fed", "sq(neighbours in which the task has a producer, 1)"},
		{"drained", "sq(neighbours in which it has a consumer, 1)"},
		{"starts", "sq(neighbours that start with it, 1)"},
		{"ends", "sq(neighbours that end with it, 1)"},
		{"direction", "sq(neighbours' edges at the task that lead to a slower task, less those that lead to a faster one, 2)"},
		{"pending", "sq(other chains over budget, 3)"},
		{"excess", "sq(E, 2u)"},
		{"excess_periods", "sq(E, T)"},
		{"margin", "sq(the least r(last root job)-w of any corridor, u)"},
		{"late", "the share of sink jobs over budget"},
		{"corridors", "sq(corridors in a system hyperperiod, 2)"},
	},
	Edge: []Feature{
		{"forward", "1"},
		{"slowdown", "sq(Tc-Tp, 2 min(Tp, Tc))"},
		{"same_period", "[Tp = Tc]"},
		{"harmonic", "[one period divides the other]"},
		{"length", "sq(m, 8)"},
		{"gap", "sq(r(consumer job)-r(producer job) on the worst path, u)"},
		{"shared", "sq(neighbours that have this edge, 1)"},
		{"opposed", "sq(neighbours that have c before p, 1)"},
		{"open", "sq(open positions, 4)"},
		{"hitting", "sq(positions that hit, 1)"},
		{"fitting", "sq(positions that fit, 1)"},
		{"harmless", "sq(positions that fit and have harms_others = 0, 1)"},
		{"fixing", "sq(positions that fit and have fixes = 1, 1)"},
		{"gain", "sq(G, u), where G is the greatest root(k)-root(l) of those that fit"},
		{"gain_share", "min(G/E, 1)"},
		{"gentlest", "the greatest pred_kept*succ_kept of those that fit"},
	},
	Position: []Feature{
		{"excess_before", "sq(end(l)-root(l)-B, u)"},
		{"excess_after", "sq(end(l)-root(k)-B, u)"},
		{"excess_cut", "sq(end(k-1)-root(l)-B, u)"},
		{"excess_left", "sq(end(l-1)-root(l-1)-B, u)"},
		{"gain", "sq(root(k)-root(l), u)"},
		{"new_root", "[root(k) > root(k-1)]"},
		{"new_end", "[end(l) > end(l-1)]"},
		{"skipped", "sq(k-1 - the oldest job that l can read, 2)"},
		{"pred_kept", "(d'(k)-r(k)) / (d(k)-r(k))"},
		{"succ_kept", "(d(l)-r'(l)) / (d(l)-r(l))"},
		{"pred_window", "(d'(k)-r(k))/Tp"},
		{"succ_window", "(d(l)-r'(l))/Tc"},
		{"fill", "sq(Cp+Cc, d(l)-r(k))"},
		{"pred_demand", "demand(r(k), d'(k)) + Cp/(d'(k)-r(k)) - Cp/(d(k)-r(k)) - 1"},
		{"succ_demand", "demand(r'(l), d(l)) + Cc/(d(l)-r'(l)) - Cc/(d(l)-r(l)) - 1"},
		{"start_pressure", "1 - sq(S(l)-r'(l), Tc/4), by the neighbours' corridors"},
		{"finish_pressure", "1 - sq(d'(k)-F(k), Tp/4), by the neighbours' corridors"},
		{"harms_others", "[r'(l) > max(r(l), S(l)) or d'(k) < min(d(k), F(k))], by the neighbours' corridors"},
		{"harms_own", "the same by the chain's own corridors"},
		{"hits", "1"},
		{"fits", "[it fits]"},
		{"fixes", "[root(k) >= w]"},
		{"overshoots", "[root(k-1) >= w]"},
		{"still_to_cut", "sq(w-root(k), u)"},
		{"progress", "min((root(k)-root(l)) / max(w-root(l), 1 ns), 1)"},
		{"after_first", "sq(k - the first producer job, 1)"},
		{"before_last", "sq(the last producer job - k, 1)"},
		{"before_current", "sq(the current consumer job - l, 1)"},
		{"succ_before_last", "sq(the last consumer job - l, 1)"},
		{"succ_stale", "[the current consumer job is before the first]"},
		{"pred_room", "sq(d'(k) - the producer's finish, u)"},
		{"succ_room", "sq(the consumer's start - r'(l), u)"},
	},
}
