package arith

// The limits on a system keep memory bounded and every sum of times inside an
// int64: a latency is at most 2*MaxTime for each task of a chain, on top of an
// offset and a few hyperperiods. Times are in nanoseconds.
// docs/reference/limits.md lists them for users.
const (
	MaxTime        = 1_000_000_000_000_000
	MaxHyperperiod = 100 * MaxTime
	MaxTasks       = 10_000
	MaxChains      = 10_000
	MaxChainLength = 1_000
	MaxJobs        = 10_000_000
	MaxChainJobs   = 200_000_000
	MaxPrecedences = 10_000_000
)
