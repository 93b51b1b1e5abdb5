// Package state keeps a system's windows, latencies and EDF verdict up to date
// while precedences are added, removed and undone. Each answer costs work near
// the changes only.
//
// It steers the methods that propose JLDs. It never calls a result valid:
// package verify does that, from scratch.
package state

import (
	"context"
	"errors"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// ErrUnenforceable means that a system's own JLDs or windows are not enforceable.
var ErrUnenforceable = errors.New("the system's own JLDs are not enforceable")

// A State is a system with its own JLDs and an enforceable set of added
// precedences. It is for one goroutine at a time.
type State struct {
	*jobs.Layout
	// Tick is the grid that every window keeps to. It is 1 where there is none.
	Tick system.Time
	r, d []system.Time
	// bareR and bareD are nil where they would be the nominal windows.
	bareR, bareD []system.Time
	gaps         []gap // by task
	// links holds the system's own precedences, then from index fixed the added
	// ones. firstIn and firstOut start each slot's lists, and -1 ends them.
	links             []link
	fixed             int
	firstIn, firstOut []int32
	added             int
	trail             []change

	chains []chainLatency
	uses   [][]chainUse // by task
	cores  []coreSchedule
	// checks counts the replays that have been accepted.
	checks int
	// cramped counts the windows that are too short once their job is activated.
	cramped int
	steps   int64

	watch watch

	// Scratch for propagation. loose marks the slots of resting that have yet to give way.
	work    jobs.Queue
	resting []int32
	loose   []bool
	player  player
}

// A link is a precedence between two slots. The predecessor lies shift after its
// slot's own job.
type link struct {
	pred, succ      int32
	nextIn, nextOut int32
	shift           system.Time
	active          bool
}

// New returns the state of s with only its own JLDs. s must have passed Validate,
// and must not change while the state is in use.
func New(s *system.System) (*State, error) { return NewContext(context.Background(), s, 0) }

// NewContext is [New] with every window rounded inwards to a grid, unless tick is 0.
// Periods and offsets must be on it. Soon after ctx ends, the state gives up long
// computations: see [State.GaveUp].
func NewContext(ctx context.Context, s *system.System, tick system.Time) (*State, error) {
	return build(ctx, jobs.NewLayout(s), max(tick, 1))
}

func build(ctx context.Context, l *jobs.Layout, tick system.Time) (*State, error) {
	st := &State{
		Layout: l, Tick: tick, watch: watch{ctx: ctx},
		firstIn: make([]int32, l.Slots()), firstOut: make([]int32, l.Slots()), loose: make([]bool, l.Slots()),
	}
	if !st.initWindows() {
		return nil, ErrUnenforceable
	}
	for i := range st.firstIn {
		st.firstIn[i], st.firstOut[i] = -1, -1
	}
	st.initChains()
	st.initCores()
	for _, j := range l.System.JLDs {
		if !st.AddJLD(j) {
			return nil, ErrUnenforceable
		}
		st.trail = st.trail[:0]
	}
	st.fixed, st.added = len(st.links), 0
	return st, nil
}

// Load returns a state of s, whose own JLDs must be enforceable, with each of ps that
// keeps it so.
func Load(s *system.System, ps []jobs.Precedence) *State {
	st, _ := New(s)
	return st.with(ps)
}

// Fresh returns a new state of the same system, grid and context, with each of ps that
// keeps it enforceable.
func (s *State) Fresh(ps []jobs.Precedence) *State {
	st, _ := build(s.watch.ctx, s.Layout, s.Tick)
	return st.with(ps)
}

// Narrowed returns a new state like s, with more windows and no added precedences. It
// returns nil if they are not enforceable.
func (s *State) Narrowed(windows []system.Window) *State {
	st, _ := build(s.watch.ctx, jobs.NewLayout(s.System.WithWindows(windows)), s.Tick)
	return st
}

func (s *State) with(ps []jobs.Precedence) *State {
	for _, p := range ps {
		s.Add(p)
		s.Commit()
	}
	return s
}

// Window returns a job's window under the current precedences. Layout.Window
// returns the one before any JLD.
func (s *State) Window(task int, index int64) (r, d system.Time) {
	slot, shift := s.Locate(task, index)
	return s.r[slot] + shift, s.d[slot] + shift
}

// Steps counts the jobs that the state has played or followed back, as a measure of
// effort that is the same on every machine.
func (s *State) Steps() int64 { return s.steps }

// TaskWindows returns the windows of a task's jobs in the first hyperperiod. The
// slices belong to the state.
func (s *State) TaskWindows(task int) (r, d []system.Time) {
	if s.Free(task) {
		return nil, nil
	}
	first, _ := s.Locate(task, 0)
	return s.r[first:][:s.Count(task)], s.d[first:][:s.Count(task)]
}

// Len returns the number of added precedences.
func (s *State) Len() int { return s.added }

// Added returns the added precedences, normalized. Fold turns them into JLDs.
func (s *State) Added() []jobs.Precedence {
	ps := make([]jobs.Precedence, 0, s.added)
	for _, l := range s.links[s.fixed:] {
		if l.active {
			ps = append(ps, s.precedence(l))
		}
	}
	return ps
}

// Own returns the precedences of the system's own JLDs, normalized, without
// those that releases and deadlines imply.
func (s *State) Own() []jobs.Precedence {
	ps := make([]jobs.Precedence, s.fixed)
	for i := range ps {
		ps[i] = s.precedence(s.links[i])
	}
	return ps
}

func (s *State) precedence(l link) (p jobs.Precedence) {
	p.Pred, p.PredIndex = s.Job(l.pred, l.shift)
	p.Succ, p.SuccIndex = s.Job(l.succ, 0)
	return p
}

// find returns p as a link, and its place in links or -1.
func (s *State) find(p jobs.Precedence) (link, int32) {
	pred, predShift := s.Locate(p.Pred, p.PredIndex)
	succ, succShift := s.Locate(p.Succ, p.SuccIndex)
	l := link{pred: pred, succ: succ, shift: predShift - succShift}
	// The slower task's job may have very many links; the faster one's has few.
	byPred := s.Count(p.Pred) > s.Count(p.Succ)
	at := s.firstIn[succ]
	if byPred {
		at = s.firstOut[pred]
	}
	for at >= 0 {
		o := &s.links[at]
		if o.pred == pred && o.succ == succ && o.shift == l.shift {
			break
		}
		if at = o.nextIn; byPred {
			at = o.nextOut
		}
	}
	return l, at
}

// Has reports whether p is one of the system's own or the added precedences.
func (s *State) Has(p jobs.Precedence) bool {
	_, at := s.find(p)
	return at >= 0 && s.links[at].active
}

// Add adds p and reports true, or changes nothing and reports false when the set
// would not be enforceable. A precedence that is already there, or that releases
// and deadlines imply, is accepted and not stored. One with a free-running task is
// refused.
func (s *State) Add(p jobs.Precedence) bool {
	if s.Free(p.Pred) || s.Free(p.Succ) {
		return false
	}
	if s.Implied(p) {
		return true
	}
	l, at := s.find(p)
	if at >= 0 && s.links[at].active {
		return true
	}
	if s.r[l.pred]+l.shift+s.Delay(l.pred)+s.WCET(l.succ) > s.d[l.succ] {
		return false
	}
	mark := s.Mark()
	if at < 0 {
		at = int32(len(s.links))
		l.nextIn, l.nextOut = s.firstIn[l.succ], s.firstOut[l.pred]
		s.firstIn[l.succ], s.firstOut[l.pred] = at, at
		s.links = append(s.links, l)
		s.trail = append(s.trail, change{kind: newLink, at: at})
	}
	s.toggle(at)
	if !s.tighten(l) {
		s.Undo(mark)
		return false
	}
	return true
}

// AddJLD adds all of j's precedences, or none of them. The JLD's hyperperiod must
// divide the system's.
func (s *State) AddJLD(j system.JLD) bool {
	if s.Free(j.Pred) || s.Free(j.Succ) {
		return false
	}
	mark := s.Mark()
	for p := range s.Expand(j) {
		if !s.Add(p) {
			s.Undo(mark)
			return false
		}
	}
	return true
}

// Remove removes p if it is an added precedence.
func (s *State) Remove(p jobs.Precedence) {
	if l, at := s.find(p); int(at) >= s.fixed && s.links[at].active {
		s.toggle(at)
		s.loosen(&l, releases)
		s.loosen(&l, deadlines)
	}
}
