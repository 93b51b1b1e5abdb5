package dataset

// schemaVersion changes when a reader of the old files would misread the new.
const schemaVersion = 2

// The keys of a file's metadata.
const (
	versionKey  = "jldsynth.dataset.version"
	familiesKey = "jldsynth.dataset.period_families"
	droppedKey  = "jldsynth.dataset.dropped_systems"
	hashKey     = "jldsynth.dataset.hash"
)

// A row stores one record together with its whole system, so that any choice of
// rows can be verified. Times are nanoseconds, and indices count from 0. A column
// that is tagged "since" is not in files of an earlier version, and a pointer may be null.
type row struct {
	Record   int64  `parquet:"record"`
	SystemID int64  `parquet:"system_id"`
	System   string `parquet:"system"`
	Labeller string `parquet:"labeller,dict"`
	Chain    int32  `parquet:"chain"`
	// Periods, WCETs and Budget repeat the chain's part of Tasks and Chains, for
	// queries.
	Periods       []int64 `parquet:"periods,list"`
	WCETs         []int64 `parquet:"wcets,list"`
	Budget        int64   `parquet:"budget"`
	Unconstrained int64   `parquet:"unconstrained"`
	Latency       int64   `parquet:"latency"`

	Tasks  []taskRow  `parquet:"tasks,list"`
	Chains []chainRow `parquet:"chains,list"`
	JLDs   []jldRow   `parquet:"jlds,list"`

	Scheduler string      `parquet:"scheduler,dict" since:"2"`
	Windows   []windowRow `parquet:"windows,list" since:"2"`
}

type taskRow struct {
	Name     string `parquet:"name,dict"`
	Period   int64  `parquet:"period"`
	WCET     int64  `parquet:"wcet"`
	Deadline int64  `parquet:"deadline"`
	Offset   int64  `parquet:"offset"`
	Core     string `parquet:"core,dict"`

	LET           bool   `parquet:"let" since:"2"`
	Priority      *int64 `parquet:"priority" since:"2"`
	Jitter        int64  `parquet:"jitter" since:"2"`
	Blocking      int64  `parquet:"blocking" since:"2"`
	NonPreemptive bool   `parquet:"non_preemptive" since:"2"`
	Sporadic      bool   `parquet:"sporadic" since:"2"`
	MaxPeriod     int64  `parquet:"max_period" since:"2"`
}

type chainRow struct {
	Name   string  `parquet:"name,dict"`
	Tasks  []int32 `parquet:"tasks,list"`
	Budget int64   `parquet:"budget"`
	Kind   string  `parquet:"kind,dict"`

	FromRelease bool     `parquet:"from_release" since:"2"`
	Weight      *float64 `parquet:"weight" since:"2"`
	Dropped     bool     `parquet:"dropped" since:"2"`
}

type jldRow struct {
	Chain       int32 `parquet:"chain"`
	Pred        int32 `parquet:"pred"`
	Succ        int32 `parquet:"succ"`
	PredJob     int64 `parquet:"pred_job"`
	SuccJob     int64 `parquet:"succ_job"`
	Hyperperiod int64 `parquet:"hyperperiod"`
}

type windowRow struct {
	Task        int32 `parquet:"task"`
	Job         int64 `parquet:"job"`
	Release     int64 `parquet:"release"`
	Deadline    int64 `parquet:"deadline"`
	Hyperperiod int64 `parquet:"hyperperiod"`
}
