package infer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/jldsynth/jldsynth/labels"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

// Options choose a method and its effort. The zero value is the default method
// with the embedded model.
type Options struct {
	// Method is one of the names that [Methods] returns. Empty means the first.
	Method string
	// Proposer, when set, is used in place of Method.
	Proposer Proposer
	// Model gives the scores. Nil means an embedded model. See [Options.ModelFor].
	Model *model.Model
	// Attempts is the paper's K: attempts for each chain, or for the whole system
	// in the methods "guided", "auto" and "search". Zero means 10, but 1 for the last
	// two, whose search is quicker than more attempts.
	Attempts int
	// Retries is the paper's S: how often the Generate-and-Verify loop may run over
	// the whole system. Zero means 3.
	Retries int
	// Ranking says where scores come from. Empty means [RankByModel].
	Ranking Ranking
	// Argmax makes the method "gnn" take the likeliest choices and not sample.
	Argmax bool
	// Seed selects the random choices.
	Seed uint64
	// Timeout bounds the time for one system. With zero, a search stops after a fixed
	// number of steps.
	Timeout time.Duration
	// Relax lets "auto" and "search" raise all budgets by the least common factor
	// that they can meet. See [Result.Relaxation].
	Relax bool
	// Minimize names a chain whose latency "auto" and "search" lower as far as they
	// can, while the other chains keep their budgets. See [Result.Minimum].
	Minimize string
	// KeepMost lets "auto" and "search" meet the greatest weight of budgets that they
	// can, and drop the others. See [Result.Kept].
	KeepMost bool
	// Windows lets "auto" and "search" shrink windows under EDF beyond what JLDs imply.
	// [Infeasible] then holds for all windows.
	Windows bool
	// Tick, if not zero, keeps every release in the table on this grid, and every
	// deadline that the kernel acts on.
	Tick system.Time
	// Headroom asks that the table stay valid with every WCET longer by this share of
	// itself: 0.1 is 10%.
	Headroom float64
	// Observer, if set, hears how far a long search has come.
	Observer Observer

	// work, unless 0, replaces the default effort of the search under fixed priorities.
	work int64
}

// An Observer follows a search. It may be called from any goroutine, and should
// return at once.
type Observer interface {
	// Improved tells that the best answer so far for s meets so many of its budgets.
	// That answer is not verified yet.
	Improved(s *system.System, met, budgets int)
}

// A Ranking is a source of scores for positions.
type Ranking string

// The rankings.
const (
	// RankByModel takes the scores from the networks.
	RankByModel Ranking = "model"
	// RankAtRandom draws them at random. It is the control that shows what the
	// networks add.
	RankAtRandom Ranking = "random"
)

type proposeFunc func(context.Context, *system.System, Options) (Proposal, error)

// A method is a built-in Proposer.
type method struct {
	name    string
	propose proposeFunc
	// ranked is set when the method reads scores.
	ranked bool
}

// Propose runs the method.
func (m method) Propose(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
	return m.propose(ctx, s, opts)
}

// methods lists the built-in methods, the default first.
var methods = []method{
	{"auto", searchBy(""), true},
	{"search", searchBy(RankAtRandom), false},
	{"guided", onState(proposeGuided), true},
	{"gnn", generateAndVerify(newGNN), true},
	{"greedy", singlePass(labels.Greedy), false},
	{"greedy-maxage", singlePass(labels.MaxAge), false},
	{"greedy-rand", generateAndVerify(newGreedyRand), false},
	{"random", generateAndVerify(newRandom), false},
}

// searchBy returns the search of a system's scheduler, perhaps with another ranking
// than the options have.
func searchBy(ranking Ranking) proposeFunc {
	return func(ctx context.Context, s *system.System, opts Options) (Proposal, error) {
		if opts.Ranking = cmp.Or(ranking, opts.Ranking); s.Scheduler == system.FixedPriority {
			return proposeFixed(ctx, s, opts)
		}
		return proposeAuto(ctx, s, opts)
	}
}

// Methods returns the names of the built-in methods, the default first.
func Methods() []string {
	names := make([]string, len(methods))
	for i, m := range methods {
		names[i] = m.name
	}
	return names
}

// Validate reports what is wrong with the options, if anything.
func (o Options) Validate() error {
	_, err := o.resolve()
	return err
}

// UsesModel reports whether the options choose a built-in method that runs the
// networks.
func (o Options) UsesModel() bool {
	i := slices.Index(Methods(), cmp.Or(o.Method, methods[0].name))
	return o.builtIn() && i >= 0 && methods[i].ranked && o.Ranking != RankAtRandom
}

// maxHeadroom keeps the longer WCETs far inside 64 bits.
const maxHeadroom = 100

// defaultAttempts is the paper's K.
const defaultAttempts = 10

// searches reports whether the options choose a method with the exact search.
func (o Options) searches() bool {
	return o.builtIn() && slices.Contains([]string{"", "auto", "search"}, o.Method)
}

// builtIn reports whether Method names the method that runs.
func (o Options) builtIn() bool {
	m, ok := o.Proposer.(method)
	return o.Proposer == nil || ok && m.name != ""
}

// resolve checks the options and fills in every default.
func (o Options) resolve() (Options, error) {
	switch {
	case o.Attempts < 0:
		return o, fmt.Errorf("attempts is %d: give a positive number", o.Attempts)
	case o.Retries < 0:
		return o, fmt.Errorf("retries is %d: give a positive number", o.Retries)
	case o.Timeout < 0:
		return o, fmt.Errorf("timeout is %v: give a positive duration", o.Timeout)
	case o.Model != nil && o.Model.FeatureVersion() == 0:
		return o, errors.New("the model has no weights: load one with package checkpoints")
	case o.Ranking != "" && o.Ranking != RankByModel && o.Ranking != RankAtRandom:
		return o, fmt.Errorf("unknown ranking %q: use %s or %s", o.Ranking, RankByModel, RankAtRandom)
	case o.Relax && o.Minimize != "":
		return o, errors.New("relax and minimize cannot be used together: choose one")
	case o.KeepMost && (o.Relax || o.Minimize != ""):
		return o, errors.New("keep-most cannot be used with relax or minimize: choose one")
	case (o.Relax || o.Minimize != "") && !o.searches():
		return o, errors.New("relax and minimize need the method auto or search")
	case (o.KeepMost || o.Windows) && !o.searches():
		return o, errors.New("keep-most and windows need the method auto or search")
	case o.Tick < 0:
		return o, fmt.Errorf("tick is %v: give a positive time", o.Tick)
	case !(o.Headroom >= 0 && o.Headroom <= maxHeadroom):
		return o, fmt.Errorf("headroom is %v%%: give a share from 0 to %v%%", 100*o.Headroom, 100*maxHeadroom)
	}
	if o.searches() {
		o.Attempts = cmp.Or(o.Attempts, 1)
	}
	o.Attempts, o.Retries, o.Ranking = cmp.Or(o.Attempts, defaultAttempts), cmp.Or(o.Retries, 3), cmp.Or(o.Ranking, RankByModel)
	if o.Proposer != nil {
		return o, nil
	}
	o.Method = cmp.Or(o.Method, methods[0].name)
	i := slices.Index(Methods(), o.Method)
	if i < 0 {
		return o, fmt.Errorf("unknown method %q: use one of %s", o.Method, strings.Join(Methods(), ", "))
	}
	o.Proposer = methods[i]
	return o, nil
}

// newRand returns the random numbers of one run.
func (o Options) newRand() *rand.Rand { return rand.New(rand.NewPCG(o.Seed, 0x6a6c64)) }
